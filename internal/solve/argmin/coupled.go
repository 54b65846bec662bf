package argmin

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// coupled is a group of variables that nonlinear terms tie together.
//
// Each max is lifted into a variable held above its arguments, which leaves a
// smooth program. Newton's method then solves one quadratic model after another
// (sequential quadratic programming), starting from the last slot's answer. If
// it cannot show that it has arrived, the ellipsoid method takes over.
type coupled struct {
	vars      []int
	box       []expr.Interval // of vars, then of the lifted variables
	rows      []coupledRow
	cuts      []cut
	quadratic bool // the first model is exact
	curved    bool // some cut is nonlinear
}

type coupledRow struct {
	row           int
	whole, lifted expr.Func
	typical       float64   // how much the row varies over the box
	slope, bend   []float64 // of a quadratic row at the origin, if they are kept
}

type cut struct {
	above int
	arg   expr.Func
}

func newCoupled(vars []int, box []expr.Interval, shares []share) *coupled {
	c := &coupled{vars: vars, quadratic: true}
	var graph expr.Epigraph
	var centre, corner []float64
	for _, v := range vars {
		graph.Box = append(graph.Box, box[v])
		centre, corner = append(centre, box[v].Mid()), append(corner, box[v].Inside(0.25).Hi)
	}
	for _, sh := range shares {
		whole := expr.Combine(0, sh.terms...).Rename(func(v int) int {
			place, _ := slices.BinarySearch(vars, v)
			return place
		})
		lifted := graph.Lift(whole)
		typical := math.Abs(whole.Eval(corner, nil) - whole.Eval(centre, nil))
		c.rows = append(c.rows, coupledRow{row: sh.row, whole: whole.Flatten(), lifted: lifted.Flatten(), typical: typical})
		c.quadratic = c.quadratic && lifted.Degree() <= 2
	}
	for _, held := range graph.Cuts {
		c.cuts = append(c.cuts, cut{held.Above, held.Arg.Flatten()})
		c.curved = c.curved || held.Arg.Degree() > 1
	}
	c.box, c.quadratic = graph.Box, c.quadratic && !c.curved
	for i := len(vars); i < len(c.box); i++ {
		// Its cost keeps it down and its cuts keep it up. A bound would only make
		// kinks degenerate, unless a power's domain needs it.
		if c.box[i].Hi = math.Inf(1); c.quadratic {
			c.box[i].Lo = math.Inf(-1)
		}
	}
	n := len(c.box)
	for i := 0; i < len(c.rows) && c.quadratic && n*n*len(c.rows) <= maxKept; i++ {
		if row := &c.rows[i]; len(row.lifted.Curves) > 0 {
			row.slope, row.bend = make([]float64, n), make([]float64, n*n)
			accumulate(&row.lifted, make([]float64, n), 1, row.slope, nil, 1, row.bend, &Scratch{})
		}
	}
	return c
}

func (c *coupled) minimize(w, x []float64, s *Scratch) {
	n := len(c.box)
	s.point, s.trial, s.last = expr.Zeroed(s.point, n), expr.Zeroed(s.trial, n), expr.Zeroed(s.last, n)
	for i, v := range c.vars {
		s.point[i] = c.box[i].Clamp(x[v])
	}
	if !c.newton(w, s) {
		// Many kinks may have met at that start. None meet at a scattered one.
		for i := range c.vars {
			s.point[i] = c.box[i].Mid() + 0.3*c.box[i].Width()*math.Sin(float64(1+i*i))
		}
		if !c.newton(w, s) {
			c.ellipsoid(w, s)
		}
	}
	for i, v := range c.vars {
		x[v] = s.point[i]
	}
}

// settle clamps z to the box, lowers each lifted variable onto its max, and
// returns the weighted sum there.
func (c *coupled) settle(w, z []float64, s *Scratch) (value float64) {
	for i := range z {
		if z[i] = clamp(z[i], c.box[i].Lo, c.box[i].Hi); i >= len(c.vars) {
			z[i] = c.box[i].Lo
		}
	}
	for j := range c.cuts {
		k := &c.cuts[j]
		z[k.above] = max(z[k.above], k.arg.Value(z, &s.Scratch))
	}
	for i := range c.rows {
		if weight := w[c.rows[i].row]; weight != 0 {
			value += weight * c.rows[i].lifted.Value(z, &s.Scratch)
		}
	}
	return value
}

// newton improves s.point, and reports whether it is the minimum.
func (c *coupled) newton(w []float64, s *Scratch) bool {
	z, qp := s.point, &s.qp
	qp.resize(len(z), len(c.cuts))
	for i := range c.vars {
		s.last[i] = c.box[i].Mid()
	}
	value := c.settle(w, z, s)
	// A full step along a curved kink goes uphill before it converges.
	pardons := 0
	if c.curved {
		pardons = 4
	}
	for iteration := range 60 {
		if !c.model(w, s, iteration == 0) || !(value < math.MaxFloat64) {
			// The point is on a pole, as log x has at 0: step back off it.
			for i := range c.vars {
				z[i] += 0.01 * (s.last[i] - z[i])
			}
			value = c.settle(w, z, s)
			continue
		}
		if !qp.solve(z, c.box, len(c.vars)) {
			return false
		}
		if c.quadratic {
			copy(z, qp.at)
			return true
		}
		scale := c.scale(w, value, qp)
		arrived := qp.gap(z, c.box, len(c.vars)) <= 1e-12*scale
		copy(s.last, z)
		next, moved := c.lineSearch(w, value, 1e-14*scale, pardons > 0 && !arrived, s)
		if arrived || !moved {
			return arrived
		}
		if next > value {
			pardons--
		}
		value = next
	}
	return false
}

// scale is the size against which the gap and rounding errors are judged.
func (c *coupled) scale(w []float64, value float64, qp *quadraticProgram) float64 {
	scale := math.Abs(value)
	for i := range c.vars {
		scale += qp.gradientSize[i] * min(c.box[i].Width(), 1+math.Abs(qp.at[i]))
	}
	for _, row := range c.rows {
		scale += 1e-6 * min(math.Abs(w[row.row])*row.typical, 1e3*(scale+math.Abs(w[row.row])))
	}
	return scale
}

// lineSearch moves s.point from s.last toward the model's minimum.
func (c *coupled) lineSearch(w []float64, value, noise float64, pardon bool, s *Scratch) (next float64, moved bool) {
	predicted := 0.0
	for i, from := range s.last {
		predicted += s.qp.gradient[i] * (s.qp.at[i] - from)
	}
	try := func(length float64) float64 {
		for i, from := range s.last {
			s.trial[i] = s.qp.at[i] + (length-1)*(s.qp.at[i]-from)
		}
		return c.settle(w, s.trial, s)
	}
	length := 1.0
	for next = try(1); !(next <= value+1e-4*length*predicted+noise); next = try(length) {
		if pardon && length == 1 && next <= value-10*predicted {
			break
		}
		if length *= 0.5; length < 1e-12 {
			return value, false
		}
	}
	copy(s.point, s.trial)
	// Near a pole the model is far too timid.
	for timid := length == 1 && next < value+0.65*predicted-noise; timid; {
		length *= 4
		further := try(length)
		if timid = further < next-noise; timid {
			next = further
			copy(s.point, s.trial)
		}
	}
	return next, true
}
