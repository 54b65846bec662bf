package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// function writes one of the language's functions with the operators of expr.
type function struct {
	variadic bool
	build    func(at syntax.Span, args ...*expr.Node) *expr.Node
}

func operator(op expr.Op) func(syntax.Span, ...*expr.Node) *expr.Node {
	return func(at syntax.Span, args ...*expr.Node) *expr.Node { return expr.Apply(op, at, args...) }
}

var functions = map[string]function{
	"log":  {build: operator(expr.Log)},
	"ln":   {build: operator(expr.Log)},
	"exp":  {build: operator(expr.Exp)},
	"mean": {build: operator(expr.Mean)},
	"max":  {build: operator(expr.Max), variadic: true},
	"log2": {build: func(at syntax.Span, a ...*expr.Node) *expr.Node {
		if a[0].Op == expr.Const {
			return expr.Number(log2(a[0].Value))
		}
		return expr.Scale(math.Log2E, expr.Apply(expr.Log, at, a...))
	}},
	"sqrt": {build: func(at syntax.Span, a ...*expr.Node) *expr.Node {
		return expr.Apply(expr.Pow, at, a[0], expr.Number(0.5))
	}},
	"abs": {build: func(at syntax.Span, a ...*expr.Node) *expr.Node {
		return expr.Apply(expr.Max, at, a[0], expr.Scale(-1, a[0]))
	}},
	"min": {variadic: true, build: func(at syntax.Span, a ...*expr.Node) *expr.Node {
		for i := range a {
			a[i] = expr.Scale(-1, a[i])
		}
		return expr.Scale(-1, expr.Apply(expr.Max, at, a...))
	}},
}

// log2 is math.Log2, but with no step that a processor may fuse.
func log2(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction == 0.5 {
		return float64(exponent - 1)
	}
	return float64(exponent) + float64(math.Log(fraction)*(1/math.Ln2))
}

// maxAbsDepth bounds abs within abs: each level doubles the expression.
const maxAbsDepth = 8

// resolve replaces names by their meanings, and folds what is constant.
func (b *builder) resolve(e *syntax.Expr) *expr.Node {
	if e.Kind == syntax.Reference {
		return b.lookUp(e)
	}
	if e.Kind == syntax.Number {
		b.refuseAmbiguous(e)
	}
	if isAbs(e) && absDepth(e) > maxAbsDepth {
		panic(b.Errorf(e.At, "abs is nested more than %d deep", maxAbsDepth))
	}
	args := make([]*expr.Node, len(e.Args))
	for i, arg := range e.Args {
		args[i] = b.resolve(arg)
	}
	n := b.combine(e, args)
	finite := func(v float64) bool { return math.Abs(v) <= expr.Huge }
	if !finite(n.Value) || slices.ContainsFunc(n.Coefs, func(c float64) bool { return !finite(c) }) {
		panic(b.Errorf(e.At, "%s has no finite value, or one beyond 1e100", b.Excerpt(e.At)))
	}
	return n
}

func isAbs(e *syntax.Expr) bool { return e.Kind == syntax.Call && strings.EqualFold(e.Name, "abs") }

func absDepth(e *syntax.Expr) (depth int) {
	for _, arg := range e.Args {
		depth = max(depth, absDepth(arg))
	}
	if isAbs(e) {
		depth++
	}
	return depth
}

func (b *builder) combine(e *syntax.Expr, args []*expr.Node) *expr.Node {
	switch e.Kind {
	case syntax.Number:
		return expr.Number(e.Value)
	case syntax.Sum:
		terms := make([]expr.Term, len(args))
		for i, arg := range args {
			terms[i] = expr.Term{Coef: 1, Node: arg}
		}
		return expr.Combine(0, terms...)
	case syntax.Negation:
		return expr.Scale(-1, args[0])
	case syntax.Product:
		return expr.Apply(expr.Mul, e.At, args...)
	case syntax.Power:
		return expr.Apply(expr.Pow, e.At, args...)
	case syntax.Quotient:
		if args[1].IsZero() {
			panic(b.Errorf(e.At, "%s divides by zero", b.Excerpt(e.At)))
		}
		if args[0].Op == expr.Const && args[1].Op == expr.Const {
			return expr.Number(args[0].Value / args[1].Value)
		}
		return expr.Apply(expr.Mul, e.At, args[0], expr.Apply(expr.Pow, e.At, args[1], expr.Number(-1)))
	}
	return b.call(e, args)
}

