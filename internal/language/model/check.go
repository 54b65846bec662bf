package model

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// use is the role of a row, which decides the curvature that it needs.
type use uint8

const (
	minimized use = iota
	maximized
	bounded
	equated
)

// check refuses a row that is undefined somewhere, or not convex. It leaves the
// row simplified for the box, which is the form that was found convex.
func (b *builder) check(row *Row, need use) {
	b.heed()
	average, flaw := need.examine(row.Average, b.box)
	if flaw != nil {
		if ratio := b.ratioOfMeans(row.Average, flaw.At.At); ratio != nil {
			panic(b.Errorf(ratio.At, "%s is a ratio of means, which this method cannot optimize", b.Excerpt(ratio.At)).
				Fix("to bound a ratio, multiply it out, as in: mean(a) <= 2 mean(b)"))
		}
		panic(b.explain(flaw, row.At, need, b.membersIn(flaw.At, nil)))
	}
	row.Average = average
	b.checkEachSlot(row.Mean, row.At, need)
}

func (need use) examine(n *expr.Node, box expr.Box) (*expr.Node, *expr.Flaw) {
	if flaw := n.Defined(box); flaw != nil {
		return nil, flaw
	}
	n = n.Restrict(box)
	if need != equated {
		return n, n.Convex(box)
	}
	_, terms := n.Terms()
	for _, t := range terms {
		if t.Node.Degree() > 1 {
			return nil, &expr.Flaw{At: t.Node, Kind: expr.Unproven}
		}
	}
	return n, nil
}

// checkEachSlot refuses a quantity of one slot that is undefined somewhere, or
// not convex once the state and the listed variables are fixed.
func (b *builder) checkEachSlot(n *expr.Node, at syntax.Span, need use) {
	if flaw, where := b.examineEachSlot(n, need); flaw != nil {
		panic(b.explain(flaw, at, need, where))
	}
}

func (b *builder) examineEachSlot(n *expr.Node, need use) (flaw *expr.Flaw, where string) {
	_, parts := b.program.Split([]*expr.Node{n}, false)
	for _, part := range parts {
		b.heed()
		err := part.TooLarge()
		if err != nil && !b.hasAlways() { // always rows may leave few enough options
			b.must(err)
		}
		if flaw, where := b.examinePart(part, need); flaw != nil {
			return flaw, b.membersIn(flaw.At, part.Vars) + where
		}
	}
	return nil, ""
}

func (b *builder) hasAlways() bool {
	return slices.ContainsFunc(b.Constraints, func(c syntax.Constraint) bool { return c.Always })
}

// examinePart tries the cheap proofs first: for all states and options at once,
// then for each option, and only then for each state and option.
func (b *builder) examinePart(part *Part, need use) (flaw *expr.Flaw, where string) {
	n := part.Terms[0]
	flaw = need.examineRoughly(n, b.boxOf(part), part.Intervals() > 0)
	if flaw == nil {
		return nil, ""
	}
	roughly := func(box expr.Box) bool { return need.examineRoughly(n, box, true) == nil }
	if part.MostOffers() <= maxChecked && len(part.Streams) > 0 && b.eachCase(part, States{program: b.program}, roughly) {
		return nil, ""
	}
	states := part.finite()
	if states.Count()*part.MostOffers() > maxChecked {
		return flaw, ""
	}
	b.eachCase(part, states, func(box expr.Box) bool {
		_, flaw = need.examine(n, box)
		return flaw == nil
	})
	if flaw == nil {
		return nil, ""
	}
	return flaw, states.Describe(b.state)
}

// examineRoughly allows no pole, because a single state may pin a variable to it.
func (need use) examineRoughly(n *expr.Node, box expr.Box, mustBend bool) *expr.Flaw {
	flaw := n.Defined(box)
	if flaw == nil && mustBend {
		_, flaw = need.examine(n, box)
	}
	if flaw == nil && !(n.Range(box).Size() <= expr.Huge) {
		return &expr.Flaw{At: n, Kind: expr.Overflow}
	}
	return flaw
}

// boxOf is part.Box, but shares the ranges of the inputs.
func (b *builder) boxOf(part *Part) expr.Box {
	box := expr.Box{Inputs: b.box.Inputs}
	for _, v := range part.Vars {
		box.Vars = append(box.Vars, b.box.Vars[v])
	}
	return box
}

// eachCase calls passes with a box for each of the states and each offer, until
// one fails. Other inputs keep their ranges. The last state stays loaded.
func (b *builder) eachCase(part *Part, states States, passes func(expr.Box) bool) bool {
	box := b.boxOf(part)
	known := knowledge{in: b.state}
	if len(states.Streams) < len(part.Streams) {
		known.ranges = box.Inputs
	}
	for input := range part.EachInput {
		b.state[input] = box.Inputs[input].Lo
	}
	defer func() {
		for input := range states.EachInput {
			box.Inputs[input] = b.program.Inputs[input].Range
		}
	}()
	passed := true
	for state := 0; passed && state < int(states.Count()); state++ {
		states.Load(state, b.state)
		for input := range states.EachInput {
			box.Inputs[input] = expr.Point(b.state[input])
		}
		part.offersFrom(0, known, box.Vars, func() {
			b.tick()
			passed = passed && passes(box)
		})
	}
	return passed
}

// maxTightened bounds the cases that are gone through for a range.
const maxTightened = 10_000

// rangeOf encloses a quantity of one slot, case by case where the cases are few.
func (b *builder) rangeOf(n *expr.Node) expr.Interval {
	constants, parts := b.program.Split([]*expr.Node{n}, false)
	total := expr.Point(constants[0])
	for _, part := range parts {
		r := part.Terms[0].Range(b.boxOf(part))
		if states := part.finite(); states.Count()*part.MostOffers() <= maxTightened {
			r = expr.Empty
			b.eachCase(part, states, func(box expr.Box) bool {
				r = r.Hull(part.Terms[0].Range(box))
				return true
			})
		}
		total = total.Plus(r)
	}
	return total
}
