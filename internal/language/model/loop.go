package model

import (
	"slices"

	"driftscope/internal/language/syntax"
)

// loop is the combinations of some indices' values that a condition keeps. The
// last index varies fastest. With no indices there is one combination.
type loop struct {
	indices []string
	sets    []*indexSet
	total   float64 // before the condition
	kept    []int32 // nil without a condition
}

func (l *loop) count() float64 {
	if l.kept == nil {
		return l.total
	}
	return float64(len(l.kept))
}

// plan counts a loop without building anything.
func (b *builder) plan(indices []string, condition syntax.Condition, at syntax.Span) *loop {
	l := &loop{indices: indices, total: 1}
	for _, index := range indices {
		set := b.valuesOf(index)
		l.sets = append(l.sets, set)
		l.total = min(l.total*float64(set.count), 1e100)
	}
	if condition == nil {
		return l
	}
	b.step(l.total, at)
	kept := []int32{}
	for combination := range int(l.total) {
		b.bind(l, combination)
		if b.holds(condition) {
			kept = append(kept, int32(combination))
		}
		b.unbind(l)
	}
	l.kept = kept
	return l
}

// run calls visit with the indices bound to each combination.
func (b *builder) run(l *loop, at syntax.Span, visit func()) {
	outer := b.repeats
	b.repeats = max(outer, 1) * l.count()
	if l.kept == nil && b.repeats > maxTerms && !b.testing {
		panic(b.tooManyTerms(at))
	}
	b.step(l.count(), at)
	for i := range int(l.count()) {
		combination := i
		if l.kept != nil {
			combination = int(l.kept[i])
		}
		b.bind(l, combination)
		visit()
		b.unbind(l)
	}
	b.repeats = outer
}

func (b *builder) bind(l *loop, combination int) {
	b.tick()
	start := len(b.bound)
	b.bound = append(b.bound, make([]binding, len(l.indices))...)
	for i, set := range slices.Backward(l.sets) {
		b.bound[start+i] = binding{l.indices[i], set.at(combination % set.count)}
		combination /= set.count
	}
}

func (b *builder) unbind(l *loop) { b.bound = b.bound[:len(b.bound)-len(l.indices)] }

// planFor counts the repeats of a statement that declares some names: one for
// each combination of its free indices, in order of first mention.
func (b *builder) planFor(s *syntax.Statement, q quota, names ...syntax.Member) *loop {
	var free []string
	for _, name := range names {
		free = b.appendFree(free, name.Mentions)
	}
	free = b.appendFree(free, s.Mentions)
	l := b.plan(free, s.If, s.At)
	if free != nil {
		b.reserve(q, l.count()*float64(max(len(names), 1)), s.At)
	}
	return l
}

func (b *builder) appendFree(free, mentions []string) []string {
	for _, name := range mentions {
		if !b.names.is(name, indexName) || slices.Contains(free, name) {
			continue
		}
		if _, isBound := b.boundValue(name); !isBound {
			free = append(free, name)
		}
	}
	return free
}

// repeat calls visit for each combination of a statement's free indices.
func (b *builder) repeat(s *syntax.Statement, q quota, names []syntax.Member, visit func()) {
	b.run(b.planFor(s, q, names...), s.At, visit)
}

// inNodes calls visit in each member of the node that a statement stands in.
func (b *builder) inNodes(s *syntax.Statement, visit func()) {
	if s.Node == syntax.Outside {
		visit()
		return
	}
	outer := b.place
	for _, member := range b.members[s.Node] {
		b.node = member.node
		b.bound = slices.Clone(member.bound)
		visit()
	}
	b.place = outer
}

// loopOver returns the loop of a call such as sum(x[i] for i).
func (b *builder) loopOver(call *syntax.Expr) *loop {
	var indices []string
	for _, index := range call.For.Indices {
		switch {
		case !b.names.is(index.Text, indexName):
			panic(b.Errorf(index.At, "%s is not an index", index.Text).Fix("declare one, as in: index i in 1..10"))
		case slices.Contains(indices, index.Text):
			panic(b.Errorf(index.At, "%s is listed twice", index.Text))
		}
		indices = append(indices, index.Text)
	}
	return b.plan(indices, call.For.If, call.At)
}
