package optimum

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/solve/interior"
)

// rounding bounds the relative error of a sum of terms.
const rounding = 1e-15

// certificate sets a policy's cost against the dual function, which the slot
// minimizer computes apart from the master. No feasible policy costs less than
// the dual, so where the two meet both are optimal.
type certificate struct {
	*interior.Solution
	x            []float64 // each variable's average
	weights      []float64 // 1, then the multipliers
	primal, dual float64
	size         float64   // of the objective's terms
	sizes        []float64 // of each row's terms
	noise        float64   // the rounding error of primal and dual
	owed         float64   // what the policy's violations are worth at these prices
	violation    float64   // the largest, against its row's size
}

func (m *master) certify(solution *interior.Solution) *certificate {
	point := m.settle(solution.X)
	c := &certificate{Solution: solution, sizes: make([]float64, len(m.form.Rows)), weights: slices.Clone(solution.Weights[:len(m.form.Rows)])}
	for v := range m.averages {
		value, _ := m.evaluate(&m.averages[v], point)
		c.x = append(c.x, m.form.Slot.Vars[v].Range.Clamp(value))
	}
	var size float64
	c.primal, c.size = m.evaluate(&m.Rows[0].Func, point)
	c.dual, size = m.form.Dual(c.weights, c.x, m.scratch)
	c.noise = rounding * (c.size + size)
	for k := 1; k < len(c.weights); k++ {
		miss, size := m.evaluate(&m.Rows[k].Func, point)
		if c.sizes[k] = size + min(1, 1e-3*solution.Spans[k]); m.Rows[k].Equality || miss > 0 {
			c.owed += math.Abs(c.weights[k] * miss)
			c.violation = max(c.violation, math.Abs(miss)/c.sizes[k])
		}
	}
	// An optimum of zero is judged against how much the objective varies.
	c.size = max(math.Abs(c.primal), 1e-3*c.size, min(1, 1e-3*m.spans[0]))
	return c
}

func (c *certificate) accuracy() float64 { return math.Abs(c.primal-c.dual) + c.owed + c.noise }

// doubt is the relative error, or +Inf if nothing is known.
func (c *certificate) doubt() float64 {
	if c == nil || math.IsNaN(c.accuracy()+c.violation) {
		return math.Inf(1)
	}
	return max(c.accuracy()/c.size, c.violation)
}

// refutes reports whether the multipliers prove that no policy is feasible:
// whatever is chosen, their weighted sum of the constraints stays positive.
func (m *master) refutes(weights []float64) bool {
	w := slices.Clone(weights[:len(m.form.Rows)])
	w[0] = 0
	value, size := m.form.Dual(w, nil, m.scratch)
	return value > 1e-10*size
}

// tidy replaces multipliers by the simple fractions that they are close to, if
// the dual is no worse for it. Then a run that starts at Vλ* meets exact ties.
func (m *master) tidy(c *certificate) {
	for _, tolerance := range []float64{1e-6, 1e-10} {
		w := slices.Clone(c.weights)
		for k := 1; k < len(w); k++ {
			w[k] = simplest(w[k], tolerance*(math.Abs(w[k])+c.size/c.Spans[k]))
		}
		// The looser tolerance serves to find zeros, which the method nears slowly.
		for k, old := range c.weights {
			if w[k] != 0 && math.Abs(w[k]-old) > 1e-10*math.Abs(old) {
				w[k] = old
			}
		}
		if dual, _ := m.form.Dual(w, c.x, m.scratch); dual >= c.dual-c.noise {
			c.weights, c.dual = w, dual
			return
		}
	}
}

// simplest returns a fraction with a small denominator within tolerance of v,
// found by continued fractions, or else v.
func simplest(v, tolerance float64) float64 {
	if math.Abs(v) <= tolerance {
		return 0
	}
	p, q, lastP, lastQ := 1.0, 0.0, 0.0, 1.0
	for rest := v; ; rest = 1 / (rest - math.Floor(rest)) {
		whole := math.Floor(rest)
		if p, q, lastP, lastQ = whole*p+lastP, whole*q+lastQ, p, q; !(q <= 1000) {
			return v
		}
		if math.Abs(p/q-v) <= tolerance {
			return p / q
		}
	}
}

// unique reports whether the multipliers are the only optimal ones. It says no
// only on finding others, well apart, with the same dual value.
func (m *master) unique(c *certificate) bool {
	directions, _ := c.Freedom(context.Background(), len(c.weights)-1, 1)
	if directions == nil {
		return true
	}
	direction := directions[0]
	// Scaled so that a step of 1 changes some row's worth by the objective's size.
	largest := 0.0
	for k, d := range direction {
		largest = max(largest, math.Abs(d)*c.Spans[k])
	}
	tolerance := 4 * c.accuracy()
	// A smooth peak falls by the square of the step, which must show.
	for step := 1.0; step == 1 || step*step > 1e4*tolerance/c.size; step /= 8 {
		for _, sign := range []float64{1, -1} {
			w := floats.AddScaledTo(make([]float64, len(direction)), c.weights, sign*step*max(c.size, c.Spans[0]*step)/largest, direction)
			allowed := true
			for k := range w {
				if !m.Rows[k].Equality && w[k] < 0 {
					allowed, w[k] = allowed && math.Abs(direction[k])*c.Spans[k] < 1e-6*largest, 0
				}
			}
			if !allowed {
				continue
			}
			if dual, _ := m.form.Dual(w, c.x, m.scratch); dual >= c.dual-tolerance {
				return false
			}
		}
	}
	return true
}
