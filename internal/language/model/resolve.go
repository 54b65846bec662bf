package model

import (
	"maps"
	"math"
	"slices"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// resolve replaces names by their meanings, writes out sums, and folds what is constant.
func (b *builder) resolve(e *syntax.Expr) *expr.Node {
	b.spend(1, e.At)
	var n *expr.Node
	switch e.Kind {
	case syntax.Reference:
		return b.lookUp(e)
	case syntax.Number:
		b.refuseAmbiguous(e)
		n = expr.Number(e.Value)
	case syntax.Call:
		n = b.call(e)
	default:
		n = b.combine(e, b.resolveAll(e.Args))
	}
	isHuge := func(v float64) bool { return !(math.Abs(v) <= expr.Huge) }
	if isHuge(n.Value) || slices.ContainsFunc(n.Coefs, isHuge) {
		panic(b.Errorf(e.At, "%s has no finite value, or one beyond 1e100", b.Excerpt(e.At)))
	}
	return n
}

func (b *builder) resolveAll(written []*syntax.Expr) []*expr.Node {
	nodes := make([]*expr.Node, len(written))
	for i, e := range written {
		nodes[i] = b.resolve(e)
	}
	return nodes
}

// number resolves an expression that must be a constant.
func (b *builder) number(e *syntax.Expr) float64 {
	n := b.resolve(e)
	if n.Op != expr.Const {
		panic(b.Errorf(e.At, "%s must be a constant", b.Excerpt(e.At)).Fix("use numbers and params only"))
	}
	return n.Value
}

func (b *builder) combine(e *syntax.Expr, args []*expr.Node) *expr.Node {
	switch e.Kind {
	case syntax.Sum:
		return total(e.At, args...)
	case syntax.Negation:
		return expr.Scale(-1, args[0])
	case syntax.Product:
		return expr.Apply(expr.Mul, e.At, args...)
	case syntax.Power:
		return expr.Apply(expr.Pow, e.At, args...)
	}
	dividend, divisor := args[0], args[1]
	if divisor.IsZero() {
		panic(b.Errorf(e.At, "%s divides by zero", b.Excerpt(e.At)))
	}
	if dividend.Op == expr.Const && divisor.Op == expr.Const {
		return expr.Number(dividend.Value / divisor.Value)
	}
	return expr.Apply(expr.Mul, e.At, dividend, expr.Apply(expr.Pow, e.At, divisor, expr.Number(-1)))
}

func (b *builder) call(e *syntax.Expr) *expr.Node {
	name := strings.ToLower(e.Name)
	f := b.function(e, name)
	if name == "abs" {
		b.absDepth++
		defer func() { b.absDepth-- }()
	}
	if b.absDepth > maxAbsDepth {
		panic(b.Errorf(e.At, "abs is nested more than %d deep", maxAbsDepth))
	}
	args := b.arguments(e)
	if len(args) == 0 && name != "sum" {
		panic(b.Errorf(e.At, "this is the %s of nothing", name).Fix("keep at least one value of the index"))
	}
	if name != "mean" {
		return f.build(e.At, args...)
	}
	if inner := args[0].First(expr.Mean); inner != nil {
		panic(b.Errorf(inner.At, "mean(...) cannot stand inside mean(...)"))
	}
	mean := f.build(e.At, args...)
	b.standIns.remember(mean, e, b.bound)
	return mean
}

// function returns what a call calls, once its arguments are of the right number.
func (b *builder) function(e *syntax.Expr, name string) function {
	f, known := functions[name]
	declared := b.names.families[e.Name]
	switch {
	case declared != nil && declared.arity > 0 && e.For == nil:
		panic(b.Errorf(e.At, "%s is not a function", e.Name).Fix("subscripts stand in square brackets, as in %s", declared.first).NoticeHabit())
	case declared != nil && e.For == nil:
		panic(b.Errorf(e.At, "%s is not a function", e.Name).Fix("to multiply, write %s * (...)", e.Name).NoticeHabit())
	case !known:
		panic(b.Errorf(e.At, "unknown function %s", e.Name).Suggest(e.Name, slices.Sorted(maps.Keys(functions))).NoticeHabit())
	case name == "mean" && e.For != nil:
		panic(b.Errorf(e.At, "mean is an average over time, and takes no for").Fix("average over an index with: sum(... for i) / n"))
	case !f.variadic && e.For != nil:
		panic(b.Errorf(e.At, "for stands only inside sum, min and max").Fix("write it like: sum(%s(...) for i)", name))
	case name == "sum" && e.For == nil:
		panic(b.Errorf(e.At, "sum must say which index it runs over").Fix("write it like: sum(x[i] for i)"))
	case !f.variadic && len(e.Args) != 1:
		panic(b.Errorf(e.At, "%s takes one argument, not %d", name, len(e.Args)).Fix("if that is a decimal comma, write a point"))
	}
	return f
}

func (b *builder) arguments(call *syntax.Expr) (args []*expr.Node) {
	if call.For == nil {
		return b.resolveAll(call.Args)
	}
	b.run(b.loopOver(call), call.At, func() { args = append(args, b.resolve(call.Args[0])) })
	return args
}

func (b *builder) lookUp(e *syntax.Expr) *expr.Node {
	f := b.names.families[e.Name]
	switch {
	case f == nil:
		return constantAt(b.builtIn(e), e.At)
	case f.kind > b.visible:
		panic(b.misplaced(e, f.kind))
	case f.kind == indexName && e.Args == nil:
		v, isBound := b.boundValue(e.Name)
		if !isBound {
			panic(b.unboundIndex(e))
		}
		return constantAt(float64(v.number), e.At)
	case f.kind == letName:
		b.listLet(f)
	}
	f.isWhole = f.isWhole || b.counting
	member, place := b.find(&b.names, e.Name, e.Args, e.At)
	switch f.kind {
	case letName:
		return b.expandLet(place, member, e.At)
	case paramName:
		return constantAt(b.program.Params[place].Value, e.At)
	case inputName:
		return &expr.Node{Op: expr.Input, Index: place, At: e.At}
	case levelName:
		return &expr.Node{Op: expr.Input, Index: b.levelOf(place), At: e.At}
	}
	b.refuseForeign(place, e.At)
	return &expr.Node{Op: expr.Var, Index: place, At: e.At}
}

func constantAt(value float64, at syntax.Span) *expr.Node {
	return &expr.Node{Op: expr.Const, Value: value, At: at}
}

// builtIn returns the number behind a name that the file does not declare.
func (b *builder) builtIn(e *syntax.Expr) float64 {
	if e.Args == nil && b.labels[e.Name] != nil {
		return float64(b.labelNumber(e))
	}
	if value, known := constants[e.Name]; known && e.Args == nil {
		return value
	}
	panic(b.unknownName(e))
}
