package always

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// counts is a part whose listed variables have two values each, off and on, and
// whose rows only count how many of some group are on. One group makes a
// selection, and two layers of groups an assignment.
type counts struct {
	binaries []twoValued // each with its on case in the slot of its own number
	groups   []group
	offs     []float64 // x with every binary off
	costly   []int32   // the binaries whose off case has a slot
	solved   bool      // some case has intervals
	eager    int       // how many binaries list on first
	grid     *grid     // nil for a selection
}

type twoValued struct {
	v       int
	on      float64
	onPick  int32
	offSlot int32
	groups  [2]int32 // on each side of an assignment, or none
}

// group is some binaries, of which between least and most are on.
type group struct {
	members     []int32
	least, most int
	varying     []countRow // narrow that further in each slot
}

// countRow is offset + step·count ≤ 0.
type countRow struct {
	offset *expr.Node
	step   float64
}

// findCounts returns nil if the part is not of that kind. It also returns the rows
// that are left to the factors.
func (c *Chooser) findCounts() (found *counts, own []limit) {
	found = c.findBinaries()
	if found == nil {
		return nil, nil
	}
	numbers := make([]int32, len(c.vars))
	for i, binary := range found.binaries {
		numbers[binary.v] = int32(i)
	}
	groupOf := map[string]int{}
	for _, l := range c.limits {
		scope := c.scopeOf(l.expr.Vars())
		if len(scope) < 2 {
			own = append(own, l)
			continue
		}
		key := scopeKey(scope)
		_, seen := groupOf[key]
		if !seen {
			groupOf[key] = len(found.groups)
			found.groups = append(found.groups, newGroup(scope, numbers))
		}
		for _, side := range l.sides() {
			row, ok := c.asCountRow(side, found, numbers)
			if !ok {
				return nil, nil
			}
			found.groups[groupOf[key]].add(row)
		}
	}
	if slices.ContainsFunc(c.factorsOf(c.terms, own), func(f *factor) bool { return len(f.scope) > 1 }) {
		return nil, nil
	}
	isSelection := len(found.groups) == 1 && len(found.groups[0].members) == len(found.binaries)
	if !isSelection && !found.arrange() {
		return nil, nil
	}
	return found, own
}

// findBinaries numbers the binaries in the order in which ties turn them on. The
// first option wins a tie, with the first variable as the slowest digit: so first
// come those that list on first, and then the others from the last to the first.
func (c *Chooser) findBinaries() *counts {
	var eager, reluctant []twoValued
	offs := make([]float64, len(c.vars))
	for _, d := range c.digits {
		v := &c.vars[d.vars[0]]
		if len(d.vars) > 1 || len(v.offers) != 2 || !v.isPlain() {
			return nil
		}
		first, second := v.offers[0].value.Value, v.offers[1].value.Value
		offs[d.vars[0]] = min(first, second)
		binary := twoValued{v: d.vars[0], on: max(first, second), groups: [2]int32{none, none}}
		if first > second {
			eager = append(eager, binary)
		} else {
			binary.onPick = 1
			reluctant = append(reluctant, binary)
		}
	}
	slices.Reverse(reluctant)
	return &counts{binaries: slices.Concat(eager, reluctant), offs: offs, eager: len(eager)}
}

func newGroup(scope []int, numbers []int32) group {
	g := group{most: len(scope)}
	for _, v := range scope {
		g.members = append(g.members, numbers[v])
	}
	return g
}

// asCountRow matches a row to which each of its binaries adds the same when it is on.
func (c *Chooser) asCountRow(side *expr.Node, found *counts, numbers []int32) (row countRow, ok bool) {
	x := slices.Clone(found.offs)
	steps := map[int]float64{}
	allOff := 0.0
	for _, t := range termsOf(side, 0) {
		vars := t.Node.Vars()
		if len(vars) > 1 || c.vars[vars[0]].free || readsInputs(t.Node) {
			return row, false
		}
		v := vars[0]
		off := float64(t.Coef * t.Node.Eval(found.offs, nil))
		x[v] = found.binaries[numbers[v]].on
		steps[v] += float64(t.Coef*t.Node.Eval(x, nil)) - off
		allOff += lessRounding(off)
	}
	row = countRow{offset: expr.Add(argmin.Offset(side), expr.Number(allOff)), step: steps[side.Vars()[0]]}
	for _, step := range steps {
		if !(math.Abs(step-row.step) < 1e-14*math.Abs(row.step)) {
			return row, false
		}
	}
	return row, true
}

func (g *group) add(row countRow) {
	if readsInputs(row.offset) {
		g.varying = append(g.varying, row)
	} else {
		g.least, g.most = row.narrow(g.least, g.most, nil)
	}
}

func (r countRow) narrow(least, most int, in []float64) (int, int) {
	offset := r.offset.Eval(nil, in) - float64(rounding*sizeOf(r.offset, nil, in))
	edge := -offset / lessRounding(r.step)
	edge = min(max(edge, -1), math.MaxInt32)
	if r.step > 0 {
		return least, min(most, int(math.Floor(edge)))
	}
	return max(least, int(math.Ceil(edge))), most
}

// bounds returns how many members may be on in a slot.
func (g *group) bounds(in []float64) (least, most int) {
	least, most = g.least, g.most
	for _, row := range g.varying {
		least, most = row.narrow(least, most, in)
	}
	return least, most
}

// beatsDiagram reports whether this is the better way. A diagram keeps the rule
// for ties, and is as quick on an assignment that is small or sparse.
func (c *counts) beatsDiagram() bool {
	if c.grid == nil || slices.ContainsFunc(c.groups, func(g group) bool { return g.varying != nil }) {
		return true
	}
	return len(c.binaries) > 16 && c.grid.isMatrix && 3*len(c.binaries) >= len(c.grid.cells)
}

func (b *builder) buildCounts(c *counts, own []limit) {
	b.counts = c
	b.kind = Selection
	if c.grid != nil {
		b.kind = Assignment
	}
	for range c.binaries {
		b.tally.newSlot()
	}
	factorOf := make([]*factor, len(b.vars))
	for _, f := range b.takeCommon(b.factorsOf(b.terms, own)) {
		factorOf[f.scope[0]] = f
	}
	picks := make([]int32, len(b.vars))
	for i := range c.binaries {
		binary := &c.binaries[i]
		binary.offSlot = none
		f := factorOf[binary.v]
		if f == nil {
			continue
		}
		picks[binary.v] = binary.onPick
		b.addCase(f, picks, int32(i))
		picks[binary.v] = 1 - binary.onPick
		binary.offSlot = b.addCase(f, picks, none)
		if binary.offSlot != none {
			c.costly = append(c.costly, int32(i))
		}
		c.solved = c.solved || len(f.free) > 0
	}
}

func (c *counts) cost() float64 {
	n := len(c.binaries)
	switch {
	case c.grid == nil && c.groups[0].most <= 1:
		return float64(n)
	case c.grid == nil:
		return float64(20 * n)
	case c.grid.isMatching:
		return float64(len(c.grid.cells) * (8 + len(c.grid.sides[0])))
	}
	return float64(len(c.groups) * (4*n + len(c.groups)*len(c.groups)))
}
