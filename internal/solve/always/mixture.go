package always

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// mixture is a listed set under wide rows that change by slot, or that read
// intervals: k of n users who share a power budget, or a knapsack of random sizes.
//
// The wide rows are given prices, which splits the problem into small factors
// again. At any prices a path's score bounds its true score from below, so only the
// few paths whose bound beats the best so far are solved in full (Fisher, "The
// Lagrangian Relaxation Method for Solving Integer Programming Problems").
type mixture struct {
	wide    []limit
	offsets []*expr.Node
	first   int // the place of their prices, behind the weights
}

type mixtureSpace struct {
	weights, only []float64 // with the prices; and with one price alone
	trial         []float64
	picks, scoped []int32
}

// A mixture's options may all have to be solved, if the bounds are of no help.
const (
	maxCheckedOptions = 1 << 20
	maxSolvedOptions  = 1 << 17
)

func (b *builder) newMixture(wide []limit) *mixture {
	m := &mixture{wide: wide, first: 1}
	for _, row := range b.part.Rows {
		m.first = max(m.first, row+1)
	}
	for _, l := range wide {
		m.offsets = append(m.offsets, argmin.Offset(l.expr))
	}
	return m
}

func (m *mixture) terms() (terms []term) {
	for i, l := range m.wide {
		terms = append(terms, termsOf(l.expr, m.first+i)...)
	}
	return terms
}

func (b *builder) checkMixture() {
	whole := b.newWhole()
	b.whole = func() *piece { return whole }
	most, reads := maxCheckedOptions, "random inputs or levels"
	if len(whole.free) > 0 {
		most = maxSolvedOptions
		reads = "intervals"
	}
	options := b.diagram.options()
	if options > float64(most) {
		b.refuse("use fewer listed variables, limit how many are on, or make that row a limit on averages with subject to",
			"a row over many listed variables also reads %s, and they have %.3g options, past the limit of %d", reads, options, most)
	}
}

// chooseMixture finds the best choice, but for the one on the path to skip.
func (w *Worker) chooseMixture(weights, in, x []float64, skip []int32) bool {
	r := &w.route
	r.weights = expr.Zeroed(r.weights, w.mixture.first+len(w.mixture.wide))
	for _, row := range w.part.Rows {
		r.weights[row] = weights[row]
	}
	search := pathSearch{Worker: w, weights: weights, in: in, x: x, skip: skip, least: blocked}
	for range min(len(w.mixture.wide), 2) {
		for i := range w.mixture.wide {
			if !search.findPrice(i) {
				return false
			}
		}
	}
	search.relax(r.weights)
	if !search.run(search.offset()) {
		return false
	}
	search.solvePath()
	w.writePicks(in, x)
	return true
}

// offset returns the part of every bound that is on no edge.
func (s *pathSearch) offset() float64 {
	offset := s.scoreAt(s.common)
	for i, n := range s.mixture.offsets {
		price := s.route.weights[s.mixture.first+i]
		offset += expr.Times(price, n.Eval(nil, s.in))
		s.size += math.Abs(price * sizeOf(n, nil, s.in))
	}
	return offset
}

// relax writes into route.trial the best choice without the wide rows.
func (s *pathSearch) relax(weights []float64) bool {
	r := &s.route
	r.trial = append(r.trial[:0], s.x...)
	return s.chooseApart(weights, s.in, r.trial)
}

// findPrice sets a wide row's price to about the one that gives the best bound. It
// fails if no choice can keep the row.
func (s *pathSearch) findPrice(i int) bool {
	r := &s.route
	row := s.mixture.wide[i]
	price := &r.weights[s.mixture.first+i]
	*price = 0
	if !s.relax(r.weights) {
		return false
	}
	if row.holds(r.trial, s.in) {
		return true
	}
	sign := math.Copysign(1, row.expr.Eval(r.trial, s.in))
	over := s.measure(i, 0, sign)
	r.only = expr.Zeroed(r.only, len(r.weights))
	r.only[s.mixture.first+i] = sign
	s.relax(r.only)
	under := s.measure(i, math.Inf(1), sign)
	if under.excess > 0 {
		return isRounding(under.excess, row.expr, r.trial, s.in)
	}
	copy(r.best, r.path)
	b := newBracket(over, under)
	for range 30 {
		next, ok := b.cross()
		if !ok || b.isClosed(1e-3) {
			break
		}
		*price = sign * next
		s.relax(r.weights)
		if b.take(s.measure(i, next, sign)) {
			copy(r.best, r.path)
		}
	}
	s.isSeeded = true
	return true
}

// measure judges route.trial, with the other wide rows at their prices.
func (s *pathSearch) measure(i int, price, sign float64) probe {
	r := &s.route
	result := probe{price: price}
	for _, t := range s.terms {
		result.cost += expr.Times(r.weights[t.row], t.Coef*t.Node.Eval(r.trial, s.in))
	}
	for j, row := range s.mixture.wide {
		value := row.expr.Eval(r.trial, s.in)
		if j == i {
			result.excess = float64(sign * value)
		} else {
			result.cost += expr.Times(r.weights[s.mixture.first+j], value)
		}
	}
	return result
}

// solvePath returns the true score of route.path, and leaves its intervals in w.point.
func (s *pathSearch) solvePath() float64 {
	r := &s.route
	r.picks = slices.Grow(r.picks[:0], len(s.vars))[:len(s.vars)]
	for layer, at := range r.path {
		s.digits[s.diagram.layers[layer]].take(int(s.diagram.edges[at].option), r.picks)
	}
	whole := s.whole()
	r.scoped = r.scoped[:0]
	for _, v := range whole.scope {
		r.scoped = append(r.scoped, r.picks[v])
	}
	return s.solve(whole, r.scoped, s.weights, s.in, s.x, s.point)
}

// writePicks writes into x what solvePath found.
func (w *Worker) writePicks(in, x []float64) {
	whole := w.whole()
	for i, v := range whole.scope {
		x[v] = w.vars[v].offers[w.route.scoped[i]].lo.At(in)
	}
	for i, v := range whole.free {
		x[v] = w.point[i]
	}
}
