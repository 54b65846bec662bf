package always

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// This file minimizes price·x under one linear row, the continuous knapsack of
// Dantzig, "Discrete-Variable Extremum Problems". Each interval starts at its
// best end, and those that make room most cheaply give way.

// line is an affine function whose coefficients may vary by slot.
type line struct {
	offset argmin.Coefficient
	vars   []int
	slopes []argmin.Coefficient
}

// linesOf returns nil unless every function is affine.
func linesOf(functions []*expr.Node) (lines []line) {
	for _, n := range functions {
		if n.Degree() > 1 {
			return nil
		}
		offset, slopes := argmin.Affine(n)
		l := line{offset: argmin.NewCoefficient(offset), vars: n.Vars()}
		for _, slope := range slopes {
			l.slopes = append(l.slopes, argmin.NewCoefficient(slope))
		}
		lines = append(lines, l)
	}
	return lines
}

// addTo adds a multiple of the slopes to a dense vector.
func (l *line) addTo(dense []float64, weight float64, in []float64) {
	for i, v := range l.vars {
		dense[v] += float64(weight * l.slopes[i].At(in))
	}
}

type fillSpace struct {
	prices, slopes []float64
	movers         []mover
}

// mover is an interval that can make room in the row.
type mover struct {
	v        int
	from, to float64
	price    float64 // of one unit of room
}

func (r *region) fill(weights []float64, link int, s *space) bool {
	f := &s.fill
	f.prices = expr.Zeroed(f.prices, len(s.x))
	f.slopes = expr.Zeroed(f.slopes, len(s.x))
	for k, weight := range weights {
		if weight != 0 {
			r.lines[k].addTo(f.prices, weight, s.Inputs)
		}
	}
	for v, span := range s.box {
		s.x[v] = argmin.Linear(f.prices[v], span.Lo, span.Hi, span.Hi)
	}
	row := &r.lines[len(r.rows)+link]
	row.addTo(f.slopes, 1, s.Inputs)
	offset := row.offset.At(s.Inputs)
	excess := f.excess(offset, s.x)
	if r.links[link].violation(excess) <= 0 {
		return true
	}
	if excess < 0 {
		offset = -offset
		for v := range f.slopes {
			f.slopes[v] = -f.slopes[v]
		}
	}
	f.rankMovers(s.box, s.x)
	// Each sum is taken afresh: a running one would lose a small row to wide bounds.
	last := sort.Search(len(f.movers), func(i int) bool {
		f.move(i+1, s.x)
		return f.excess(offset, s.x) <= 0
	})
	f.move(last, s.x)
	if last == len(f.movers) {
		return r.links[link].holds(s.x, s.Inputs)
	}
	v := f.movers[last].v
	s.x[v] = 0
	s.x[v] = s.box[v].Clamp(0 - f.excess(offset, s.x)/f.slopes[v])
	return true
}

func (f *fillSpace) excess(offset float64, x []float64) float64 {
	for v, slope := range f.slopes {
		offset += float64(slope * x[v])
	}
	return offset
}

// rankMovers puts the cheapest first. Of equals, the last declared gives way first.
func (f *fillSpace) rankMovers(box []expr.Interval, x []float64) {
	f.movers = f.movers[:0]
	for v, slope := range f.slopes {
		to := argmin.Linear(slope, box[v].Lo, box[v].Hi, x[v])
		if to != x[v] {
			f.movers = append(f.movers, mover{v: v, from: x[v], to: to, price: math.Abs(f.prices[v] / slope)})
		}
	}
	slices.SortFunc(f.movers, func(a, b mover) int {
		if a.price != b.price {
			return cmp.Compare(a.price, b.price)
		}
		return b.v - a.v
	})
}

// move takes the first count movers all the way, and leaves the others.
func (f *fillSpace) move(count int, x []float64) {
	for _, m := range f.movers[:count] {
		x[m.v] = m.to
	}
	for _, m := range f.movers[count:] {
		x[m.v] = m.from
	}
}
