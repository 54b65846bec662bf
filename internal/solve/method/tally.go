package method

import "driftscope/internal/language/expr"

// product is a tally of the commonest form, a constant times at most two numbers
// of the slot: an arrival, or a channel's rate times the choice to use it.
type product struct {
	coef float64
	a, b *float64
	entry
}

func (p *product) value() float64 { return float64(p.coef * (*p.a * *p.b)) }

// formula is any other tally.
type formula struct {
	value *expr.Node
	entry
}

var one = 1.0

func (s *Solver) addTally(t tally) {
	if p, ok := s.asProduct(t.value); ok {
		p.entry = s.entryAt(t.place)
		s.products = append(s.products, &p)
		return
	}
	s.formulas = append(s.formulas, &formula{t.value, s.entryAt(t.place)})
}

func (s *Solver) asProduct(n *expr.Node) (p product, ok bool) {
	p = product{coef: 1, a: &one, b: &one}
	if n.Op == expr.Sum && n.Value == 0 && len(n.Args) == 1 {
		p.coef = n.Coefs[0]
		n = n.Args[0]
	}
	switch n.Op {
	case expr.Const:
		p.coef = n.Value
	case expr.Mul:
		p.a = s.addressOf(n.Args[0])
		p.b = s.addressOf(n.Args[1])
	default:
		p.a = s.addressOf(n)
	}
	return p, p.a != nil && p.b != nil
}

// addressOf returns where a variable or an input is kept, and nil for any other node.
func (s *Solver) addressOf(n *expr.Node) *float64 {
	switch n.Op {
	case expr.Var:
		return &s.record[n.Index]
	case expr.Input:
		return &s.drawer.Values[n.Index]
	}
	return nil
}
