package optimum

import (
	"math"

	"driftscope/internal/language/expr"
)

// Every product that feeds a sum in this package is wrapped in float64(…). That
// forbids fusing the two, so multipliers come out the same on every processor.

// rounding bounds the relative error of a sum of terms.
const rounding = 1e-15

// sum adds up terms without losing digits (Neumaier's form of Kahan's method), as
// a trace may have a million. It keeps their sizes, which bound their own error.
type sum struct{ total, lost, size float64 }

func (s *sum) add(term float64) { s.addSized(term, math.Abs(term)) }

// addSized adds a term that was itself computed from terms of the given size.
func (s *sum) addSized(term, size float64) {
	next := s.total + term
	if math.Abs(s.total) >= math.Abs(term) {
		s.lost += (s.total - next) + term
	} else {
		s.lost += (term - next) + s.total
	}
	s.total = next
	s.size += size
}

// addScaled adds c times another sum.
func (s *sum) addScaled(c float64, other sum) {
	s.addSized(expr.Times(c, other.value()), expr.Times(math.Abs(c), other.size))
}

func (s sum) value() float64 {
	if math.IsInf(s.total, 0) {
		return s.total
	}
	return s.total + s.lost
}

// floor returns the least that the sum can be, given its rounding.
func (s sum) floor() float64 { return s.value() - float64(rounding*s.size) }

// evaluate returns f at x. A curve's size counts what rounding x would change.
func evaluate(f *expr.Func, x []float64, scratch *expr.Scratch) sum {
	var s sum
	s.add(f.Const)
	for _, e := range f.Linear {
		s.add(float64(e.Coef * x[e.Index]))
	}
	for i := range f.Curves {
		value, slopes, _ := f.Curves[i].Derive(x, scratch)
		size := math.Abs(value)
		for a, v := range f.Curves[i].Vars {
			shift := math.Abs(slopes[a] * x[v])
			if shift <= expr.Huge {
				size += shift
			}
		}
		s.addSized(value, size)
	}
	return s
}

// innerSize returns the value of n, and a size that bounds its rounding error. That
// is far more than the value where large numbers cancel, as in x − y at 1e12.
func innerSize(n *expr.Node, x, in []float64) (value, size float64) {
	switch n.Op {
	case expr.Sum:
		value, size = n.Value, math.Abs(n.Value)
		for i, arg := range n.Args {
			a, aSize := innerSize(arg, x, in)
			value += float64(n.Coefs[i] * a)
			size += math.Abs(n.Coefs[i] * aSize)
		}
		return value, size
	case expr.Mul:
		a, aSize := innerSize(n.Args[0], x, in)
		b, bSize := innerSize(n.Args[1], x, in)
		return expr.Times(a, b), max(expr.Times(aSize, math.Abs(b)), expr.Times(bSize, math.Abs(a)))
	case expr.Max:
		value = math.Inf(-1)
		for _, arg := range n.Args {
			a, aSize := innerSize(arg, x, in)
			if a > value {
				value, size = a, aSize
			}
		}
		return value, size
	}
	value = n.Eval(x, in)
	size = math.Abs(value)
	if len(n.Args) == 0 {
		return value, size
	}
	// A power, a log or an exponential passes on its argument's error by its slope.
	a, aSize := innerSize(n.Args[0], x, in)
	slope := size
	switch n.Op {
	case expr.Log:
		slope = 1 / a
	case expr.Pow:
		slope = value / a
	}
	passed := math.Abs(slope * aSize)
	if passed <= expr.Huge {
		size += passed
	}
	return value, size
}

// between returns the point a share of the way from a to b.
func between(a, b []float64, share float64) []float64 {
	point := make([]float64, len(a))
	for i := range point {
		point[i] = a[i] + float64(share*(b[i]-a[i]))
	}
	return point
}

func dot(a, b []float64) float64 {
	total := 0.0
	for i, v := range a {
		total += expr.Times(v, b[i])
	}
	return total
}

func scaled(c float64, values []float64) []float64 {
	products := make([]float64, len(values))
	for i, v := range values {
		products[i] = c * v
	}
	return products
}

func addScaledTo(values []float64, c float64, added []float64) {
	for i, v := range added {
		values[i] += float64(c * v)
	}
}

func norm(values ...float64) float64 { return math.Sqrt(dot(values, values)) }
