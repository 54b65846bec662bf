package model

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// letMember is a named expression. It is read anew wherever it is used, so that
// it means there just what its text would.
type letMember struct {
	declared *syntax.Let
	bound    []binding
	constant *expr.Node // its value, once that has proved to be a number
	used     bool
	active   bool // it is being read
}

// listLet makes the members of a let, when it is first used.
func (b *builder) listLet(f *family) {
	statements := f.pending
	f.pending = nil
	outer := b.place
	repeats := b.repeats
	b.place = place{node: Everyone, visible: paramName}
	b.repeats = 0
	for _, let := range statements {
		b.repeat(&let.Statement, b.letQuota(), []syntax.Member{let.Name}, func() {
			b.define(let.Name, len(b.lets))
			b.lets = append(b.lets, letMember{declared: let, bound: slices.Clone(b.bound)})
		})
	}
	b.place = outer
	b.repeats = repeats
}

func (b *builder) expandLet(place int, name string, at syntax.Span) *expr.Node {
	let := b.lets[place]
	switch {
	case let.constant != nil:
		return let.constant
	case let.active:
		panic(b.Errorf(at, "%s is defined by itself", name).Fix("what carries over from slot to slot is a queue or a store"))
	case b.letDepth >= maxLetDepth:
		panic(b.Errorf(at, "lets are nested more than the limit of 1,000 deep").Fix("write a running total as sum(x[j] for j if j <= i)"))
	}
	outer := b.bound
	repeats := b.repeats
	b.bound = slices.Clone(let.bound)
	b.repeats = 0 // a constant is worked out only once
	b.letDepth++
	b.lets[place].active = true
	n := b.resolve(let.declared.Value)
	b.lets[place].active = false
	b.lets[place].used = true
	b.letDepth--
	b.repeats = repeats
	b.bound = outer
	if n.Op == expr.Const {
		b.lets[place].constant = n
	}
	return n
}

// checkLets finds the mistakes in lets that nothing uses.
func (b *builder) checkLets() {
	b.idle = true
	for i := range b.Lets {
		let := &b.Lets[i]
		b.listLet(b.names.families[let.Name.Text])
		b.record(LetStatement, &let.Statement, nil, let.Name).expression = let.Value
	}
	checked := map[*syntax.Let]bool{}
	for place, let := range b.lets {
		if !let.used && !checked[let.declared] {
			b.expandLet(place, let.declared.Name.Text, let.declared.At)
		}
		checked[let.declared] = true
	}
	b.idle = false
}
