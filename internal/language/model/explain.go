package model

import (
	"cmp"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// explain words a flaw. The checks are sufficient and no more: log(1 + x) <= 1
// fails them, yet is convex. So it never says that a problem is not.
func (b *builder) explain(flaw *expr.Flaw, row syntax.Span, need use, where string) *syntax.Error {
	at := cmp.Or(flaw.At.At, row)
	fail := func(cause, fix string) *syntax.Error {
		return b.Errorf(at, "%s %s%s", b.Excerpt(at), cause, where).Fix("%s", fix)
	}
	verdict := [...]string{
		minimized: "the objective cannot be shown convex",
		maximized: "the objective cannot be shown concave",
		bounded:   "the constraint cannot be shown convex",
		equated:   "an equality with it cannot be shown convex",
	}[need]
	rule := [...]string{
		minimized: "what is minimized must be convex",
		maximized: "what is maximized must be concave",
		bounded:   "write it so that the smaller side is convex, and the larger side concave",
		equated:   "use <= or >= if one direction is enough",
	}[need]
	switch {
	case flaw.Kind == expr.NegativeLog:
		return fail("takes the log of what can be negative", "narrow the bounds, or shift it as in log(1 + x)")
	case flaw.Kind == expr.NegativeRoot:
		return fail("takes a root or power of what can be negative", "narrow the bounds")
	case flaw.Kind == expr.Pole:
		return fail("divides by what can be zero", "keep the divisor on one side of zero")
	case flaw.Kind == expr.Steep:
		return fail("can be infinite or beyond 1e100 as its divisor nears zero", "give the divisor a lower bound further from 0, as in [0.01, 1]")
	case flaw.Kind == expr.Overflow:
		return fail("can be infinite or beyond 1e100", "narrow the bounds, or drop the option that makes it so")
	case need == equated:
		return fail("is not affine, so "+verdict, rule)
	case flaw.Kind == expr.BendsWrongWay:
		return fail("bends the wrong way, so "+verdict, rule)
	case flaw.Kind == expr.Indefinite:
		return fail("makes the quadratic indefinite, so "+verdict, "a cross term must be outweighed by the squares of its variables; "+rule)
	case flaw.Kind == expr.Product:
		return fail("multiplies or divides variables, so "+verdict, rule)
	}
	return fail("follows none of the rules within its bounds, so "+verdict, rule)
}

// membersIn names a member that a flawed term holds, since its text shows only the
// family. places renumbers the term's variables, unless it is nil.
func (b *builder) membersIn(term *expr.Node, places []int) string {
	for _, v := range term.Vars() {
		if places != nil {
			v = places[v]
		}
		if name := b.program.Vars[v].Name; strings.Contains(name, "[") && !strings.Contains(b.Excerpt(term.At), name) {
			return ", with " + strings.TrimPrefix(name, "y.")
		}
	}
	return ""
}
