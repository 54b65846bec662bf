package chart

import (
	"math"

	"driftscope/internal/language/format"
)

// Plane is a canvas with two linear axes, to draw points, paths and regions on.
type Plane struct {
	Canvas
	x, y scale
}

// NewPlane draws axes that hold an extent, and returns the area inside them.
func NewPlane(on Canvas, xName string, e Extent) (p Plane, fits bool) {
	rows := on.Height - 2
	if rows < 2 || on.Width < 14 {
		return p, false
	}
	lo, hi := widened(e.Y0, e.Y1)
	p.y = rowScale(lo, hi, rows, false)
	margin := 4
	for _, t := range p.y.ticks {
		margin = max(margin, on.Measure(t.label))
	}
	p.Canvas = on.Part(margin+1, 0, on.Width, rows)
	lo, hi = widened(e.X0, e.X1)
	p.x = columnScale(lo, hi, p.Width, false)
	(&Chart{}).drawAxes(on, margin, rows, &p.x, &p.y)
	on.Right(on.Width, rows, " "+format.Shorten(on.Spell(xName), p.Width/2), Plain)
	return p, true
}

// Value returns the point at the centre of a cell, or at a fraction of the way between cells.
func (p Plane) Value(column, row float64) (x, y float64) {
	return p.x.value(column), p.y.value(float64(p.Height-1) - row)
}

// Mark draws a character at a point.
func (p Plane) Mark(x, y float64, r rune, ink Ink) {
	if column, row := p.x.place(x), p.y.place(y); math.Abs(column)+math.Abs(row) < 1e6 {
		p.Set(int(math.Round(column)), p.Height-1-int(math.Round(row)), r, ink)
	}
}

// Segment draws a line of dots between two points.
func (p Plane) Segment(x0, y0, x1, y1 float64, ink Ink, plain rune) {
	across := func(x float64) float64 { return 2*p.x.place(x) + 0.5 }
	down := func(y float64) float64 { return 4*(float64(p.Height-1)-p.y.place(y)) + 1.5 }
	Pen{p.Canvas, ink, plain}.Line(across(x0), down(y0), across(x1), down(y1))
}

// Coincide reports whether two points are within half a cell of each other.
func (p Plane) Coincide(x0, y0, x1, y1 float64) bool {
	return math.Abs(p.x.place(x0)-p.x.place(x1)) < 0.5 && math.Abs(p.y.place(y0)-p.y.place(y1)) < 0.5
}
