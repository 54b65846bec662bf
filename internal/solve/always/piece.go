package always

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/partition"
	"driftscope/internal/solve/argmin"
)

// piece is a factor with its listed variables fixed: a convex problem in its
// intervals, which it numbers by their place in free.
type piece struct {
	scope, free []int
	isShared    bool  // it reads the listed values as inputs, after the program's
	inputs      []int // the program's inputs that it then reads
	picked      []int // by interval: its place in scope, or none
	rows        []int
	sums        []expr.Func // what it adds to each of rows
	checks      []limit     // the rows without intervals
	bounds      []bound
	regions     []*region
	cost        float64
	size        int // of its working memory, in numbers
}

// bound is a row that is linear in one interval: offset + slope·x ≤ 0.
type bound struct {
	limit
	v             int
	offset, slope argmin.Coefficient
}

// onPole is the score of a choice that is feasible, but infinitely bad.
const onPole = 1e290

// newPiece compiles the case that picks describe. Given nil, it serves any case.
func (b *builder) newPiece(f *factor, picks []int32) *piece {
	p := &piece{scope: f.scope, free: f.free, isShared: picks == nil}
	box := expr.Box{Inputs: b.inputs}
	for _, v := range f.free {
		box.Vars = append(box.Vars, b.vars[v].span)
		p.picked = append(p.picked, slices.Index(f.scope, v))
	}
	fill := func(n *expr.Node) *expr.Node {
		if p.isShared {
			p.inputs = append(p.inputs, n.Inputs()...)
		}
		return substitute(n, func(v int) *expr.Node { return b.standIn(p, v, picks) }).Restrict(box)
	}
	var sums []*expr.Node
	p.rows, sums = f.sums()
	for i := range sums {
		sums[i] = fill(sums[i])
		p.sums = append(p.sums, sums[i].Flatten())
		p.cost += float64(5 + len(p.sums[i].Linear) + 25*len(p.sums[i].Curves))
	}
	var links []limit
	for _, l := range f.limits {
		l.expr = fill(l.expr)
		if !p.addSimple(l) {
			links = append(links, l)
		}
	}
	p.inputs = sortedSet(p.inputs)
	p.cost += float64(20 * (1 + len(p.checks) + len(p.bounds)))
	b.addRegions(p, sums, links, box)
	return p
}

// standIn returns what variable v is within a piece.
func (b *builder) standIn(p *piece, v int, picks []int32) *expr.Node {
	if place, isFree := slices.BinarySearch(p.free, v); isFree {
		return expr.Variable(place)
	}
	if p.isShared {
		return &expr.Node{Op: expr.Input, Index: len(b.program.Inputs) + v}
	}
	return b.vars[v].offers[picks[v]].value
}

// addSimple takes a row that ties no two intervals together.
func (p *piece) addSimple(l limit) bool {
	vars := l.expr.Vars()
	switch {
	case len(vars) == 0:
		p.checks = append(p.checks, l)
	case len(vars) == 1 && l.expr.Degree() == 1:
		offset, slopes := argmin.Affine(l.expr)
		p.bounds = append(p.bounds, bound{l, vars[0], argmin.NewCoefficient(offset), argmin.NewCoefficient(slopes[0])})
	default:
		return false
	}
	return true
}

// addRegions divides the intervals into regions that nothing ties together. All
// those under no row make one.
func (b *builder) addRegions(p *piece, sums []*expr.Node, links []limit, box expr.Box) {
	var keys [][]int
	for v := range p.free {
		keys = append(keys, []int{v})
	}
	for _, l := range links {
		keys = append(keys, l.expr.Vars())
	}
	var terms []term
	for i, sum := range sums {
		terms = append(terms, termsOf(sum, p.rows[i])...)
	}
	for _, t := range terms {
		keys = append(keys, t.Node.Vars())
	}
	specs := []factor{{}}
	for _, group := range partition.Linked(len(keys), func(i int) []int { return keys[i] }) {
		var spec factor
		for _, i := range group {
			switch {
			case i < len(p.free):
				spec.free = append(spec.free, i)
			case i < len(p.free)+len(links):
				spec.limits = append(spec.limits, links[i-len(p.free)])
			default:
				spec.terms = append(spec.terms, terms[i-len(p.free)-len(links)])
			}
		}
		if spec.limits == nil {
			specs[0].absorb(&spec)
		} else {
			specs = append(specs, spec)
		}
	}
	for _, spec := range specs {
		if len(spec.free) > 0 {
			r := b.newRegion(&spec, box)
			p.regions = append(p.regions, r)
			p.cost += r.cost()
			p.size = max(p.size, r.size())
		}
	}
}

// solve writes a piece's best intervals into point, and returns its score. picks
// are for its scope, and searches start from x.
func (w *Worker) solve(p *piece, picks []int32, weights, in, x, point []float64) float64 {
	for i, v := range p.free {
		point[i] = x[v]
	}
	if !w.enter(p, picks, in, point) {
		return blocked
	}
	for _, r := range p.regions {
		if !r.minimize(weights, w.box, point, &w.space) {
			return blocked
		}
	}
	score := 0.0
	for i, row := range p.rows {
		if weights[row] != 0 {
			score += float64(weights[row] * p.sums[i].Value(point, &w.space.Scratch.Scratch))
		}
	}
	if !(score < onPole) {
		return onPole
	}
	return score
}

// enter sets the inputs and the box for a case. It reports whether the rows that
// tie no intervals can hold.
func (w *Worker) enter(p *piece, picks []int32, in, point []float64) bool {
	w.space.Inputs = in
	if p.isShared {
		if w.extended == nil {
			w.extended = make([]float64, len(w.program.Inputs)+len(w.vars))
		}
		w.space.Inputs = w.extended
		for _, input := range p.inputs {
			w.extended[input] = in[input]
		}
	}
	for i, v := range p.scope {
		o := &w.vars[v].offers[picks[i]]
		if len(o.when) > 0 && !o.when.Holds(in) {
			return false
		}
		if p.isShared {
			w.extended[len(w.program.Inputs)+v] = o.lo.At(in)
		}
	}
	for i, v := range p.free {
		o := &w.vars[v].offers[0]
		if p.picked[i] != none {
			o = &w.vars[v].offers[picks[p.picked[i]]]
		}
		w.box[i] = expr.Interval{Lo: o.lo.At(in), Hi: o.hi.At(in)}
	}
	for _, l := range p.checks {
		if !l.holds(nil, w.space.Inputs) {
			return false
		}
	}
	for i := range p.bounds {
		if !p.bounds[i].narrow(w.box, point, w.space.Inputs) {
			return false
		}
	}
	return true
}

// narrow cuts the box down to the bound, and reports whether anything is left.
func (b *bound) narrow(box []expr.Interval, point, in []float64) bool {
	r := &box[b.v]
	slope := b.slope.At(in)
	edge := 0 - b.offset.At(in)/slope
	if slope == 0 || math.IsNaN(edge) {
		edge = r.Lo
	} else {
		if b.equality || slope > 0 {
			r.Hi = r.Clamp(edge)
		}
		if b.equality || slope < 0 {
			r.Lo = r.Clamp(edge)
		}
		if r.Lo < r.Hi || r.Lo == edge {
			return true
		}
	}
	start := point[b.v]
	point[b.v] = r.Clamp(edge)
	holds := b.holds(point, in)
	point[b.v] = start
	return holds
}
