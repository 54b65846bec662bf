package always

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// lister builds a diagram depth first. A branch is cut as soon as a row cannot
// hold, and branches that leave the same problem behind are followed only once.
type lister struct {
	*builder
	d      *diagram
	layers []layer
	picks  []int32
	box    expr.Box // with the picks so far

	// Each side of a row has a running sum, which is −∞ once it is sure to hold.
	sums    []float64
	sumIDs  []int32
	idOfSum map[float64]int32
	undo    []savedSum

	byState, byEdges map[string]int32 // nodes
	bundleOf         map[string]int32
	pending          []edge
}

type savedSum struct {
	sum float64
	id  int32
}

// buildListed compiles any listed set. With regroup, digits that are tied closely
// become neighbours, which can make a diagram far smaller.
func (b *builder) buildListed(regroup bool) {
	var fixed, varying []limit
	for _, l := range b.limits {
		if b.isFixed(l) {
			fixed = append(fixed, l)
		} else {
			varying = append(varying, l)
		}
	}
	local, wide := b.sortOut(b.terms, varying)
	terms := b.terms
	b.kind = Listed
	if wide != nil {
		b.kind = Mixture
		b.mixture = b.newMixture(wide)
		terms = slices.Concat(terms, b.mixture.terms())
	}
	factors := b.takeCommon(b.factorsOf(terms, local))
	b.diagram = &diagram{layers: b.orderDigits(factors, fixed, regroup), nodes: []span{{}}}
	b.newLister(factors, slices.Concat(fixed, wide)).list()
	if wide != nil {
		b.checkMixture()
	}
}

func (b *builder) newLister(factors []*factor, limits []limit) *lister {
	l := &lister{
		builder: b, d: b.diagram, picks: make([]int32, len(b.vars)),
		box:     expr.Box{Vars: slices.Clone(b.inputs[len(b.program.Inputs):]), Inputs: b.inputs},
		idOfSum: map[float64]int32{}, byState: map[string]int32{}, byEdges: map[string]int32{}, bundleOf: map[string]int32{},
	}
	l.plan(factors, limits)
	l.sumIDs = make([]int32, len(l.sums))
	return l
}

func (l *lister) list() {
	d := l.d
	d.root = l.visit(0)
	// Bundles were numbered downward, because the tally was still growing.
	d.first = int32(len(l.tally.heads))
	for i := range d.edges {
		if d.edges[i].slot < 0 {
			d.edges[i].slot = d.first - 1 - d.edges[i].slot
		}
	}
}

// visit returns the node for the options from a layer on, or none if there are none.
func (l *lister) visit(depth int) int32 {
	if depth == len(l.layers) {
		return 0
	}
	l.writeState(depth)
	known, seen := l.byState[string(l.key)]
	if seen {
		return known
	}
	state := string(l.key)
	layer := &l.layers[depth]
	start := len(l.pending)
	for option := range layer.digit.options {
		l.spend(20 + len(layer.digit.vars))
		l.take(layer.digit, option)
		child := int32(none)
		if l.advance(layer) {
			child = l.visit(depth + 1)
		}
		l.retreat(layer)
		if child != none {
			l.pending = append(l.pending, edge{child, l.slotOfEdge(layer), int32(option)})
		}
	}
	node := l.nodeOf(l.pending[start:])
	l.pending = l.pending[:start]
	l.byState[state] = node
	return node
}

// writeState spells out in l.key all that the layers from depth on depend on.
func (l *lister) writeState(depth int) {
	layer := &l.layers[depth]
	l.key = appendKey(l.key[:0], int32(depth))
	for _, side := range layer.openSides {
		l.key = appendKey(l.key, l.sumIDs[side])
	}
	for i, v := range layer.openVars {
		if l.picks[v] != 0 {
			l.key = appendKey(l.key, int32(i), l.picks[v])
		}
	}
	l.spend(20 + len(l.key) + len(layer.openVars)/8)
}

func (l *lister) take(d *digit, option int) {
	d.take(option, l.picks)
	for _, v := range d.vars {
		l.box.Vars[v] = l.vars[v].span
		value := l.vars[v].offers[l.picks[v]].value
		if value != nil && value.Op == expr.Const {
			l.box.Vars[v] = expr.Point(value.Value)
		}
	}
}

// advance adds a layer's terms to the running sums, and reports whether every
// row can still hold.
func (l *lister) advance(layer *layer) (canHold bool) {
	canHold = true
	for _, step := range layer.steps {
		sum := l.sums[step.side]
		l.undo = append(l.undo, savedSum{sum, l.sumIDs[step.side]})
		for _, t := range step.terms {
			sum += lessRounding(rangeOf(t, l.box).Lo)
		}
		l.spend(4 * len(step.terms))
		canHold = canHold && !(sum+step.rest.Lo > 0)
		if !(sum+step.rest.Hi > 0) {
			sum = math.Inf(-1)
		}
		id, seen := l.idOfSum[sum]
		if !seen {
			id = int32(len(l.idOfSum))
			l.idOfSum[sum] = id
			l.spend(20)
		}
		l.sums[step.side], l.sumIDs[step.side] = sum, id
	}
	return canHold
}

func (l *lister) retreat(layer *layer) {
	start := len(l.undo) - len(layer.steps)
	for i, saved := range l.undo[start:] {
		side := layer.steps[i].side
		l.sums[side], l.sumIDs[side] = saved.sum, saved.id
	}
	l.undo = l.undo[:start]
}

// slotOfEdge returns the slot that sums the factors which a layer completes.
func (l *lister) slotOfEdge(layer *layer) int32 {
	var slots []int32
	for _, f := range layer.factors {
		slot := l.slotOf(f, l.picks)
		if slot != none {
			slots = append(slots, slot)
		}
	}
	if len(slots) == 1 {
		return slots[0]
	}
	l.key = appendKey(l.key[:0], slots...)
	slot, seen := l.bundleOf[string(l.key)]
	if !seen {
		l.d.bundles = append(l.d.bundles, slots)
		slot = -int32(len(l.d.bundles))
		l.bundleOf[string(l.key)] = slot
	}
	l.spend(4 * len(layer.factors))
	return slot
}

// nodeOf returns the node with these edges, which is new only if none has them.
func (l *lister) nodeOf(edges []edge) int32 {
	if len(edges) == 0 {
		return none
	}
	l.key = l.key[:0]
	for _, e := range edges {
		l.key = appendKey(l.key, e.child, e.slot, e.option)
	}
	node, seen := l.byEdges[string(l.key)]
	if !seen {
		d := l.d
		node = int32(len(d.nodes))
		d.nodes = append(d.nodes, span{int32(len(d.edges)), int32(len(d.edges) + len(edges))})
		d.edges = append(d.edges, edges...)
		l.byEdges[string(l.key)] = node
	}
	return node
}
