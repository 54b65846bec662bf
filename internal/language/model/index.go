package model

import (
	"math"
	"slices"
	"strconv"

	"driftscope/internal/language/syntax"
)

// indexSet is the values of an index: count whole numbers from first, or a list.
type indexSet struct {
	declared     *syntax.Index
	first, count int
	listed       []value
	known        bool // it has been worked out
	active       bool // it is being worked out
}

// value is what an index or a subscript stands for. A named member counts from 1.
type value struct {
	number int
	label  string
	set    *indexSet // of a named member
}

func (v value) String() string {
	if v.label != "" {
		return v.label
	}
	return strconv.Itoa(v.number)
}

// binding gives an index a value.
type binding struct {
	index string
	value
}

func (s *indexSet) at(place int) value {
	if s.listed != nil {
		return s.listed[place]
	}
	return value{number: s.first + place}
}

// isSized reports whether a param decides how many values there are.
func (s *indexSet) isSized() bool { return s.declared.Labels == nil && len(s.declared.Mentions) > 0 }

// newIndexSet lists named members at once. Numbers wait for the params that they need.
func (b *builder) newIndexSet(declared *syntax.Index) *indexSet {
	set := &indexSet{declared: declared, count: len(declared.Labels), known: declared.Labels != nil}
	for i, label := range declared.Labels {
		others := b.labels[label.Text]
		if len(others) > 0 && others[len(others)-1].set == set {
			panic(b.Errorf(label.At, "%s is listed twice", label.Text))
		}
		member := value{number: i + 1, label: label.Text, set: set}
		set.listed = append(set.listed, member)
		b.labels[label.Text] = append(others, member)
	}
	return set
}

// valuesOf returns the set of an index, which is worked out when it is first needed.
func (b *builder) valuesOf(index string) *indexSet {
	set := b.names.families[index].set
	declared := set.declared
	if set.known {
		return set
	}
	if set.active {
		panic(b.Errorf(declared.Body, "the index %s is defined by itself", index))
	}
	set.active = true
	outer := b.place
	b.place = place{node: Everyone, visible: paramName, sizing: true}
	if declared.Values == nil {
		set.first = b.wholeNumber(declared.First, "an index's end")
		set.count = max(b.wholeNumber(declared.Last, "an index's end")-set.first+1, 0)
	} else {
		set.listed = b.listValues(declared.Values)
		set.count = len(set.listed)
	}
	b.place = outer
	set.known = true
	return set
}

func (b *builder) listValues(written []*syntax.Expr) (values []value) {
	seen := map[int]bool{}
	for _, e := range written {
		number := b.wholeNumber(e, "an index's value")
		if seen[number] {
			panic(b.Errorf(e.At, "%d is listed twice", number))
		}
		seen[number] = true
		values = append(values, value{number: number})
	}
	return values
}

// checkIndices works out the indices that no param has needed.
func (b *builder) checkIndices() {
	for i := range b.Indices {
		declared := &b.Indices[i]
		b.valuesOf(declared.Names[0].Text)
		b.record(IndexStatement, &declared.Statement, nil, plainMembers(declared.Names)...)
	}
}

func plainMembers(names []syntax.Name) (members []syntax.Member) {
	for _, name := range names {
		members = append(members, syntax.Member{Name: name})
	}
	return members
}

func (b *builder) wholeNumber(e *syntax.Expr, what string) int {
	outer := b.counting
	b.counting = true
	number := b.number(e)
	b.counting = outer
	whole := math.Round(number)
	switch {
	case math.Abs(number-whole) > 1e-9:
		panic(b.Errorf(e.At, "%s must be a whole number, but %s is %g", what, b.Excerpt(e.At), number))
	case math.Abs(whole) > maxIndex:
		panic(b.Errorf(e.At, "%s is %g, beyond the limit of 1e9 for %s", b.Excerpt(e.At), number, what))
	}
	return int(whole)
}

func (b *builder) boundValue(index string) (value, bool) {
	for _, bound := range slices.Backward(b.bound) {
		if bound.index == index {
			return bound.value, true
		}
	}
	return value{}, false
}

// valueNamed returns the value of a bare index or named member.
func (b *builder) valueNamed(e *syntax.Expr) (value, bool) {
	if e.Kind != syntax.Reference || e.Args != nil {
		return value{}, false
	}
	if v, isBound := b.boundValue(e.Name); isBound {
		return v, true
	}
	if members := b.labels[e.Name]; members != nil {
		return members[0], true
	}
	return value{}, false
}

// labelNumber returns what a named member counts as in arithmetic.
func (b *builder) labelNumber(e *syntax.Expr) int {
	members := b.labels[e.Name]
	for _, other := range members {
		if other.number != members[0].number {
			panic(b.Errorf(e.At, "%s counts as %d in one index and as %d in another", e.Name, members[0].number, other.number).Fix("write the number"))
		}
	}
	return members[0].number
}

// holds judges a condition on indices from left to right, as far as it must, so
// that "i > 1 and w[i - 1] > 0" is safe.
func (b *builder) holds(condition syntax.Condition) bool {
	outer := b.place
	b.testing = true
	b.visible = paramName
	fails := func(c syntax.Comparison) bool { return !b.compares(c) }
	held := slices.ContainsFunc(condition, func(all []syntax.Comparison) bool { return !slices.ContainsFunc(all, fails) })
	b.place = outer
	return held
}

func (b *builder) compares(c syntax.Comparison) bool {
	left, _ := b.valueNamed(c.Left)
	right, _ := b.valueNamed(c.Right)
	if left.label != "" && right.label != "" && (c.Op == "=" || c.Op == "!=") {
		return (left.label == right.label) == (c.Op == "=")
	}
	return relates(b.numberBeside(c.Left, right), c.Op, b.numberBeside(c.Right, left))
}

// numberBeside counts a named member within the index that it is compared with.
func (b *builder) numberBeside(e *syntax.Expr, other value) float64 {
	if v, _ := b.valueNamed(e); v.label != "" {
		for _, member := range b.labels[v.label] {
			if member.set == other.set {
				return float64(member.number)
			}
		}
	}
	return b.number(e)
}
