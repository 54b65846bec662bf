package scope

import (
	"slices"
	"strings"

	"driftscope/internal/language/format"
	"driftscope/internal/language/syntax"
)

// The errors here are for names that mean nothing where they stand.

func (s *Scope) unknownName(e *syntax.Expr) *syntax.Error {
	err := s.Errorf(e.At, "unknown name %s", e.Name)
	lower := strings.ToLower(e.Name)
	_, isFunction := functions[lower]
	switch {
	case lower == "inf" || lower == "infinity":
		return s.Errorf(e.At, "a bound must be finite").Fix("the method needs a bounded set: use a number that the optimum will not reach")
	case e.Name == "e":
		err.Fix("write e^x as exp(x)")
	case isFunction:
		err.Fix("a function needs brackets, as in %s(x)", lower)
	case s.asProduct(e.Name) != "":
		err.Fix("to multiply, write %s", s.asProduct(e.Name))
	case s.asMember(e.Name) != "":
		err.Fix("did you mean %s?", s.asMember(e.Name))
	case s.sizing && len(e.Name) == 1:
		err.Fix("declare it, as in: param %s = 10", e.Name)
	case s.counting && len(e.Name) == 1 && len(s.labels) == 0:
		err.Fix("declare it, as in: index %s in 1..10", e.Name)
	case len(s.names.order) == 0:
		err.Fix("declare it, as in: var %s in [0, 1]", e.Name)
	default:
		err.Suggest(e.Name, s.knownNames())
	}
	return err.NoticeHabit()
}

// knownNames lists the names that may be used here.
func (s *Scope) knownNames() []string {
	known := slices.DeleteFunc(slices.Clone(s.names.order), func(name string) bool { return s.names.families[name].kind > s.visible })
	for _, index := range s.Indices {
		for _, label := range index.Labels {
			known = append(known, label.Text)
		}
	}
	return known
}

// asProduct reads a word such as xy as two known names, if it can.
func (s *Scope) asProduct(word string) string {
	isFactor := func(name string) bool { return s.hasValue(name) && s.names.families[name].arity == 0 }
	for at := range word[:min(len(word), 40)] {
		left, right := word[:at], word[at:]
		if isFactor(left) && isFactor(right) && left != right {
			return left + "*" + right
		}
	}
	return ""
}

// asMember reads a word such as x1 or x_i as a member of a family, if it can.
func (s *Scope) asMember(word string) string {
	for at := range word[:min(len(word), 40)] {
		bare := word[:at]
		subscript := strings.TrimPrefix(word[at:], "_")
		f := s.names.families[bare]
		_, exists := s.names.places[bare+"["+subscript+"]"]
		if f != nil && f.arity == 1 && (exists || s.names.is(subscript, IndexName)) {
			return bare + "[" + subscript + "]"
		}
	}
	return ""
}

// hasValue reports whether a name without subscripts may be used here.
func (s *Scope) hasValue(name string) bool {
	f := s.names.families[name]
	return f != nil && f.kind <= s.visible && (f.first != "" || f.kind < ParamName)
}

// misplaced is the error for a name of a kind that is not known yet.
func (s *Scope) misplaced(e *syntax.Expr, k Kind) *syntax.Error {
	what := map[Kind]string{InputName: "the random input", VariableName: "the variable", LevelName: "the level"}[k]
	err := s.Errorf(e.At, "%s %s cannot be used here", what, e.Name)
	switch {
	case s.testing:
		return err.Fix("an if picks among indices, by numbers and params; a variable's set follows a random input with when")
	case s.counting:
		return err.Fix("an index or a subscript takes only numbers, params and indices")
	case k == InputName:
		return err.Fix("only numbers and params can; draw inputs that depend on each other from one joint table")
	case s.visible == InputName:
		return err.Fix("a set takes only numbers, params and random inputs. Give it fixed bounds, and limit each slot's choice with always, as in: always x + y <= 1")
	}
	return err.Fix("only numbers and params can; name an expression in variables with let")
}

func (s *Scope) unboundIndex(e *syntax.Expr) *syntax.Error {
	return s.Errorf(e.At, "the index %s has no value here", e.Name).Fix("add up over it, as in: sum(... for %s)", e.Name)
}

func (s *Scope) wrongArity(bare string, f *family, given int, at syntax.Span) *syntax.Error {
	switch {
	case f.arity == 0:
		return s.Errorf(at, "%s has no subscripts", bare).Fix("to make it a family, declare it with an index, as in %s[i]", bare).NoticeHabit()
	case given == 0:
		return s.Errorf(at, "%s is a family, and needs %s", bare, format.Of(f.arity, "subscript")).
			Fix("name a member, or add them up, as in: sum(%s[%s] for %[2]s)", bare, s.someIndices(f.arity))
	}
	return s.Errorf(at, "%s takes %s, not %d", bare, format.Of(f.arity, "subscript"), given)
}

// someIndices lists names for an example: declared indices, if there are enough.
func (s *Scope) someIndices(count int) string {
	indices := slices.DeleteFunc(slices.Clone(s.names.order), func(name string) bool { return !s.names.is(name, IndexName) })
	if len(indices) < count {
		indices = []string{"i", "j", "k"}
	}
	return strings.Join(indices[:min(count, len(indices))], ", ")
}

func (s *Scope) outOfRange(member string, f *family, at syntax.Span) *syntax.Error {
	err := s.Errorf(at, "there is no %s: %s", member, f.extent())
	if len(s.bound) == 0 {
		return err
	}
	culprit := s.bound[len(s.bound)-1]
	for _, bound := range s.bound {
		if strings.Contains(s.Excerpt(at), bound.Index+" ") {
			culprit = bound
		}
	}
	return err.Fix("leave that case out with a trailing if, as in: if %s != %s", culprit.Index, culprit.value)
}

// refuseAmbiguous stops at a number such as 2e1 when e1 is also a name.
func (s *Scope) refuseAmbiguous(number *syntax.Expr) {
	text := strings.Trim(s.Source.Text[number.At.Start:number.At.End], "() ")
	at := strings.IndexAny(text, "eE")
	if at <= 0 {
		return
	}
	name := text[at : at+strings.IndexAny(text[at:]+"+", "+-")]
	if s.hasValue(name) && s.names.families[name].arity == 0 && !s.names.is(name, IndexName) {
		panic(s.Errorf(number.At, "%s could be a number, or a multiple of %s", text, name).Fix("write %s * %s, or the number without an exponent", text[:at], text[at:]))
	}
}
