package interior

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// point is an iterate, or a step. Each bound and inequality has a gap and a
// price, both positive, whose product is driven to zero. They stand in the order:
// lower bounds, upper bounds, rows. An equality has a price of any sign and no
// gap, and the objective has the price 1.
type point struct{ x, gaps, prices []float64 }

func (p point) plus(step point, primal, dual float64) point {
	along := func(from, by []float64, length float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(from)), from, length, by)
	}
	return point{along(p.x, step.x, primal), along(p.gaps, step.gaps, primal), along(p.prices, step.prices, dual)}
}

type solver struct {
	*system
	Style
	point
	units []float64 // of each row
	pairs float64   // how many gaps there are
	pull  []float64 // the Lagrangian's gradient
	noise []float64 // the sum of the sizes of its terms
	residuals
}

// residuals say how far a point is from the optimum.
type residuals struct {
	dual, primal, slack float64 // each in units of the objective
	violation           float64 // in units of the rows
	relative            float64 // the worst of them, against the sizes at this point
}

// Solve returns the best point found. If ctx ends, that is the best so far.
func Solve(ctx context.Context, p *Program, style Style) (*Solution, error) {
	system, err := newSystem(p)
	if err != nil {
		return nil, err
	}
	s := &solver{system: system, Style: style, pull: make([]float64, system.n), noise: make([]float64, system.n)}
	s.start()
	best, least, stalled := s.point, math.Inf(1), 0
	lowest, steps := math.Inf(1), 0.0
	for ; steps < 300; steps++ {
		if stalled++; s.relative < least {
			best, least = s.point, s.relative
		}
		if merit := s.merit(); merit < 0.9*lowest {
			lowest, stalled = merit, 0
		}
		if least < 1e-15 || least < 1e-10 && stalled > 2 || stalled > 25 || ctx.Err() != nil || !s.step() {
			break
		}
	}
	return &Solution{X: best.x, Weights: best.prices[2*s.n:], Spans: s.units, Work: steps * s.cost, system: system, point: best}, nil
}

// start picks a perfectly centred point, in a way that no change of units alters.
func (s *solver) start() {
	n, size := s.n, 2*s.n+len(s.Rows)
	s.point = point{make([]float64, n), make([]float64, size), make([]float64, size)}
	for j, r := range s.Box {
		// Slightly off centre, where a norm's tip is likely to be.
		share := 0.5 + 0.01*math.Sin(float64(1+j))
		if s.x[j] = r.Lo + share*r.Width(); s.NearZero {
			s.x[j] = r.Inside(min(0.25, 2*share/r.Width())).Clamp(share)
		}
		s.gaps[j], s.gaps[n+j] = s.x[j]-r.Lo, r.Hi-s.x[j]
	}
	s.derive(s.x, s.prices[2*n:])
	s.units = s.spans()
	for k, row := range s.Rows {
		if k > 0 && !row.Equality {
			s.gaps[2*n+k] = s.units[k]
		}
	}
	for i, gap := range s.gaps {
		if gap > 0 {
			s.prices[i], s.pairs = s.Barrier*s.units[0]/gap, s.pairs+1
		}
	}
	s.prices[2*n], s.pairs = 1, max(s.pairs, 1)
	s.measure()
}

// measure derives the rows at the point and finds its residuals. It reports
// whether they are finite.
func (s *solver) measure() bool {
	n := s.n
	for j, r := range s.Box {
		s.x[j], s.pull[j], s.noise[j] = r.Clamp(s.x[j]), s.prices[n+j]-s.prices[j], s.prices[n+j]+s.prices[j]
	}
	finite := s.derive(s.x, s.prices[2*n:])
	r, scale := residuals{slack: floats.Dot(s.gaps, s.prices)}, 0.0
	for k, gradient := range s.gradients {
		price, size := s.prices[2*n+k], math.Abs(s.levels[k])+1e-9*s.units[k]
		for _, e := range gradient {
			s.pull[e.Index] += price * e.Coef
			s.noise[e.Index] += math.Abs(price * e.Coef)
			size += math.Abs(e.Coef * s.x[e.Index])
		}
		if k == 0 {
			scale = size
			continue
		}
		miss := math.Abs(s.levels[k] + s.gaps[2*n+k])
		r.primal += math.Abs(price) * miss
		r.violation += miss / s.units[k]
		r.relative = max(r.relative, miss/(size+s.gaps[2*n+k]+1e-4*s.units[k]))
	}
	for j, pull := range s.pull {
		r.dual += max(math.Abs(pull)-4e-16*s.noise[j], 0) * s.Box[j].Width()
	}
	// The dual residual is judged across the whole box, so it cannot get as small.
	r.relative = max(r.relative, (r.slack+r.primal+0.01*r.dual)/scale)
	s.residuals = r
	return finite && r.relative < math.MaxFloat64
}

