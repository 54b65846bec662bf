package check

import (
	"cmp"
	"slices"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// explain words a flaw. The checks are sufficient and no more: log(1 + x) <= 1
// fails them, yet is convex. So it never says that a problem is not.
func (c *Checker) explain(flaw *expr.Flaw, row syntax.Span, need Use, where string) *syntax.Error {
	at := cmp.Or(flaw.At.At, row)
	fail := func(cause, fix string) *syntax.Error {
		return c.Errorf(at, "%s %s%s", c.Excerpt(at), cause, where).Fix("%s", fix)
	}
	verdict := [...]string{
		Minimized: "the objective cannot be shown convex",
		Maximized: "the objective cannot be shown concave",
		Bounded:   "the constraint cannot be shown convex",
		Equated:   "an equality with it cannot be shown convex",
	}[need]
	rule := [...]string{
		Minimized: "what is minimized must be convex",
		Maximized: "what is maximized must be concave",
		Bounded:   "write it so that the smaller side is convex, and the larger side concave",
		Equated:   "use <= or >= if one direction is enough",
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
	case need == Equated:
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
func (c *Checker) membersIn(term *expr.Node, places []int) string {
	for _, v := range term.Vars() {
		if places != nil {
			v = places[v]
		}
		if name := c.program.Vars[v].Name; strings.Contains(name, "[") && !strings.Contains(c.Excerpt(term.At), name) {
			return ", with " + strings.TrimPrefix(name, "y.")
		}
	}
	return ""
}

// ratioOfMeans returns a quotient of averages, one of them a mean, that overlaps a span.
func (c *Checker) ratioOfMeans(n *expr.Node, at syntax.Span) *expr.Node {
	isStandIn := func(v int) bool { return c.program.Vars[v].IsStandIn }
	isInverse := func(m *expr.Node) bool { return m.Op == expr.Pow && m.Args[1].Value < 0 && m.HasVars() }
	return n.Find(func(m *expr.Node) bool {
		span := cmp.Or(m.At, at)
		return m.Op == expr.Mul && isInverse(m.Args[1]) && m.Args[0].HasVars() &&
			span.Start < at.End && at.Start < span.End && slices.ContainsFunc(m.Vars(), isStandIn)
	})
}
