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

// line is the slopes of an affine function, which may vary by slot.
type line struct {
	vars   []int
	slopes []argmin.Coefficient
}

// linesOf returns nil unless every link is affine.
func linesOf(links []limit) (lines []line) {
	for _, link := range links {
		if link.expr.Degree() > 1 {
			return nil
		}
		_, slopes := argmin.Affine(link.expr)
		l := line{vars: link.expr.Vars()}
		for _, slope := range slopes {
			l.slopes = append(l.slopes, argmin.NewCoefficient(slope))
		}
		lines = append(lines, l)
	}
	return lines
}

// at returns the slopes along all n variables, in buffer's memory.
func (l *line) at(buffer []float64, n int, in []float64) []float64 {
	dense := expr.Zeroed(buffer, n)
	for i, v := range l.vars {
		dense[v] = l.slopes[i].At(in)
	}
	return dense
}

// mover is an interval that can make room in the row.
type mover struct {
	v        int
	from, to float64
	price    float64 // of one unit of room
}

// fill minimizes a linear region under the first link in hand.
func (r *region) fill(p pricing, s *space) bool {
	s.setPrices(p)
	for v, span := range s.box {
		if !p.isCostless {
			s.prices[v] += s.scores[v].Linear()
		}
		s.x[v] = argmin.Linear(s.prices[v], span.Lo, span.Hi, span.Hi)
	}
	row := &s.searches[0]
	value := row.valueAt(s.x)
	if r.links[row.link].violation(value) <= 0 {
		return true
	}
	sign := math.Copysign(1, value)
	s.rankMovers(sign, row.slopes)
	// Each sum is taken afresh: a running one would lose a small row to wide bounds.
	last := sort.Search(len(s.movers), func(i int) bool {
		s.move(i + 1)
		return sign*row.valueAt(s.x) <= 0
	})
	s.move(last)
	if last == len(s.movers) {
		return r.links[row.link].holds(s.x, s.Inputs)
	}
	v := s.movers[last].v
	s.x[v] = 0
	s.x[v] = s.box[v].Clamp(0 - row.valueAt(s.x)/row.slopes[v])
	return true
}

// rankMovers puts the cheapest first. Of equals, the last declared gives way first.
func (s *space) rankMovers(sign float64, slopes []float64) {
	s.movers = s.movers[:0]
	for v, slope := range slopes {
		to := argmin.Linear(sign*slope, s.box[v].Lo, s.box[v].Hi, s.x[v])
		if to != s.x[v] {
			s.movers = append(s.movers, mover{v: v, from: s.x[v], to: to, price: math.Abs(s.prices[v] / slope)})
		}
	}
	slices.SortFunc(s.movers, func(a, b mover) int {
		if a.price != b.price {
			return cmp.Compare(a.price, b.price)
		}
		return b.v - a.v
	})
}

// move takes the first count movers all the way, and leaves the others.
func (s *space) move(count int) {
	for _, m := range s.movers[:count] {
		s.x[m.v] = m.to
	}
	for _, m := range s.movers[count:] {
		s.x[m.v] = m.from
	}
}