func (s *solver) merit() float64 { return s.dual + s.slack + s.violation*s.Barrier*s.units[0] }

// step moves the point, and reports whether it could.
func (s *solver) step() bool {
	n, anchor := s.n, 1e-9
	if s.precise {
		anchor = 1e-14
	}
	for j := range n {
		s.values[j] = s.prices[j]/s.gaps[j] + s.prices[n+j]/s.gaps[n+j]
		// A variable far from its bounds would otherwise drown the others in rounding.
		s.values[j] += anchor * s.noise[j] / min(s.Box[j].Width(), 1+math.Abs(s.x[j]))
	}
	for k := 1; k < len(s.Rows); k++ {
		if !s.Rows[k].Equality {
			s.values[s.unknown(k)] = -s.gaps[2*n+k] / s.prices[2*n+k]
		}
	}
	s.factor()

	// Predict how far a step aimed at zero gets, and centre more if that is not far.
	wanted := make([]float64, len(s.gaps))
	guess := s.newton(wanted, 0)
	primal, dual := s.reach(guess, 1)
	then := s.plus(guess, primal, dual)
	centring := math.Pow(min(1, floats.Dot(then.gaps, then.prices)/s.slack), 3)
	if s.curved { // gaps that close ahead of the residuals jam the point against the boundary
		centring = max(centring, 0.01, 0.3*min(1, (s.primal+0.01*s.dual)/s.slack))
	}
	if s.Careful {
		centring = max(centring, 0.2)
	}
	for i := range wanted {
		if wanted[i] = centring * s.slack / s.pairs; !s.Careful {
			wanted[i] -= min(primal, dual) * guess.gaps[i] * guess.prices[i]
		}
	}
	return s.move(s.newton(wanted, centring))
}

// newton returns the step that would bring each gap times its price to wanted,
// and leave a share of each row's miss. Misses that close ahead of the gaps would
// drive the multipliers to infinity where there is no Slater point (Haeser, Hinder
// and Ye, "On the Behavior of Lagrange Multipliers in Convex and Nonconvex
// Infeasible Interior Point Methods").
func (s *solver) newton(wanted []float64, left float64) point {
	n := s.n
	short := func(i int) float64 { return wanted[i] - s.gaps[i]*s.prices[i] }
	right := make([]float64, len(s.signs))
	for j := range n {
		right[j] = -s.pull[j] + short(j)/s.gaps[j] - short(n+j)/s.gaps[n+j]
	}
	for k := 1; k < len(s.Rows); k++ {
		if right[s.unknown(k)] = left*(s.levels[k]+s.gaps[2*n+k]) - s.levels[k]; !s.Rows[k].Equality {
			right[s.unknown(k)] -= wanted[2*n+k] / s.prices[2*n+k]
		}
	}
	found := s.solve(right)
	step := point{found[:n], make([]float64, len(s.gaps)), make([]float64, len(s.gaps))}
	for j, dx := range step.x {
		step.gaps[j], step.prices[j] = dx, (short(j)-s.prices[j]*dx)/s.gaps[j]
		step.gaps[n+j], step.prices[n+j] = -dx, (short(n+j)+s.prices[n+j]*dx)/s.gaps[n+j]
	}
	for k := 1; k < len(s.Rows); k++ {
		i := 2*n + k
		if step.prices[i] = found[s.unknown(k)]; !s.Rows[k].Equality {
			step.gaps[i] = (short(i) - s.gaps[i]*step.prices[i]) / s.prices[i]
		}
	}
	return step
}

// reach returns the longest steps, up to 1, that use a share of any gap or price.
func (s *solver) reach(step point, share float64) (primal, dual float64) {
	primal, dual = 1, 1
	for i, gap := range s.gaps {
		if gap > 0 && primal*step.gaps[i] < -share*gap {
			primal = -share * gap / step.gaps[i]
		}
		if gap > 0 && dual*step.prices[i] < -share*s.prices[i] {
			dual = -share * s.prices[i] / step.prices[i]
		}
	}
	if s.curved || s.Careful {
		return min(primal, dual), min(primal, dual)
	}
	return primal, dual
}

func (s *solver) move(step point) bool {
	if slices.ContainsFunc(step.prices, math.IsNaN) {
		return false
	}
	from, allowed := s.point, 10*s.merit()
	primal, dual := s.reach(step, 0.995)
	if s.Careful {
		primal, dual = s.reach(step, 0.9)
		allowed = s.merit()
	}
	for range 30 {
		if s.point = from.plus(step, primal, dual); s.measure() && s.merit() < allowed {
			return true
		}
		primal, dual = primal/2, dual/2
	}
	return false
}
