package always

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// region is some intervals of a piece, and the rows that link them. It numbers
// them by their place in vars. Its functions are its weighted rows, then its links.
type region struct {
	vars    []int
	rows    []int
	links   []limit
	offsets []argmin.Coefficient // of the links
	relaxed *argmin.Problem      // without the links, but for their prices
	lines   []line               // its functions again, if all are affine
	program *argmin.Problem      // with a penalty for breaking each link
}

// Up to maxPriced links are met by a search for their prices, and more by a
// convex program of at most maxProgram variables and links.
const (
	maxPriced  = 2
	maxProgram = 300
)

// space is the working memory of regions.
type space struct {
	argmin.Scratch
	box            []expr.Interval
	x, start, kept []float64
	weights        []float64
	searches       [maxPriced]searchSpace
	fill           fillSpace
}

func (b *builder) newRegion(spec *factor, whole expr.Box) *region {
	r := &region{vars: sortedSet(spec.free)}
	box := expr.Box{Inputs: whole.Inputs}
	for _, v := range r.vars {
		box.Vars = append(box.Vars, whole.Vars[v])
	}
	place := func(v int) int {
		place, _ := slices.BinarySearch(r.vars, v)
		return place
	}
	var sums []*expr.Node
	r.rows, sums = spec.sums()
	for i := range sums {
		sums[i] = sums[i].Rename(place)
	}
	for _, l := range spec.limits {
		r.links = append(r.links, limit{l.expr.Rename(place), l.equality})
	}
	b.spend(10 * (len(r.vars) + len(spec.terms)))
	priced, penalized := slices.Clone(sums), slices.Clone(sums)
	for _, l := range r.links {
		r.offsets = append(r.offsets, argmin.NewCoefficient(offsetOf(l.expr)))
		priced = append(priced, l.expr)
		penalized = append(penalized, l.penalty())
	}
	r.relaxed = argmin.NewVarying(priced, box)
	if len(r.links) > 0 {
		r.lines = linesOf(priced)
	}
	switch {
	case len(r.links) <= maxPriced:
	case len(r.vars)+len(r.links) > maxProgram:
		b.refuse("make some of the rows limits on averages, with subject to",
			"%d rows tie %d intervals together, and the limit for more than two rows is %d rows and intervals in all", len(r.links), len(r.vars), maxProgram)
	default:
		r.program = argmin.NewVarying(penalized, box)
	}
	b.links = max(b.links, len(r.links))
	return r
}

func (r *region) cost() float64 {
	once := r.relaxed.Cost()
	switch {
	case r.program != nil:
		return once + r.program.Cost()
	case r.lines != nil:
		return float64(2 * once * float64(len(r.links)))
	}
	for range r.links {
		once *= 10
	}
	return once
}

func (r *region) size() int {
	if r.program != nil {
		return r.program.ScratchSize()
	}
	return r.relaxed.ScratchSize()
}

// minimize moves the region's share of point to its best, and reports whether
// its links can hold.
func (r *region) minimize(weights []float64, box []expr.Interval, point []float64, s *space) bool {
	s.weights = s.weights[:0]
	for _, row := range r.rows {
		s.weights = append(s.weights, weights[row])
	}
	for range r.links {
		s.weights = append(s.weights, 0)
	}
	s.box = s.box[:0]
	s.x = s.x[:0]
	for _, v := range r.vars {
		s.box = append(s.box, box[v])
		s.x = append(s.x, startIn(box[v], point[v]))
	}
	if !r.meetLinks(s) {
		return false
	}
	for i, v := range r.vars {
		point[v] = s.x[i]
	}
	return true
}

func startIn(r expr.Interval, x float64) float64 {
	switch {
	case x <= r.Lo:
		return r.Lo
	case x <= r.Hi:
		return x
	}
	return r.Hi
}

// meetLinks tries the cheap ways first. The minimum under some of the links is
// the minimum under all, if it happens to keep the others.
func (r *region) meetLinks(s *space) bool {
	if len(r.links) == 1 {
		return r.under(s.weights, s, 0)
	}
	s.start = append(s.start[:0], s.x...)
	r.relaxed.MinimizeIn(s.box, s.weights, s.x, &s.Scratch)
	first, count := r.broken(s)
	if count == 0 {
		return true
	}
	if count == 1 || r.program == nil {
		if !r.under(s.weights, s, first) {
			return false
		}
		if _, left := r.broken(s); left == 0 {
			return true
		}
	}
	if r.program == nil {
		return r.under(s.weights, s, 1-first, first)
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

// under minimizes a weighted sum of the region's functions under the given links.
func (r *region) under(weights []float64, s *space, links ...int) bool {
	switch {
	case len(links) == 0:
		r.relaxed.MinimizeIn(s.box, weights, s.x, &s.Scratch)
		return true
	case len(links) == 1 && r.lines != nil:
		return r.fill(weights, links[0], s)
	}
	return r.searchPrice(weights, links, s)
}
