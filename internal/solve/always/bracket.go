package always

import "math"

// probe is the choice that minimizes cost + price·excess, where excess is by how
// much it breaks a row.
type probe struct{ price, cost, excess float64 }

// bracket holds a row's price between a probe that breaks the row and one that
// keeps it. The dual function, the least cost + price·excess, is concave, and each
// probe gives a tangent of it. A mix of the two probes meets the row exactly.
type bracket struct {
	over, under probe
	last, prior probe // the two latest
	stalled     bool  // the latest probe gained little
}

func newBracket(over, under probe) bracket {
	return bracket{over: over, under: under, last: over, prior: under}
}

// take narrows the bracket, and reports whether the probe keeps the row.
func (b *bracket) take(p probe) (keeps bool) {
	b.stalled = !(math.Abs(p.excess) <= 0.5*min(b.over.excess, -b.under.excess))
	b.last, b.prior = p, b.last
	keeps = p.excess <= 0
	if keeps {
		b.under = p
	} else {
		b.over = p
	}
	return keeps
}

// share returns how much of the over probe is in the mix.
func (b *bracket) share() float64 { return -b.under.excess / (b.over.excess - b.under.excess) }

// isClosed reports whether the mix is the minimum, to within a share of the terms' sizes.
func (b *bracket) isClosed(tolerance float64) bool {
	share := b.share()
	mixed := b.under.cost + float64(share*(b.over.cost-b.under.cost))
	size := math.Abs(b.under.cost) + float64(share*math.Abs(b.over.cost))
	dual := b.over.cost + float64(b.over.price*b.over.excess)
	if !math.IsInf(b.under.price, 1) {
		dual = max(dual, b.under.cost+float64(b.under.price*b.under.excess))
	}
	return size < onPole/1e100 && mixed-dual <= tolerance*size
}

// next returns the price to try, or false if the bracket holds no other. The
// secant is quick where the excess is smooth. Where it jumps, the crossing of the
// tangents finds the jump exactly.
func (b *bracket) next() (price float64, ok bool) {
	secant := b.last.price - b.last.excess*(b.last.price-b.prior.price)/(b.last.excess-b.prior.excess)
	if !b.stalled && b.holds(secant) {
		return secant, true
	}
	crossing := (b.under.cost - b.over.cost) / (b.over.excess - b.under.excess)
	switch {
	case b.holds(crossing) && b.under.cost < onPole/1e100:
		price = crossing
	case math.IsInf(b.under.price, 1):
		price = max(1, 16*b.over.price)
	case b.over.price == 0:
		price = b.under.price / 16
	default:
		price = math.Sqrt(b.over.price) * math.Sqrt(b.under.price)
	}
	return price, b.holds(price)
}

func (b *bracket) holds(price float64) bool { return b.over.price < price && price < b.under.price }
