package always

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// This file minimizes a region in one slot, and decides how its links are met.

// space is the working memory of regions.
type space struct {
	argmin.Scratch
	box             []expr.Interval
	x, start, kept  []float64
	weights, priced []float64      // of the functions: as given, and with the links' prices
	scores          []argmin.Score // the formulas, weighed
	prices          []float64      // of one unit of each interval
	searches        [maxPriced]priceSearch
	movers          []mover
	inner           *space // for parts
}

// pricing weighs a region's cost, or leaves it out, against the links in hand.
type pricing struct {
	isCostless bool
	prices     [maxPriced]float64
}

// minimize moves the region's share of point to its best, and reports whether
// its links can hold.
func (r *region) minimize(weights []float64, box []expr.Interval, point []float64, s *space) bool {
	r.load(weights, box, point, s)
	if !r.meetLinks(s) {
		return false
	}
	for i, v := range r.vars {
		point[v] = s.x[i]
	}
	return true
}

func (r *region) load(weights []float64, box []expr.Interval, point []float64, s *space) {
	s.box = resized(s.box, len(r.vars))
	s.x = resized(s.x, len(r.vars))
	for i, v := range r.vars {
		s.box[i] = box[v]
		s.x[i] = within(box[v], point[v])
	}
	s.scores = resized(s.scores, len(r.formulas))
	for i := range r.formulas {
		r.formulas[i].Weigh(weights, s.Inputs, &s.scores[i])
	}
	if r.formulas == nil || r.program != nil {
		s.weights = expr.Zeroed(s.weights, len(r.functions))
		for i, row := range r.rows {
			s.weights[i] = weights[row]
		}
	}
}

func resized[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

// meetLinks tries the cheap ways first. The minimum under some of the links is
// the minimum under all, if it happens to keep the others.
func (r *region) meetLinks(s *space) bool {
	if len(r.links) == 1 {
		r.takeInHand(0, 0, s)
		return r.under(1, pricing{}, s)
	}
	s.start = append(s.start[:0], s.x...)
	if !r.relax(pricing{}, s) {
		return false
	}
	first, count := r.broken(s)
	if count == 0 {
		return true
	}
	if count == 1 || r.program == nil {
		r.takeInHand(0, first, s)
		if !r.under(1, pricing{}, s) {
			return false
		}
		_, count = r.broken(s)
	}
	switch {
	case count == 0:
		return true
	case r.program == nil:
		r.takeInHand(1, 1-first, s)
		return r.under(2, pricing{}, s)
	}
	copy(s.x, s.start)
	return r.penalize(s)
}

// broken returns the first link that s.x breaks, and how many it breaks.
func (r *region) broken(s *space) (first, count int) {
	for i, l := range slices.Backward(r.links) {
		if !l.holds(s.x, s.Inputs) {
			first = i
			count++
		}
	}
	return first, count
}

// takeInHand makes a link the one that the search at some level meets.
func (r *region) takeInHand(level, link int, s *space) {
	search := &s.searches[level]
	search.region = r
	search.s = s
	search.level = level
	search.link = link
	search.offset = r.offsets[link].At(s.Inputs)
	if r.formulas != nil {
		search.slopes = r.lines[link].at(search.slopes, len(s.x), s.Inputs)
	}
}

// under minimizes at a pricing, subject to the first count links in hand.
func (r *region) under(count int, p pricing, s *space) bool {
	switch {
	case count == 0:
		return r.relax(p, s)
	case count == 1 && r.isLinear:
		return r.fill(p, s)
	}
	return s.searches[count-1].run(p)
}

// relax minimizes at a pricing, subject to no link. Only a part can fail.
func (r *region) relax(p pricing, s *space) bool {
	if r.formulas != nil {
		s.relaxScores(p)
		return true
	}
	s.priced = append(s.priced[:0], s.weights...)
	if p.isCostless {
		clear(s.priced)
	}
	for level, price := range p.prices {
		if price != 0 {
			s.priced[len(r.rows)+s.searches[level].link] = price
		}
	}
	if r.relaxed != nil {
		r.relaxed.MinimizeIn(s.box, s.priced, s.x, &s.Scratch)
		return true
	}
	if s.inner == nil {
		s.inner = &space{}
	}
	s.inner.Inputs = s.Inputs
	return !slices.ContainsFunc(r.parts, func(part *region) bool { return !part.minimize(s.priced, s.box, s.x, s.inner) })
}

func (s *space) relaxScores(p pricing) {
	s.setPrices(p)
	for v, span := range s.box {
		if p.isCostless {
			s.x[v] = argmin.Linear(s.prices[v], span.Lo, span.Hi, span.Hi)
		} else {
			s.x[v] = s.scores[v].Minimize(s.prices[v], span)
		}
	}
}

// setPrices works out what the affine links in hand charge for each interval.
func (s *space) setPrices(p pricing) {
	s.prices = expr.Zeroed(s.prices, len(s.x))
	for level, price := range p.prices {
		if price == 0 {
			continue
		}
		for v, slope := range s.searches[level].slopes {
			s.prices[v] += float64(price * slope)
		}
	}
}
