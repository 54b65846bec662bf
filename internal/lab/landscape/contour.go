// Package landscape works out the shapes behind the plane and network views:
// what averages can reach, where they are feasible, the dual function's contours,
// and where to put a graph's nodes.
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

// contour returns where the field crosses a level, by marching squares.
func (g field) contour(level float64) (segments []Segment) {
	corners := [5][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	for cell := range (g.side - 1) * (g.side - 1) {
		column, row := cell%(g.side-1), cell/(g.side-1)
		var crossings []Point
		for i, from := range corners[:4] {
			to := corners[i+1]
			a, b := g.values[(row+from[1])*g.side+column+from[0]]-level, g.values[(row+to[1])*g.side+column+to[0]]-level
			if share := a / (a - b); (a > 0) != (b > 0) && !math.IsNaN(share) {
				along := func(axis int) float64 { return float64(from[axis]) + share*float64(to[axis]-from[axis]) }
				crossings = append(crossings, g.point(float64(column)+along(0), float64(row)+along(1)))
			}
		}
		for ; len(crossings) >= 2; crossings = crossings[2:] {
			segments = append(segments, Segment(crossings))
		}
	}
	return segments
}
