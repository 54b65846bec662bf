package scope

import (
	"math"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// function writes one of the language's functions with the operators of expr.
type function struct {
	variadic bool // it also takes a for
	yields   bool // a file may declare its name, and the declared one then wins
	build    func(at syntax.Span, args ...*expr.Node) *expr.Node
}

// functions lists them all. A new one must yield, or it would break files that use its name.
var functions = map[string]function{
	"log":   {build: operator(expr.Log)},
	"ln":    {build: operator(expr.Log)},
	"log2":  {build: logarithm(math.Log2E, log2)},
	"log10": {build: logarithm(math.Log10E, log10), yields: true},
	"exp":   {build: operator(expr.Exp)},
	"sqrt":  {build: squareRoot},
	"abs":   {build: absoluteValue},
	"mean":  {build: operator(expr.Mean)},
	"max":   {build: operator(expr.Max), variadic: true},
	"min":   {build: least, variadic: true},
	"sum":   {build: total, variadic: true, yields: true},
}

// constants are the names that mean a number unless a file declares them.
var constants = map[string]float64{"pi": math.Pi, "π": math.Pi}

func operator(op expr.Op) func(syntax.Span, ...*expr.Node) *expr.Node {
	return func(at syntax.Span, args ...*expr.Node) *expr.Node { return expr.Apply(op, at, args...) }
}

func logarithm(perNat float64, ofNumber func(float64) float64) func(syntax.Span, ...*expr.Node) *expr.Node {
	return func(at syntax.Span, args ...*expr.Node) *expr.Node {
		if args[0].Op == expr.Const {
			return expr.Number(ofNumber(args[0].Value))
		}
		return expr.Scale(perNat, expr.Apply(expr.Log, at, args...))
	}
}

// log2 is math.Log2, but with no step that a processor may fuse.
func log2(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction == 0.5 {
		return float64(exponent - 1)
	}
	return float64(exponent) + float64(math.Log(fraction)*(1/math.Ln2))
}

// log10 is exact at powers of ten.
func log10(x float64) float64 {
	power := float64(math.Log(x) * math.Log10E)
	if whole := math.Round(power); math.Abs(whole) < 300 && math.Pow10(int(whole)) == x {
		return whole
	}
	return power
}

func squareRoot(at syntax.Span, args ...*expr.Node) *expr.Node {
	return expr.Apply(expr.Pow, at, args[0], expr.Number(0.5))
}

func absoluteValue(at syntax.Span, args ...*expr.Node) *expr.Node {
	return expr.Apply(expr.Max, at, args[0], expr.Scale(-1, args[0]))
}

func least(at syntax.Span, args ...*expr.Node) *expr.Node {
	negated := make([]*expr.Node, len(args))
	for i, arg := range args {
		negated[i] = expr.Scale(-1, arg)
	}
	return expr.Scale(-1, expr.Apply(expr.Max, at, negated...))
}

func total(_ syntax.Span, args ...*expr.Node) *expr.Node {
	terms := make([]expr.Term, len(args))
	for i, arg := range args {
		terms[i] = expr.Term{Coef: 1, Node: arg}
	}
	return expr.Combine(0, terms...)
}
