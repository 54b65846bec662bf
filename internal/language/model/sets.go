package model

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// Set offers Vars their joint Options, or one variable an interval.
type Set struct {
	Vars    []int
	Options [][]*expr.Node
	Lo, Hi  *expr.Node
	When    Condition
}

// Condition picks out random states: any of its alternatives, each of which
// must hold as a whole. An empty one always holds.
type Condition [][]comparison

type comparison struct {
	left, right *expr.Node
	op          string
}

// Holds reports whether the state in is one of them.
func (c Condition) Holds(in []float64) bool {
	fails := func(t comparison) bool { return !relates(t.left.Eval(nil, in), t.op, t.right.Eval(nil, in)) }
	return len(c) == 0 || slices.ContainsFunc(c, func(all []comparison) bool { return !slices.ContainsFunc(all, fails) })
}

func relates(a float64, op string, b float64) bool {
	if math.Abs(a-b) <= 1e-12*math.Abs(a) { // so that 0.1 + 0.2 == 0.3
		return op == "=" || op == "<=" || op == ">="
	}
	return op == "!=" || a < b && op[0] == '<' || a > b && op[0] == '>'
}

// Inputs lists the random inputs that it reads, some more than once.
func (c Condition) Inputs() (all []int) {
	for _, t := range slices.Concat(c...) {
		all = append(all, t.left.Inputs()...)
		all = append(all, t.right.Inputs()...)
	}
	return all
}

// inputs lists the random inputs that the set depends on, some more than once.
func (s Set) inputs() []int {
	all := s.When.Inputs()
	if s.Options == nil {
		return slices.Concat(all, s.Lo.Inputs(), s.Hi.Inputs())
	}
	for _, option := range s.Options {
		for _, value := range option {
			all = append(all, value.Inputs()...)
		}
	}
	return all
}

// knowledge is what is known of the inputs: their values in one state or, if
// there are ranges, only those.
type knowledge struct {
	in     []float64
	ranges []expr.Interval
}

func (k knowledge) rangeOf(n *expr.Node) expr.Interval {
	if k.ranges == nil {
		return expr.Point(n.Eval(nil, k.in))
	}
	return n.Range(expr.Box{Inputs: k.ranges})
}

// mayApply reports whether the set applies, or may for all that is known.
func (k knowledge) mayApply(s *Set) bool {
	isOpen := func(input int) bool { return k.ranges[input].Width() > 0 }
	return k.ranges != nil && slices.ContainsFunc(s.When.Inputs(), isOpen) || s.When.Holds(k.in)
}

// span returns the range of the set's i-th variable.
func (k knowledge) span(s *Set, i int) expr.Interval {
	if s.Options == nil {
		return expr.Interval{Lo: k.rangeOf(s.Lo).Lo, Hi: k.rangeOf(s.Hi).Hi}
	}
	r := expr.Empty
	for _, option := range s.Options {
		r = r.Hull(k.rangeOf(option[i]))
	}
	return r
}
