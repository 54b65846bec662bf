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
		centre = append(centre, box[v].Mid())
		corner = append(corner, box[v].Inside(0.25).Hi)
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
	c.box = graph.Box
	c.quadratic = c.quadratic && !c.curved
	for i := len(vars); i < len(c.box); i++ {
		// Its cost keeps it down and its cuts keep it up. A bound would only make
		// kinks degenerate, unless a power's domain needs it.
		c.box[i].Hi = math.Inf(1)
		if c.quadratic {
			c.box[i].Lo = math.Inf(-1)
		}
	}
	c.keepHessians()
	return c
}

// keepHessians works out the quadratic rows' derivatives once, if there is room.
func (c *coupled) keepHessians() {
	n := len(c.box)
	if !c.quadratic || n*n*len(c.rows) > maxKept {
		return
	}
	for i := range c.rows {
		row := &c.rows[i]
		if len(row.lifted.Curves) > 0 {
			row.slope = make([]float64, n)
			row.bend = make([]float64, n*n)
			accumulate(&row.lifted, make([]float64, n), 1, row.slope, nil, 1, row.bend, &Scratch{})
		}
	}
}

func (c *coupled) minimize(w, x []float64, s *Scratch) {
	n := len(c.box)
	s.point = expr.Zeroed(s.point, n)
	s.trial = expr.Zeroed(s.trial, n)
	s.last = expr.Zeroed(s.last, n)
	for i, v := range c.vars {
		s.point[i] = c.box[i].Clamp(x[v])
	}
	if !c.newton(w, s) {
		// Many kinks may have met at that start. None meet at a scattered one.
		for i := range c.vars {
			s.point[i] = c.box[i].Mid() + float64(0.3*c.box[i].Width()*scatter(i))
		}
		if !c.newton(w, s) {
			c.ellipsoid(w, s)
		}
	}
	for i, v := range c.vars {
		x[v] = s.point[i]
	}
}

// scatter returns an irregular number in [−1, 1]. Rounding it to 24 bits hides
// the last digits of the sine, which depend on the processor.
func scatter(i int) float64 { return float64(float32(math.Sin(float64(1 + i*i)))) }
