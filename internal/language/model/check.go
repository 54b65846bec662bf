package model

import (
	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// maxChecked bounds the states and options that are checked one by one.
const maxChecked = 2_000_000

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
func (b *builder) check(row *Row, box expr.Box, need use) {
	average, flaw := need.examine(row.Average, box)
	if flaw != nil {
		panic(b.explain(flaw, row, need, ""))
	}
	row.Average = average
	_, parts := b.program.Split([]*expr.Node{row.Mean}, false)
	for _, part := range parts {
		if err := part.TooLarge(); err != nil {
			panic(err)
		}
		if flaw, where := need.examinePart(part); flaw != nil {
			panic(b.explain(flaw, row, need, where))
		}
	}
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

// examinePart checks what stands inside mean(). There only intervals need
// convexity, so what fails as a whole is checked again for each state and option.
func (need use) examinePart(part *Part) (flaw *expr.Flaw, where string) {
	n, box := part.Terms[0], part.Box()
	if flaw = n.Defined(box); flaw == nil && part.Intervals() > 0 {
		_, flaw = need.examine(n, box)
	}
	if flaw == nil && n.Range(box).Size() <= expr.Huge {
		return nil, ""
	}
	if part.Count()*part.MostOffers() > maxChecked {
		if flaw == nil {
			flaw = &expr.Flaw{At: n, Kind: expr.Overflow}
		}
		return flaw, ""
	}
	flaw = nil
	in := make([]float64, len(part.program.Inputs))
	for state := 0; state < int(part.Count()) && flaw == nil; state++ {
		part.Load(state, in)
		part.Pin(box, in)
		part.Offers(in, box.Vars, func() {
			if flaw == nil {
				_, flaw = need.examine(n, box)
			}
		})
	}
	return flaw, part.Describe(in)
}

func (b *builder) explain(flaw *expr.Flaw, row *Row, need use, where string) *syntax.Error {
	at := flaw.At.At
	if at == (syntax.Span{}) {
		at = row.At
	}
	fail := func(cause, fix string) *syntax.Error {
		return b.Errorf(at, "%s %s%s", b.Excerpt(at), cause, where).Fix("%s", fix)
	}
	rule := [...]string{
		minimized: "what is minimized must be convex",
		maximized: "what is maximized must be concave",
		bounded:   "the smaller side of a constraint must be convex, and the larger side concave",
	}
	switch {
	case flaw.Kind == expr.NegativeLog:
		return fail("takes the log of what can be negative", "narrow the bounds, or shift it as in log(1 + x)")
	case flaw.Kind == expr.NegativeRoot:
		return fail("takes a root or power of what can be negative", "narrow the bounds")
	case flaw.Kind == expr.Pole:
		return fail("divides by what can be zero", "keep the divisor on one side of zero")
	case flaw.Kind == expr.Overflow:
		return fail("can be infinite or beyond 1e100", "narrow the bounds, or drop the option that makes it so")
	case need == equated:
		return fail("is not affine, so an equality with it is not convex", "use <= or >= if one direction is enough")
	case flaw.Kind == expr.BendsWrongWay && need == maximized:
		return fail("bends the wrong way: the objective is not concave", rule[need])
	case flaw.Kind == expr.BendsWrongWay:
		return fail("bends the wrong way, so the problem is not convex", rule[need])
	case flaw.Kind == expr.Indefinite:
		return fail("makes the quadratic indefinite, so the problem is not convex", "a cross term must be outweighed by the squares of its variables; "+rule[need])
	case flaw.Kind == expr.Product:
		return fail("multiplies or divides variables, and cannot be shown to be convex", rule[need])
	}
	return fail("cannot be shown to keep the problem convex within the bounds", rule[need])
}
