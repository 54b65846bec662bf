package always

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/argmin"
)

// piece is a factor with its listed variables fixed: a convex problem in its
// intervals, which it numbers by their place in free.
type piece struct {
	scope, free []int

	// A piece serves one case, or else is shared: it then reads the listed values as
	// inputs, after the program's.
	ranges   []offer           // of the intervals in its one case
	when     []model.Condition // under which that is on offer
	isShared bool
	inputs   []int // the program's inputs that it reads
	picked   []int // by interval: its place in scope, or none

	checks []limit // the rows without intervals
	bounds []bound

	formulas []argmin.Formula // if they give its minimum and its score
	regions  []*region        // or else these give the minimum
	rows     []int
	sums     []expr.Func // and these what it adds to each of rows

	isUnscored bool // nothing is compared with it, so only its minimum matters
	isIdle     bool // it scores 0, at the same point in every slot
	cost       float64
	size       int // of its working memory, in numbers
}

// onPole is the score of a choice that is feasible, but infinitely bad.
const onPole = 1e290

// newPiece compiles the case that picks describe. Given nil, it serves any case.
func (b *builder) newPiece(f *factor, picks []int32) *piece {
	p := &piece{scope: f.scope, free: f.free, isShared: picks == nil}
	box := b.openPiece(p, picks)
	fill := func(n *expr.Node) *expr.Node {
		if p.isShared {
			p.inputs = append(p.inputs, n.Inputs()...)
		}
		return substitute(n, func(v int) *expr.Node { return b.standIn(p, v, picks) }).Restrict(box)
	}
	var links []limit
	for _, l := range f.limits {
		l = l.filled(fill)
		if !p.addSimple(l, box) {
			links = append(links, l)
		}
	}
	rows, sums := f.sums()
	for i := range sums {
		sums[i] = fill(sums[i])
	}
	p.inputs = sortedSet(p.inputs)
	b.addScore(p, rows, sums, links, box)
	hasRows := links != nil || p.checks != nil || p.bounds != nil || len(p.when) > 0
	hasScore := slices.ContainsFunc(sums, func(n *expr.Node) bool { return !n.IsZero() })
	varies := slices.ContainsFunc(p.ranges, func(o offer) bool { return !o.isKnown() })
	p.isIdle = !p.isShared && !hasRows && !hasScore && !varies
	return p
}

// openPiece finds where a piece's intervals get their ranges, and returns a box
// that holds those in every slot.
func (b *builder) openPiece(p *piece, picks []int32) expr.Box {
	box := expr.Box{Inputs: b.inputs}
	for _, v := range p.free {
		box.Vars = append(box.Vars, b.vars[v].span)
		p.picked = append(p.picked, slices.Index(p.scope, v))
	}
	if p.isShared {
		return box
	}
	for _, v := range p.scope {
		when := b.vars[v].offers[picks[v]].when
		if len(when) > 0 {
			p.when = append(p.when, when)
		}
	}
	for i, v := range p.free {
		o := b.vars[v].offers[0]
		if p.picked[i] != none {
			o = b.vars[v].offers[picks[v]]
		}
		p.ranges = append(p.ranges, o)
		if o.isKnown() {
			box.Vars[i] = o.at(nil)
		}
	}
	return box
}

// standIn returns what variable v is within a piece.
func (b *builder) standIn(p *piece, v int, picks []int32) *expr.Node {
	place, isFree := slices.BinarySearch(p.free, v)
	if isFree {
		return expr.Variable(place)
	}
	if p.isShared {
		return &expr.Node{Op: expr.Input, Index: len(b.program.Inputs) + v}
	}
	return b.vars[v].offers[picks[v]].value
}

// addSimple takes a row that ties no two intervals together. One that is known
// beforehand narrows the box for good.
func (p *piece) addSimple(l limit, box expr.Box) bool {
	vars := l.expr.Vars()
	switch {
	case len(vars) == 0 && l.alwaysHolds(box):
	case len(vars) == 0:
		p.checks = append(p.checks, l)
	case len(vars) == 1 && l.expr.Degree() == 1:
		p.addBound(newBound(l), box)
	default:
		return false
	}
	return true
}

func (p *piece) addBound(b bound, box expr.Box) {
	isKnown := !p.isShared && p.ranges[b.v].isKnown() && !readsInputs(b.expr)
	if isKnown && b.narrow(box.Vars, make([]float64, len(p.free)), nil) {
		p.ranges[b.v] = offerOf(box.Vars[b.v])
		return
	}
	p.bounds = append(p.bounds, b)
}

// addScore prepares to minimize some weighted rows under the links.
func (b *builder) addScore(p *piece, rows []int, sums []*expr.Node, links []limit, box expr.Box) {
	p.cost = float64(10 * (1 + len(p.checks) + len(p.bounds)))
	if links == nil && len(p.free) > 0 {
		p.formulas = argmin.NewFormulas(sums, rows, box)
	}
	if slices.ContainsFunc(p.formulas, func(f argmin.Formula) bool { return f.IsShifted() }) {
		p.formulas = nil
	}
	if p.formulas != nil {
		for i := range p.formulas {
			p.cost += p.formulas[i].Cost()
		}
		return
	}
	p.rows = rows
	for _, sum := range sums {
		flat := sum.Flatten()
		p.sums = append(p.sums, flat)
		p.cost += float64(5 + len(flat.Linear) + 25*len(flat.Curves))
	}
	p.regions = b.newRegions(divide(len(p.free), termsOfAll(sums, rows), links), box)
	for _, r := range p.regions {
		p.cost += r.cost()
		p.size = max(p.size, r.size())
	}
}
