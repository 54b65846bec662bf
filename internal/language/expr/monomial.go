package expr

import (
	"math"
	"slices"
)

// monomial is coef · free · Π factors, however its products and quotients were nested.
type monomial struct {
	coef    float64
	free    []factor // they hold inputs, but no variable
	factors []factor
}

type factor struct {
	base   *Node
	power  float64
	nudged bool
}

func (n *Node) monomial() monomial {
	m := monomial{coef: 1}
	m.multiply(n, 1)
	return m
}

// multiply takes in n to a whole power.
func (m *monomial) multiply(n *Node, p float64) {
	hasPower := n.Op == Pow && n.Args[1].Op == Const
	switch {
	case n.Op == Const:
		m.coef *= Power(n.Value, p)
	case !n.HasVars():
		m.free = append(m.free, factor{base: n, power: p})
	case n.Op == Sum && len(n.Args) == 1 && n.Value == 0:
		m.coef *= Power(n.Coefs[0], p)
		m.multiply(n.Args[0], p)
	case n.Op == Mul:
		m.multiply(n.Args[0], p)
		m.multiply(n.Args[1], p)
	case n.Op == Nudge:
		m.factors = append(m.factors, factor{n.Args[0], p, true})
	case hasPower && isWhole(n.Args[1].Value):
		m.multiply(n.Args[0], p*n.Args[1].Value)
	case hasPower && n.Args[0].Degree() == 1:
		m.factors = append(m.factors, factor{base: n.Args[0], power: float64(p * n.Args[1].Value)})
	default:
		m.factors = append(m.factors, factor{base: n, power: p})
	}
}

func isWhole(v float64) bool { return v == math.Trunc(v) }

// without takes out the factors that are multiples of t, and returns their total power.
func (m monomial) without(t *Node) (rest monomial, total float64) {
	rest = monomial{coef: m.coef, free: m.free}
	for _, f := range m.factors {
		ratio, isMultiple := multipleOf(f.base, t)
		if isMultiple {
			rest.coef *= Power(ratio, f.power)
			total += f.power
		} else {
			rest.factors = append(rest.factors, f)
		}
	}
	return rest, total
}

// node multiplies the monomial out.
func (m monomial) node(at Span) *Node {
	product := Number(m.coef)
	for _, f := range slices.Concat(m.free, m.factors) {
		product = Apply(Mul, at, product, Apply(Pow, at, f.base, Number(f.power)))
	}
	return product
}

// multipleOf returns c such that a = c·b, up to rounding.
func multipleOf(a, b *Node) (ratio float64, isMultiple bool) {
	aConstant, aTerms := a.Terms()
	bConstant, bTerms := b.Terms()
	if len(aTerms) != len(bTerms) || len(aTerms) == 0 {
		return 0, false
	}
	scales := func(from, to float64) bool { return math.Abs(float64(ratio*from)-to) <= 1e-14*math.Abs(to) }
	for i, t := range bTerms {
		match := slices.IndexFunc(aTerms, func(other Term) bool { return Alike(other.Node, t.Node) })
		if match < 0 {
			return 0, false
		}
		if i == 0 {
			ratio = aTerms[match].Coef / t.Coef
		}
		if !scales(t.Coef, aTerms[match].Coef) {
			return 0, false
		}
	}
	return ratio, scales(bConstant, aConstant)
}
