package argmin

import (
	"math"

	"driftscope/internal/language/expr"
)

// curve is φ(offset + slope·x), where φ is a log, an exponential or a power. Its
// derivative can be inverted, so price·x + weight·curve has a closed form.
type curve struct {
	op            expr.Op
	exponent      float64 // of a power
	offset, slope Coefficient
	inner         *expr.Node // tells curves apart
}

// curveOf matches an expression in one variable. For a log it drops a constant.
func curveOf(n *expr.Node, box expr.Box) (c *curve, ok bool) {
	isPower := n.Op == expr.Pow && n.Args[1].Op == expr.Const
	if !isPower && n.Op != expr.Log && n.Op != expr.Exp || n.Args[0].Degree() != 1 {
		return nil, false
	}
	c = &curve{op: n.Op, inner: n.Args[0]}
	if isPower {
		c.exponent = n.Args[1].Value
		if !c.isEvenPower() && !(c.inner.Range(box).Lo >= 0) {
			return nil, false
		}
	}
	offset, slope := affineInOne(c.inner)
	if n.Op == expr.Log && !readsInputs(c.inner) && slope.Value > 0 {
		// Then log(1 + x) and log(2 + 2x) are one curve.
		offset = expr.Number(offset.Value / slope.Value)
		slope = expr.Number(1)
		c.inner = expr.Add(offset, expr.Variable(0))
	}
	c.offset = NewCoefficient(offset)
	c.slope = NewCoefficient(slope)
	return c, true
}

func (c *curve) isEvenPower() bool { return c.exponent > 0 && math.Mod(c.exponent, 2) == 0 }

func (c *curve) sameAs(other *curve) bool {
	return c.op == other.op && c.exponent == other.exponent && expr.Alike(c.inner, other.inner)
}

// minimize returns the largest minimizer of price·x + weight·curve, which must be convex.
func (c *curve) minimize(price, weight, lo, hi float64, in []float64) float64 {
	offset, slope := c.offset.At(in), c.slope.At(in)
	if weight == 0 || slope == 0 {
		return Linear(price, lo, hi, hi)
	}
	if c.op == expr.Log {
		if slope > 0 {
			return Log(price, -weight, offset/slope, lo, hi)
		}
		return 0 - Log(-price, -weight, -offset/slope, -hi, -lo)
	}
	// The derivative is price + pull·e^u, or price + pull·u^(exponent − 1).
	pull := weight * slope
	if c.op == expr.Pow {
		pull *= c.exponent
	}
	target := -price / pull
	var u float64
	switch {
	case c.op == expr.Pow && target > 0:
		u = root(target, c.exponent-1)
	case c.op == expr.Pow && c.isEvenPower():
		u = -root(-target, c.exponent-1)
	case target > 0:
		u = math.Log(target)
	default: // the derivative never changes sign
		return Linear(pull, lo, hi, hi)
	}
	return clamp((u-offset)/slope, lo, hi)
}

// root returns the u ≥ 0 with u^degree = value.
func root(value, degree float64) float64 {
	switch degree {
	case 2:
		return math.Sqrt(value)
	case -2:
		return 1 / math.Sqrt(value)
	case -0.5:
		return 1 / (value * value)
	}
	return math.Pow(value, 1/degree)
}

// derive returns the first two derivatives of weight·curve at x.
func (c *curve) derive(weight, x float64, in []float64) (first, second float64) {
	slope := c.slope.At(in)
	if weight == 0 || slope == 0 {
		return 0, 0
	}
	u := c.offset.At(in) + float64(slope*x)
	switch c.op {
	case expr.Log:
		return weight * slope / u, -weight * slope * slope / (u * u)
	case expr.Exp:
		first = float64(weight * slope * math.Exp(u))
		return first, float64(first * slope)
	}
	pull := weight * slope * c.exponent
	return float64(pull * math.Pow(u, c.exponent-1)), float64(pull * slope * (c.exponent - 1) * math.Pow(u, c.exponent-2))
}
