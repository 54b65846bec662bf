package expr

import (
	"math"
	"slices"
)

// Interval is the closed range from Lo to Hi.
type Interval struct{ Lo, Hi float64 }

// Box gives every variable and random input a range.
type Box struct{ Vars, Inputs []Interval }

var (
	// Empty is the interval that Hull starts from.
	Empty    = Interval{math.Inf(1), math.Inf(-1)}
	anything = Interval{math.Inf(-1), math.Inf(1)}
)

// Point returns the interval that holds v alone.
func Point(v float64) Interval { return Interval{v, v} }

// Hull returns the least interval that holds a and b.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Plus returns the range of a sum.
func (a Interval) Plus(b Interval) Interval {
	if sum := (Interval{a.Lo + b.Lo, a.Hi + b.Hi}); sum.Lo <= sum.Hi {
		return sum
	}
	return anything
}

// Width returns Hi − Lo.
func (a Interval) Width() float64 { return a.Hi - a.Lo }

// Mid returns the centre.
func (a Interval) Mid() float64 { return a.Lo + float64(a.Width()/2) }

// Size returns the largest absolute value.
func (a Interval) Size() float64 { return max(math.Abs(a.Lo), math.Abs(a.Hi)) }

// Clamp returns the point of a nearest to v.
func (a Interval) Clamp(v float64) float64 { return min(max(v, a.Lo), a.Hi) }

// Inside returns a without a share of its width at each end.
func (a Interval) Inside(share float64) Interval {
	margin := float64(share * a.Width())
	return Interval{a.Lo + margin, a.Hi - margin}
}

func (a Interval) times(b Interval) Interval {
	p, q, r, s := Times(a.Lo, b.Lo), Times(a.Lo, b.Hi), Times(a.Hi, b.Lo), Times(a.Hi, b.Hi)
	return Interval{min(p, q, r, s), max(p, q, r, s)}
}

func (a Interval) scale(c float64) Interval { return a.times(Point(c)) }

func (a Interval) log() Interval { return Interval{math.Log(max(a.Lo, 0)), math.Log(max(a.Hi, 0))} }

func (a Interval) exp() Interval { return Interval{math.Exp(a.Lo), math.Exp(a.Hi)} }

func (a Interval) pow(p float64) Interval {
	if p != math.Trunc(p) {
		a = Interval{max(a.Lo, 0), max(a.Hi, 0)}
	}
	// The sign of a zero end says from which side a pole is approached.
	if a.Lo == 0 {
		a.Lo = 0
	} else if a.Hi == 0 {
		a.Hi = math.Copysign(0, -1)
	}
	ends := Point(power(a.Lo, p)).Hull(Point(power(a.Hi, p)))
	switch {
	case a.Lo >= 0 || a.Hi <= 0 || p == 0:
		return ends
	case p > 0:
		return ends.Hull(Point(0))
	}
	return anything
}

// Jet encloses an expression and its first two derivatives along one variable.
type Jet struct{ Value, Slope, Bend Interval }

// Range returns an interval that holds every value of n on box.
func (n *Node) Range(box Box) Interval { return n.Jet(box, -1).Value }

// Jet encloses n and its derivatives along variable v on box.
func (n *Node) Jet(box Box, v int) Jet {
	switch n.Op {
	case Const:
		return Jet{Value: Point(n.Value)}
	case Input:
		return Jet{Value: box.Inputs[n.Index]}
	case Var:
		if n.Index == v {
			return Jet{Value: box.Vars[v], Slope: Point(1)}
		}
		return Jet{Value: box.Vars[n.Index]}
	case Sum:
		sum := Jet{Value: Point(n.Value)}
		for i, arg := range n.Args {
			a, c := arg.Jet(box, v), n.Coefs[i]
			sum = Jet{sum.Value.Plus(a.Value.scale(c)), sum.Slope.Plus(a.Slope.scale(c)), sum.Bend.Plus(a.Bend.scale(c))}
		}
		return sum
	}
	a := n.Args[0].Jet(box, v)
	switch n.Op {
	case Mul:
		return a.times(n.Args[1].Jet(box, v))
	case Pow:
		return a.pow(n.Args[1].Jet(box, v))
	case Log:
		return a.log()
	case Exp:
		return a.exp()
	case Max:
		for _, arg := range n.Args[1:] {
			b := arg.Jet(box, v)
			a.Value = Interval{max(a.Value.Lo, b.Value.Lo), max(a.Value.Hi, b.Value.Hi)}
			a.Slope, a.Bend = a.Slope.Hull(b.Slope), Interval{min(a.Bend.Lo, b.Bend.Lo), math.Inf(1)}
		}
		if a.Value.Lo < 0 && len(n.Args) == 2 && opposite(n.Args[0], n.Args[1]) { // an abs
			a.Value.Lo = 0
		}
	}
	return a
}

func opposite(a, b *Node) bool { return Alike(Scale(-1, a), b) }

// Alike reports whether a and b are the same expression, wherever they were written.
func Alike(a, b *Node) bool {
	return a == b || a.Op == b.Op && a.Index == b.Index && a.Value == b.Value && slices.Equal(a.Coefs, b.Coefs) && slices.EqualFunc(a.Args, b.Args, Alike)
}

func (a Jet) times(b Jet) Jet {
	return Jet{
		a.Value.times(b.Value),
		a.Slope.times(b.Value).Plus(a.Value.times(b.Slope)),
		a.Bend.times(b.Value).Plus(a.Slope.times(b.Slope).scale(2)).Plus(a.Value.times(b.Bend)),
	}
}

// through is the chain rule, for a function with the given value and derivatives.
func (a Jet) through(value, slope, bend Interval) Jet {
	return Jet{value, slope.times(a.Slope), bend.times(a.Slope.pow(2)).Plus(slope.times(a.Bend))}
}

func (a Jet) log() Jet { return a.through(a.Value.log(), a.Value.pow(-1), a.Value.pow(-2).scale(-1)) }

func (a Jet) exp() Jet { e := a.Value.exp(); return a.through(e, e, e) }

func (a Jet) pow(b Jet) Jet {
	switch p := b.Value.Lo; {
	case p == b.Value.Hi:
		return a.through(a.Value.pow(p), a.Value.pow(p-1).scale(p), a.Value.pow(p-2).scale(p*(p-1)))
	case a.Value.Lo >= 0:
		return a.log().times(b).exp()
	}
	return Jet{anything, anything, anything}
}

// provable reports whether holds is true on every piece of some subdivision of
// variable v's range. Subdividing removes the slack of interval arithmetic.
// Slivers at the two ends, where a pole may sit, are taken on trust.
func provable(box Box, v int, holds func() bool) bool {
	whole := box.Vars[v]
	defer func() { box.Vars[v] = whole }()
	pending := []Interval{whole.Inside(1e-12)}
	for range 20_000 {
		if len(pending) == 0 {
			return true
		}
		piece := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if box.Vars[v] = piece; holds() {
			continue
		}
		if piece.Width() <= 1e-14*whole.Width() {
			return false
		}
		pending = append(pending, Interval{piece.Lo, piece.Mid()}, Interval{piece.Mid(), piece.Hi})
	}
	return false
}
