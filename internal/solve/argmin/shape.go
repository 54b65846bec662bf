package argmin

import "driftscope/internal/language/expr"

// Shape is Const + Linear·x + Square·x² − Worth·log(x + Shift), a function of
// one variable that the closed forms can minimize. Const is exact only while
// Worth is 0.
type Shape struct{ Const, Linear, Square, Worth, Shift float64 }

// ShapeOf matches an expression in one variable, and returns the terms that do
// not fit. A log term fits only with the given shift, or with any if it is nil.
func ShapeOf(n *expr.Node, shift *float64) (shape Shape, rest []expr.Term) {
	var terms []expr.Term
	shape.Const, terms = n.Terms()
	for _, t := range terms {
		switch degree := t.Node.Degree(); {
		case degree == 1:
			shape.Linear += t.Coef
		case degree == 2:
			left, right := t.Node.Factors()
			a0, a1 := line(left)
			b0, b1 := line(right)
			shape.Const += t.Coef * a0 * b0
			shape.Linear += t.Coef * (a0*b1 + a1*b0)
			shape.Square += t.Coef * a1 * b1
		case t.Node.Op == expr.Log && t.Node.Args[0].Degree() == 1 && t.Coef < 0:
			if offset, slope := line(t.Node.Args[0]); slope > 0 && (shift == nil || *shift == offset/slope) {
				shape.Worth, shape.Shift = shape.Worth-t.Coef, offset/slope
				shift = &shape.Shift
				break
			}
			fallthrough
		default:
			rest = append(rest, t)
		}
	}
	return shape, rest
}

// line returns the coefficients of an affine expression in one variable.
func line(n *expr.Node) (offset, slope float64) {
	offset, linear := n.Affine()
	for _, e := range linear {
		slope += e.Coef
	}
	return offset, slope
}
