package expr

import "math"

// Huge bounds the values of a problem, so that their squares still fit a float64.
const Huge = 1e100

// Defined returns nil if n has a value all over box, and else the term that has
// none. A pole on the edge of the box, as log x has at 0, is allowed.
func (n *Node) Defined(box Box) *Flaw {
	flaw := n.inDomain(box)
	if flaw != nil {
		return flaw
	}
	if n.Range(box).Size() <= Huge {
		return nil
	}
	for _, v := range n.Vars() {
		defer func(whole Interval) { box.Vars[v] = whole }(box.Vars[v])
		box.Vars[v] = box.Vars[v].Inside(1e-6)
	}
	_, terms := n.Terms()
	for _, t := range terms {
		small := func() bool { return t.Node.Range(box).scale(t.Coef).Size() <= Huge }
		if !t.Node.throughout(box, small) {
			return t.Node.overflow(box)
		}
	}
	if !(math.Abs(n.Value) <= Huge) {
		return &Flaw{n, Overflow}
	}
	return nil
}

func (n *Node) overflow(box Box) *Flaw {
	steep := n.Find(func(m *Node) bool { return m.isSteep(box) })
	if steep != nil {
		return &Flaw{steep, Steep}
	}
	return &Flaw{n, Overflow}
}

func (n *Node) inDomain(box Box) *Flaw {
	for _, arg := range n.Args {
		flaw := arg.inDomain(box)
		if flaw != nil {
			return flaw
		}
	}
	if n.Op != Log && n.Op != Pow {
		return nil
	}
	base := n.Args[0]
	atLeastZero := func() bool { return base.Range(box).Lo >= 0 }
	atMostZero := func() bool { return base.Range(box).Hi <= 0 }
	if n.Op == Log {
		if !base.throughout(box, atLeastZero) {
			return &Flaw{n, NegativeLog}
		}
		return nil
	}
	p := n.Args[1].Range(box)
	whole := p.Lo == p.Hi && isWhole(p.Lo)
	switch {
	case whole && p.Lo >= 0, base.throughout(box, atLeastZero):
		return nil
	case !whole:
		return &Flaw{n, NegativeRoot}
	case !base.throughout(box, atMostZero):
		return &Flaw{n, Pole}
	}
	return nil
}

// throughout reports whether holds is true on box, or on pieces that cover it.
func (n *Node) throughout(box Box, holds func() bool) bool {
	if holds() {
		return true
	}
	vars := n.Vars()
	return len(vars) == 1 && n.Degree() > 1 && provable(box, vars[0], holds)
}
