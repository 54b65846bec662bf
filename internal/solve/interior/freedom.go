package interior

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Freedom returns a direction in which the multipliers of rows 1 to last might
// move and stay optimal, or nil if they are pinned.
//
// The method ends in the middle of the set of optimal multipliers. That set is
// flat along every direction that uses only rows with a price, and leaves the
// pull on each variable inside its bounds at zero. Inverse iteration on those
// rows' normal equations finds such a direction.
func (sol *Solution) Freedom(last int) []float64 {
	s, p, n := sol.system, sol.point, sol.system.n
	const slight, pinned = 1e-9, 1e30
	hasPrice := func(i int, unit float64) bool { return p.prices[i]*unit/sol.Spans[0] > 1e5*p.gaps[i]/unit }
	if !s.derive(p.x, make([]float64, len(s.Rows))) {
		return nil
	}
	for j, r := range s.Box {
		if s.values[j] = 1 / (r.Width() * r.Width()); hasPrice(j, r.Width()) || hasPrice(n+j, r.Width()) {
			s.values[j] *= pinned
		}
	}
	direction, units := make([]float64, len(s.Rows)), s.spans()
	for k := 1; k < len(s.Rows); k++ {
		s.values[s.unknown(k)] = -pinned * units[k] * units[k]
		if s.Rows[k].Equality || hasPrice(2*n+k, sol.Spans[k]) {
			s.values[s.unknown(k)] = -slight * units[k] * units[k]
		}
		if k <= last {
			direction[k] = 1.5 + math.Sin(float64(k*k)) // any vector in general position
		}
	}
	s.factor()
	for range 3 {
		right := make([]float64, len(s.signs))
		for k := 1; k < len(s.Rows); k++ {
			right[s.unknown(k)] = -slight * units[k] * direction[k]
		}
		floats.MulTo(direction[1:], s.solve(right)[n:], units[1:])
	}
	if !(floats.Norm(direction[:last+1], math.Inf(1)) > 1e-6) {
		return nil
	}
	floats.Div(direction, units)
	return direction[:last+1]
}
