package model

import (
	"cmp"
	"slices"
	"strings"

	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// kind is what a name stands for. Each may be used in declaring the later ones.
type kind uint8

const (
	indexName kind = iota
	letName
	paramName
	inputName
	variableName
	levelName
	nodeName
)

// namespace holds declared names. A name without subscripts is a family of one.
type namespace struct {
	families map[string]*family
	order    []string       // of the families
	places   map[string]int // of each member, in the list of its kind
}

type family struct {
	kind        kind
	arity       int
	axes        []*indexSet // for each subscript its named members, or nil for numbers
	first, last string      // members, for messages

	set      *indexSet     // of an index
	pending  []*syntax.Let // the statements of a let, until it is first used
	mentions [][]string    // what the statements of a param or a let read
	isSized  bool          // a param decides which members it has
	isWhole  bool          // it counts something
}

func (n *namespace) is(name string, k kind) bool {
	f := n.families[name]
	return f != nil && f.kind == k
}

// declareNames gives every name its kind, before any has a value.
func (b *builder) declareNames() {
	b.labels = map[string][]value{}
	for i := range b.Indices {
		set := b.newIndexSet(&b.Indices[i])
		for _, name := range plainMembers(b.Indices[i].Names) {
			if b.names.families[name.Text] != nil {
				panic(b.alreadyDeclared(name.Text, name.At))
			}
			b.declare(name, indexName).set = set
		}
	}
	for _, param := range b.Params {
		if slices.Contains(setting.Names(), param.Name.Text) && param.Name.Subscripts == nil {
			panic(b.Errorf(param.Name.At, "%s is the name of a setting", param.Name.Text).Fix("choose another name, or write: set %s = ...", param.Name.Text))
		}
		f := b.declare(param.Name, paramName)
		f.mentions = append(f.mentions, param.Mentions)
	}
	for _, r := range b.Randoms {
		for _, name := range r.Names {
			b.declare(name, inputName)
		}
	}
	for _, v := range b.Vars {
		for _, name := range v.Names {
			b.declare(name, variableName)
		}
	}
	for _, c := range b.Constraints {
		if c.Backlog != nil {
			b.declare(c.Name, levelName)
		}
	}
	for i, let := range b.Lets {
		f := b.declare(let.Name, letName)
		f.pending = append(f.pending, &b.Lets[i])
		f.mentions = append(f.mentions, let.Mentions)
	}
}

func (b *builder) declare(name syntax.Member, k kind) *family {
	if f, isFunction := functions[strings.ToLower(name.Text)]; isFunction && !f.yields {
		panic(b.Errorf(name.At, "%s is the name of a function", name.Text).Fix("choose another name"))
	}
	return b.declareIn(&b.names, name, k)
}

func (b *builder) declareIn(n *namespace, name syntax.Member, k kind) *family {
	if n.families == nil {
		n.families = map[string]*family{}
		n.places = map[string]int{}
	}
	f := n.families[name.Text]
	switch {
	case f == nil:
		f = &family{kind: k, arity: len(name.Subscripts)}
		n.families[name.Text] = f
		n.order = append(n.order, name.Text)
	case f.kind != k:
		panic(b.alreadyDeclared(name.Text, name.At))
	case f.arity != len(name.Subscripts):
		panic(b.Errorf(name.At, "%s is already declared, with %s", name.Text, format.Of(f.arity, "subscript")).Fix("choose another name"))
	}
	return f
}

func (b *builder) alreadyDeclared(name string, at syntax.Span) *syntax.Error {
	err := b.Errorf(at, "%s is already declared", name)
	if len(b.bound) > 0 {
		return err.Fix("%s", b.repeatFix(name))
	}
	return err.Fix("give each index, param, let, input, variable and queue its own name, in all nodes")
}

// repeatFix explains why a statement with indices made one name twice.
func (b *builder) repeatFix(name string) string {
	var indices []string
	for _, bound := range b.bound {
		indices = append(indices, bound.index)
	}
	bare, subscripts := SplitName(name)
	list := strings.Join(indices, ", ")
	if len(subscripts) >= len(indices) {
		return "keep the statements of a family apart with if"
	}
	return "this statement repeats for each " + list + ": name it " + bare + "[" + list + "], or add up over the index with sum"
}

// newMember returns the name that a declaration makes for the present values of its indices.
func (b *builder) newMember(n *namespace, name syntax.Member) string {
	f := n.families[name.Text]
	if f.axes == nil {
		for _, subscript := range name.Subscripts {
			v, _ := b.valueNamed(subscript)
			f.axes = append(f.axes, v.set)
		}
	}
	member := b.memberName(name.Text, f.axes, name.Subscripts)
	f.first = cmp.Or(f.first, member)
	f.last = member
	return member
}

// define makes a member that must be new, and gives it a place.
func (b *builder) define(name syntax.Member, place int) string {
	member := b.newMember(&b.names, name)
	if _, taken := b.names.places[member]; taken {
		panic(b.alreadyDeclared(member, name.At))
	}
	b.names.places[member] = place
	return member
}

// memberName spells a member, as in q[1,west].
func (b *builder) memberName(bare string, axes []*indexSet, subscripts []*syntax.Expr) string {
	if len(subscripts) == 0 {
		return bare
	}
	values := make([]string, len(subscripts))
	for i, e := range subscripts {
		var axis *indexSet
		if i < len(axes) {
			axis = axes[i]
		}
		values[i] = b.subscript(e, axis).String()
	}
	return bare + "[" + strings.Join(values, ",") + "]"
}

// subscript reads e along an axis of named members, or with nil of numbers.
func (b *builder) subscript(e *syntax.Expr, axis *indexSet) value {
	v, isNamed := b.valueNamed(e)
	if isNamed && (v.label != "") == (axis != nil) {
		return v
	}
	outer := b.visible
	b.visible = paramName
	number := b.wholeNumber(e, "a subscript")
	b.visible = outer
	if axis != nil && 1 <= number && number <= axis.count {
		return axis.at(number - 1)
	}
	return value{number: number}
}

// find returns the name and the place of the member that subscripts pick.
func (b *builder) find(n *namespace, bare string, subscripts []*syntax.Expr, at syntax.Span) (string, int) {
	f := n.families[bare]
	if len(subscripts) != f.arity {
		panic(b.wrongArity(bare, f, len(subscripts), at))
	}
	if f.first == "" && f.kind == paramName && !f.isSized {
		panic(b.Errorf(at, "the param %s is used before it is declared", bare).Fix("move its line up"))
	}
	member := b.memberName(bare, f.axes, subscripts)
	place, exists := n.places[member]
	if !exists {
		panic(b.outOfRange(member, f, at))
	}
	return member, place
}
