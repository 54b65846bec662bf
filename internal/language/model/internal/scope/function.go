package scope

import (
	"math"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model/internal/program"
	"driftscope/internal/language/syntax"
)

// function writes one of the language's functions with the operators of expr.
type function struct {
	variadic bool // it also takes a for
	second   bool // it takes two arguments
	constant bool // it takes only numbers, params and indices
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
	"floor": {build: ofNumber(floor), constant: true, yields: true},
	"ceil":  {build: ofNumber(ceil), constant: true, yields: true},
	"mod":   {build: remainder, second: true, constant: true, yields: true},
}

// strangeFunctions are what people call in other languages, with how to write each.
var strangeFunctions = map[string]string{
	"avg": "write a time average as mean(...)", "average": "write a time average as mean(...)", "expect": "write an expectation as mean(...)",
	"pow": "write a power as x^2", "power": "write a power as x^2", "square": "write a power as x^2",
	"pos": "write a positive part as max(x, 0)", "relu": "write a positive part as max(x, 0)",
	"norm": "write it out, as in: sqrt(sum(x[i]^2 for i))", "prod": "add logarithms, as in: sum(log(x[i]) for i)",
	"round": "write floor(x + 0.5)",
}

// constants are the names that mean a number unless a file declares them.
var constants = map[string]float64{"pi": math.Pi, "π": math.Pi}

func operator(op expr.Op) func(syntax.Span, ...*expr.Node) *expr.Node {
	return func(at syntax.Span, args ...*expr.Node) *expr.Node { return expr.Apply(op, at, args...) }
}

func logarithm(perNat float64, exact func(float64) float64) func(syntax.Span, ...*expr.Node) *expr.Node {
	return func(at syntax.Span, args ...*expr.Node) *expr.Node {
		if args[0].Op == expr.Const {
			return expr.Number(exact(args[0].Value))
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
	whole := math.Round(power)
	if math.Abs(whole) < 300 && math.Pow10(int(whole)) == x {
		return whole
	}
	return power
}

func ofNumber(f func(float64) float64) func(syntax.Span, ...*expr.Node) *expr.Node {
	return func(_ syntax.Span, args ...*expr.Node) *expr.Node { return expr.Number(f(args[0].Value)) }
}

// floor takes a whole number that rounding has just missed, as 0.29 * 100 does, for itself.
func floor(x float64) float64 {
	nearest := math.Round(x)
	if program.Relates(x, "=", nearest) {
		return nearest
	}
	return math.Floor(x)
}

func ceil(x float64) float64 { return 0 - floor(-x) }

// remainder has the sign of the divisor, so that mod(i - 1, n) goes round a ring.
func remainder(_ syntax.Span, args ...*expr.Node) *expr.Node {
	divisor := args[1].Value
	rest := math.Mod(args[0].Value, divisor)
	if rest != 0 && (rest < 0) != (divisor < 0) {
		rest += divisor
	}
	return expr.Number(rest)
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
