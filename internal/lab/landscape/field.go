// Package landscape works out the shapes behind the plane and network views:
// what averages can reach, where they are feasible, the dual function's contours
// and slope, and where to put a graph's nodes.
package landscape

import (
	"context"
	"math"

	"driftscope/internal/language/expr"
)

// Point is a place on a plane.
type Point struct{ X, Y float64 }

// Segment is a piece of a line.
type Segment [2]Point

// Window is a rectangle.
type Window struct{ X, Y expr.Interval }

// field is a function sampled on a square lattice over a window.
type field struct {
	Window
	side   int
	values []float64
}

func sampleField(ctx context.Context, w Window, side int, f func(Point) float64) field {
	g := field{w, side, make([]float64, side*side)}
	for i := 0; i < len(g.values) && ctx.Err() == nil; i++ {
		g.values[i] = f(g.point(float64(i%side), float64(i/side)))
	}
	return g
}

func (g field) point(column, row float64) Point {
	last := float64(g.side - 1)
	return Point{g.X.Lo + g.X.Width()*column/last, g.Y.Lo + g.Y.Width()*row/last}
}

func (g field) at(column, row int) float64 { return g.values[row*g.side+column] }

// locate returns the square of the lattice that holds a point, and the shares of the
// way across and up it.
func (g field) locate(p Point) (column, row int, share Point, inside bool) {
	last := float64(g.side - 1)
	x := (p.X - g.X.Lo) / g.X.Width() * last
	y := (p.Y - g.Y.Lo) / g.Y.Width() * last
	if !(g.side > 1 && x >= 0 && y >= 0 && x <= last && y <= last) {
		return 0, 0, Point{}, false
	}
	column = min(int(x), g.side-2)
	row = min(int(y), g.side-2)
	return column, row, Point{x - float64(column), y - float64(row)}, true
}

func mix(a, b, share float64) float64 { return a*(1-share) + b*share }

// value interpolates the field. It is NaN outside its window.
func (g field) value(p Point) float64 {
	column, row, share, inside := g.locate(p)
	if !inside {
		return math.NaN()
	}
	below := mix(g.at(column, row), g.at(column+1, row), share.X)
	above := mix(g.at(column, row+1), g.at(column+1, row+1), share.X)
	return mix(below, above, share.Y)
}

// slope returns the gradient of value. It is 0 outside the window.
func (g field) slope(p Point) Point {
	column, row, share, inside := g.locate(p)
	if !inside {
		return Point{}
	}
	across := mix(g.at(column+1, row)-g.at(column, row), g.at(column+1, row+1)-g.at(column, row+1), share.Y)
	up := mix(g.at(column, row+1)-g.at(column, row), g.at(column+1, row+1)-g.at(column+1, row), share.X)
	last := float64(g.side - 1)
	return Point{across * last / g.X.Width(), up * last / g.Y.Width()}
}

// contour returns where the field crosses a level, by marching squares.
func (g field) contour(level float64) (segments []Segment) {
	for row := range g.side - 1 {
		for column := range g.side - 1 {
			crossings := g.crossings(column, row, level)
			for i := 1; i < len(crossings); i += 2 {
				segments = append(segments, Segment{crossings[i-1], crossings[i]})
			}
		}
	}
	return segments
}

// crossings returns where the sides of one square cross a level, anticlockwise.
func (g field) crossings(column, row int, level float64) (points []Point) {
	type corner struct{ column, row int }
	corners := [5]corner{{column, row}, {column + 1, row}, {column + 1, row + 1}, {column, row + 1}, {column, row}}
	for i, from := range corners[:4] {
		to := corners[i+1]
		a := g.at(from.column, from.row) - level
		b := g.at(to.column, to.row) - level
		share := a / (a - b)
		if (a > 0) != (b > 0) && !math.IsNaN(share) {
			x := mix(float64(from.column), float64(to.column), share)
			y := mix(float64(from.row), float64(to.row), share)
			points = append(points, g.point(x, y))
		}
	}
	return points
}
