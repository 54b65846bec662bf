package model

import (
	"slices"
	"strings"

	"driftscope/internal/language/format"
	"driftscope/internal/language/syntax"
)

// The errors here are for names that mean nothing where they stand.

func (b *builder) unknownName(e *syntax.Expr) *syntax.Error {
	err := b.Errorf(e.At, "unknown name %s", e.Name)
	lower := strings.ToLower(e.Name)
	_, isFunction := functions[lower]
	switch {
	case lower == "inf" || lower == "infinity":
		return b.Errorf(e.At, "a bound must be finite").Fix("the method needs a bounded set: use a number that the optimum will not reach")
	case e.Name == "e":
		err.Fix("write e^x as exp(x)")
	case isFunction:
		err.Fix("a function needs brackets, as in %s(x)", lower)
	case b.asProduct(e.Name) != "":
		err.Fix("to multiply, write %s", b.asProduct(e.Name))
	case b.asMember(e.Name) != "":
		err.Fix("did you mean %s?", b.asMember(e.Name))
	case b.sizing && len(e.Name) == 1:
		err.Fix("declare it, as in: param %s = 10", e.Name)
	case b.counting && len(e.Name) == 1 && len(b.labels) == 0:
		err.Fix("declare it, as in: index %s in 1..10", e.Name)
	case len(b.names.order) == 0:
		err.Fix("declare it, as in: var %s in [0, 1]", e.Name)
	default:
		err.Suggest(e.Name, b.knownNames())
	}
	return err.NoticeHabit()
}

// knownNames lists the names that may be used here.
func (b *builder) knownNames() []string {
	known := slices.DeleteFunc(slices.Clone(b.names.order), func(name string) bool { return b.names.families[name].kind > b.visible })
	for _, index := range b.Indices {
		for _, label := range index.Labels {
			known = append(known, label.Text)
		}
	}
	return known
}

// asProduct reads a word such as xy as two known names, if it can.
func (b *builder) asProduct(word string) string {
	isFactor := func(name string) bool { return b.hasValue(name) && b.names.families[name].arity == 0 }
	for at := range word[:min(len(word), 40)] {
		left, right := word[:at], word[at:]
		if isFactor(left) && isFactor(right) && left != right {
			return left + "*" + right
		}
	}
	return ""
}

// asMember reads a word such as x1 or x_i as a member of a family, if it can.
func (b *builder) asMember(word string) string {
	for at := range word[:min(len(word), 40)] {
		bare := word[:at]
		subscript := strings.TrimPrefix(word[at:], "_")
		f := b.names.families[bare]
		_, exists := b.names.places[bare+"["+subscript+"]"]
		if f != nil && f.arity == 1 && (exists || b.names.is(subscript, indexName)) {
			return bare + "[" + subscript + "]"
		}
	}
	return ""
}

// hasValue reports whether a name without subscripts may be used here.
func (b *builder) hasValue(name string) bool {
	f := b.names.families[name]
	return f != nil && f.kind <= b.visible && (f.first != "" || f.kind < paramName)
}

// misplaced is the error for a name of a kind that is not known yet.
func (b *builder) misplaced(e *syntax.Expr, k kind) *syntax.Error {
	what := map[kind]string{inputName: "the random input", variableName: "the variable", levelName: "the level"}[k]
	err := b.Errorf(e.At, "%s %s cannot be used here", what, e.Name)
	switch {
	case b.testing:
		return err.Fix("an if picks among indices, by numbers and params; a variable's set follows a random input with when")
	case b.counting:
		return err.Fix("an index or a subscript takes only numbers, params and indices")
	case k == inputName:
		return err.Fix("only numbers and params can; draw inputs that depend on each other from one joint table")
	case b.visible == inputName:
		return err.Fix("a set takes only numbers, params and random inputs. Give it fixed bounds, and limit each slot's choice with always, as in: always x + y <= 1")
	}
	return err.Fix("only numbers and params can; name an expression in variables with let")
}

func (b *builder) unboundIndex(e *syntax.Expr) *syntax.Error {
	return b.Errorf(e.At, "the index %s has no value here", e.Name).Fix("add up over it, as in: sum(... for %s)", e.Name)
}

func (b *builder) wrongArity(bare string, f *family, given int, at syntax.Span) *syntax.Error {
	switch {
	case f.arity == 0:
		return b.Errorf(at, "%s has no subscripts", bare).Fix("to make it a family, declare it with an index, as in %s[i]", bare).NoticeHabit()
	case given == 0:
		return b.Errorf(at, "%s is a family, and needs %s", bare, format.Of(f.arity, "subscript")).
			Fix("name a member, or add them up, as in: sum(%s[%s] for %[2]s)", bare, b.someIndices(f.arity))
	}
	return b.Errorf(at, "%s takes %s, not %d", bare, format.Of(f.arity, "subscript"), given)
}

// someIndices lists names for an example: declared indices, if there are enough.
func (b *builder) someIndices(count int) string {
	indices := slices.DeleteFunc(slices.Clone(b.names.order), func(name string) bool { return !b.names.is(name, indexName) })
	if len(indices) < count {
		indices = []string{"i", "j", "k"}
	}
	return strings.Join(indices[:min(count, len(indices))], ", ")
}

func (b *builder) outOfRange(member string, f *family, at syntax.Span) *syntax.Error {
	extent := "its members run from " + f.first + " to " + f.last
	if f.first == "" {
		extent = "its family has no members"
	}
	err := b.Errorf(at, "there is no %s: %s", member, extent)
	if len(b.bound) == 0 {
		return err
	}
	culprit := b.bound[len(b.bound)-1]
	for _, bound := range b.bound {
		if strings.Contains(b.Excerpt(at), bound.index+" ") {
			culprit = bound
		}
	}
	return err.Fix("leave that case out with a trailing if, as in: if %s != %s", culprit.index, culprit.value)
}

// refuseAmbiguous stops at a number such as 2e1 when e1 is also a name.
func (b *builder) refuseAmbiguous(number *syntax.Expr) {
	text := strings.Trim(b.Source.Text[number.At.Start:number.At.End], "() ")
	at := strings.IndexAny(text, "eE")
	if at <= 0 {
		return
	}
	name := text[at : at+strings.IndexAny(text[at:]+"+", "+-")]
	if b.hasValue(name) && b.names.families[name].arity == 0 && !b.names.is(name, indexName) {
		panic(b.Errorf(number.At, "%s could be a number, or a multiple of %s", text, name).Fix("write %s * %s, or the number without an exponent", text[:at], text[at:]))
	}
}