func (b *builder) call(e *syntax.Expr, args []*expr.Node) *expr.Node {
	name := strings.ToLower(e.Name)
	f, known := functions[name]
	switch {
	case b.symbols[e.Name] != nil:
		panic(b.Errorf(e.At, "%s is not a function", e.Name).Fix("to multiply, write %s * (...)", e.Name))
	case !known:
		panic(b.Errorf(e.At, "unknown function %s", e.Name).Suggest(e.Name, slices.Sorted(maps.Keys(functions))))
	case !f.variadic && len(args) != 1:
		panic(b.Errorf(e.At, "%s takes one argument, not %d", name, len(args)).Fix("if that is a decimal comma, write a point"))
	case name == "mean" && args[0].First(expr.Mean) != nil:
		panic(b.Errorf(args[0].First(expr.Mean).At, "mean(...) cannot stand inside mean(...)"))
	}
	return f.build(e.At, args...)
}

func (b *builder) lookUp(e *syntax.Expr) *expr.Node {
	meaning, known := b.symbols[e.Name]
	if !known {
		panic(b.unknownName(e))
	}
	if meaning.Op == expr.Var && b.node != Everyone {
		if owner := b.program.Vars[meaning.Index].Owner; owner != Everyone && owner != b.node {
			panic(b.Errorf(e.At, "node %s uses %s, which belongs to node %s", b.Nodes[b.node].Text, e.Name, b.Nodes[owner].Text).
				Fix("declare %s as shared, or move the constraint outside the nodes", e.Name))
		}
	}
	use := *meaning
	use.At = e.At
	return &use
}

func (b *builder) unknownName(e *syntax.Expr) *syntax.Error {
	declares := func(names []syntax.Name) bool {
		return slices.ContainsFunc(names, func(n syntax.Name) bool { return n.Text == e.Name })
	}
	err := b.Errorf(e.At, "unknown name %s", e.Name)
	switch lower := strings.ToLower(e.Name); {
	case lower == "inf" || lower == "infinity":
		return b.Errorf(e.At, "a bound must be finite").Fix("the method needs a bounded set: use a number that the optimum will not reach")
	case slices.ContainsFunc(b.Vars, func(v syntax.Var) bool { return declares(v.Names) }):
		return b.Errorf(e.At, "the variable %s cannot be used here", e.Name).Fix("only numbers, params and random inputs can; relate variables in a constraint")
	case slices.ContainsFunc(b.Randoms, func(r syntax.Random) bool { return declares(r.Names) }):
		return b.Errorf(e.At, "the random input %s cannot be used here", e.Name).Fix("draw inputs that depend on each other from one joint table")
	case slices.ContainsFunc(b.Params, func(p syntax.Param) bool { return p.Name.Text == e.Name }):
		return b.Errorf(e.At, "the param %s is used before it is declared", e.Name).Fix("move its line up")
	case e.Name == "e":
		return err.Fix("write e^x as exp(x)")
	case functions[lower].build != nil:
		return err.Fix("a function needs brackets, as in %s(x)", lower)
	case b.asProduct(e.Name) != "":
		return err.Fix("to multiply, write %s", b.asProduct(e.Name))
	case len(b.names) == 0:
		return err.Fix("declare it, as in: var %s in [0, 1]", e.Name)
	}
	return err.Suggest(e.Name, b.names)
}

// asProduct reads a word such as xy as two known names, if it can.
func (b *builder) asProduct(word string) string {
	for at := range word[:min(len(word), 40)] {
		if left, right := word[:at], word[at:]; b.symbols[left] != nil && b.symbols[right] != nil && left != right {
			return left + "*" + right
		}
	}
	return ""
}

// refuseAmbiguous stops at a number such as 2e1 when e1 is also a name.
func (b *builder) refuseAmbiguous(number *syntax.Expr) {
	text := strings.Trim(b.Source.Text[number.At.Start:number.At.End], "() ")
	if at := strings.IndexAny(text, "eE"); at > 0 {
		if name := text[at : at+strings.IndexAny(text[at:]+"+", "+-")]; b.symbols[name] != nil {
			panic(b.Errorf(number.At, "%s could be a number, or a multiple of %s", text, name).Fix("write %s * %s, or the number without an exponent", text[:at], text[at:]))
		}
	}
}

// number resolves an expression that must be a constant.
func (b *builder) number(e *syntax.Expr) float64 {
	n := b.resolve(e)
	if n.Op != expr.Const {
		panic(b.Errorf(e.At, "%s must be a constant", b.Excerpt(e.At)).Fix("use numbers and params only"))
	}
	return n.Value
}
