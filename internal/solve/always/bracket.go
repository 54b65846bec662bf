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
	latest      [3]probe // newest first
	stalled     bool     // the latest probe gained little
}

func newBracket(over, under probe) bracket {
	return bracket{over: over, under: under, latest: [3]probe{over, under, under}}
}

// take narrows the bracket, and reports whether the probe keeps the row.
func (b *bracket) take(p probe) (keeps bool) {
	b.stalled = !(math.Abs(p.excess) <= 0.7*min(b.over.excess, -b.under.excess))
	b.latest = [3]probe{p, b.latest[0], b.latest[1]}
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

// isNarrow is a test like isClosed that needs no costs. scale is the size of the row.
func (b *bracket) isNarrow(tolerance, scale float64) bool {
	gap := (b.under.price - b.over.price) * b.share() * b.over.excess
	return gap <= tolerance*scale*b.over.price
}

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

// interpolate returns the price at which a curve through the latest probes has no
// excess, if they are closing in. A hyperbola is exact for squares and for logs.
func (b *bracket) interpolate() (price float64, ok bool) {
	if b.stalled {
		return 0, false
	}
	p, q, r := b.latest[0], b.latest[1], b.latest[2]
	near := (q.excess - p.excess) / (q.price - p.price)
	far := (r.excess - p.excess) / (r.price - p.price)
	price = p.price - p.excess/(near-q.excess*(far-near)/(r.excess-q.excess))
	if !b.holds(price) {
		price = p.price - p.excess/near
	}
	return price, b.holds(price)
}

// cross returns the price at which the two tangents cross, which finds a jump of
// the excess exactly. It fails if the bracket holds no other price.
func (b *bracket) cross() (price float64, ok bool) {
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
