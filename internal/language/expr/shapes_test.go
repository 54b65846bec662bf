package expr_test

import (
	"math"
	"math/rand/v2"

	"driftscope/internal/language/expr"
)

// Shorthand for the expressions that the tests write out or draw.

var (
	x     = expr.Variable(0)
	y     = expr.Variable(1)
	price = &expr.Node{Op: expr.Input}
	one   = expr.Number(1)
)

func apply(op expr.Op, args ...*expr.Node) *expr.Node { return expr.Apply(op, expr.Span{}, args...) }

func times(a, b *expr.Node) *expr.Node       { return apply(expr.Mul, a, b) }
func over(a, b *expr.Node) *expr.Node        { return times(a, pow(b, -1)) }
func pow(a *expr.Node, p float64) *expr.Node { return apply(expr.Pow, a, expr.Number(p)) }
func log(a *expr.Node) *expr.Node            { return apply(expr.Log, a) }
func exp(a *expr.Node) *expr.Node            { return apply(expr.Exp, a) }
func minus(a *expr.Node) *expr.Node          { return expr.Scale(-1, a) }

// square is the box with x and y from lo to hi, and a price from 1 to 2.
func square(lo, hi float64) expr.Box {
	return expr.Box{Vars: []expr.Interval{{Lo: lo, Hi: hi}, {Lo: lo, Hi: hi}}, Inputs: []expr.Interval{{Lo: 1, Hi: 2}}}
}

func drawn(rng *rand.Rand, depth int) *expr.Node {
	if depth == 0 {
		return []*expr.Node{x, x, y, y, price, expr.Number(2)}[rng.IntN(6)]
	}
	a := drawn(rng, depth-1)
	b := drawn(rng, rng.IntN(depth))
	switch rng.IntN(8) {
	case 0:
		return times(a, b)
	case 1:
		return pow(a, []float64{2, 3, 0.5, -1, 1.5, -2}[rng.IntN(6)])
	case 2:
		return log(a)
	case 3:
		return exp(expr.Scale(0.3, a))
	case 4:
		return apply(expr.Max, a, b)
	case 5:
		return over(a, b)
	}
	return expr.Combine(rng.Float64(), expr.Term{Coef: rng.NormFloat64(), Node: a}, expr.Term{Coef: rng.NormFloat64(), Node: b})
}

// sample is an expression that has a moderate value all over its box.
type sample struct {
	*expr.Node
	box  expr.Box
	in   []float64
	rng  *rand.Rand
	seed uint64
}

func (s sample) point() []float64 {
	var point []float64
	for _, r := range s.box.Vars {
		point = append(point, r.Lo+s.rng.Float64()*r.Width())
	}
	return point
}

func (s sample) at(point []float64) float64 { return s.Eval(point, s.in) }

func samples(count int) (all []sample) {
	for seed := uint64(0); len(all) < count; seed++ {
		rng := rand.New(rand.NewPCG(seed, 1))
		s := sample{Node: drawn(rng, 1+rng.IntN(3)), in: []float64{1 + rng.Float64()}, rng: rng, seed: seed}
		s.box = []expr.Box{square(0.5, 3), square(0.1, 1), square(-2, 1)}[rng.IntN(3)]
		isNaN := func(n *expr.Node) bool { return math.IsNaN(n.Value) }
		if s.HasVars() && s.Find(isNaN) == nil && s.Defined(s.box) == nil && s.Range(s.box).Size() < 1e4 {
			all = append(all, s)
		}
	}
	return all
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*(1+math.Abs(b)) }

func holds(r expr.Interval, v float64) bool { return near(r.Clamp(v), v, 1e-9) }
