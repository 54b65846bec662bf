package interior

import "math"

// wide is a number of about 32 digits, as the sum of two float64 (Dekker, "A
// Floating-Point Technique for Extending the Available Precision"). Near the
// optimum of a degenerate program, Newton's matrix needs more than 16.
type wide struct{ hi, lo float64 }

func normal(hi, lo float64) wide {
	sum := hi + lo
	return wide{sum, lo - (sum - hi)}
}

func (a wide) plus(b wide) wide {
	sum := a.hi + b.hi
	moved := sum - a.hi
	return normal(sum, (a.hi-(sum-moved))+(b.hi-moved)+a.lo+b.lo)
}

// less returns a − b·c.
func (a wide) less(b, c wide) wide {
	product := float64(b.hi * c.hi) // the conversion forbids fusing it with a sum
	return a.plus(wide{-product, -(math.FMA(b.hi, c.hi, -product) + b.hi*c.lo + b.lo*c.hi)})
}

func (a wide) over(b wide) wide {
	first := a.hi / b.hi
	return normal(first, a.less(wide{hi: first}, b).hi/b.hi)
}
