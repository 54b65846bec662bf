package chart

import "math"

// Plane is a canvas with two linear axes, to draw points, paths and regions on.
type Plane struct{ plotArea }

// NewPlane draws axes that hold an extent, and returns the area inside them.
func NewPlane(on Canvas, xName string, e Extent) (p Plane, fits bool) {
	if on.Height < 4 || on.Width < 14 {
		return p, false
	}
	inside := on.Box(xName)
	lo, hi := hull{e.Y0, e.Y1}.linear(1e-6)
	p.y = rowScale(lo, hi, inside.Height, false)
	p.Canvas = inside.rightOf(marginFor(&p.y))
	lo, hi = hull{e.X0, e.X1}.linear(1e-6)
	p.x = columnScale(Axis{}, lo, hi, p.Width)
	p.drawAxes(on, Axis{})
	return p, true
}

// Value returns the point at the centre of a cell.
func (p Plane) Value(column, row float64) (x, y float64) {
	return p.x.value(column), p.y.value(float64(p.Height-1) - row)
}

// Mark draws a character at a point.
func (p Plane) Mark(x, y float64, r rune, ink Ink) { p.drawSymbol(At(x, y), r, ink) }

// Segment draws a line of dots between two points.
func (p Plane) Segment(x0, y0, x1, y1 float64, ink Ink, plain rune) {
	p.join(Pen{p.Canvas, ink, plain}, At(x0, y0), At(x1, y1))
}

// Coincide reports whether two points are within half a cell of each other.
func (p Plane) Coincide(x0, y0, x1, y1 float64) bool {
	return math.Abs(p.x.place(x0)-p.x.place(x1)) < 0.5 && math.Abs(p.y.place(y0)-p.y.place(y1)) < 0.5
}
