package always

import (
	"math"

	"driftscope/internal/language/expr"
)

// This file meets a row by a search for its price. At each price the intervals
// are chosen apart, as if the row were one more queue. A second row is met by the
// same search around the first.

type searchSpace struct {
	weights           []float64
	breaking, keeping []float64 // the choices at the bracket's ends
}

const maxProbes = 200

// priceSearch looks for the price of links[0], under the rest of links.
type priceSearch struct {
	*region
	*searchSpace
	s     *space
	given []float64 // the weights of the cost
	links []int
	sign  float64 // −1 for an equality that must be pushed up
	scale float64 // the size of the row's offset
	floor float64 // the least excess that there is, if rounding keeps that above 0
}

func (r *region) searchPrice(weights []float64, links []int, s *space) bool {
	if !r.under(weights, s, links[1:]...) {
		return false
	}
	row := r.links[links[0]]
	value := r.relaxed.Rows[len(r.rows)+links[0]].Value(s.x, &s.Scratch.Scratch)
	if row.violation(value) <= 0 {
		return true
	}
	search := priceSearch{region: r, searchSpace: &s.searches[len(links)-1], s: s, given: weights, links: links, sign: math.Copysign(1, value)}
	search.scale = math.Abs(r.offsets[links[0]].At(s.Inputs))
	over := search.measure(0)
	search.breaking = append(search.breaking[:0], s.x...)
	under := search.probe(math.Inf(1))
	if !isRounding(under.excess, row.expr, s.x, s.Inputs) {
		return false
	}
	search.keeping = append(search.keeping[:0], s.x...)
	search.floor = max(under.excess, 0)
	over.excess -= search.floor
	under.excess -= search.floor
	if over.excess <= 0 {
		copy(s.x, search.breaking)
		return true
	}
	search.close(newBracket(over, under))
	return true
}

// close narrows the bracket, and leaves the mix of its ends in s.x.
func (p *priceSearch) close(b bracket) {
	over, under := p.breaking, p.keeping
	for range maxProbes {
		price, ok := p.next(&b)
		if !ok {
			break
		}
		if b.take(p.probe(price)) {
			copy(under, p.s.x)
		} else {
			copy(over, p.s.x)
		}
	}
	near, far := under, over
	share := b.share()
	if share > 0.5 {
		near, far = over, under
		share = b.over.excess / (b.over.excess - b.under.excess)
	}
	for v, span := range p.s.box {
		p.s.x[v] = span.Clamp(near[v] + float64(share*(far[v]-near[v])))
	}
}

// next returns the price to try, or false if the bracket is closed. Costs are dear,
// so they are worked out only when interpolation fails.
func (p *priceSearch) next(b *bracket) (price float64, ok bool) {
	const tolerance = 1e-15
	if b.isNarrow(tolerance, p.scale) {
		return 0, false
	}
	if price, ok := b.interpolate(); ok {
		return price, true
	}
	if math.IsNaN(b.over.cost) {
		b.over.cost = p.costAt(p.breaking)
	}
	if math.IsNaN(b.under.cost) {
		b.under.cost = p.costAt(p.keeping)
	}
	price, ok = b.cross()
	return price, ok && !b.isClosed(tolerance)
}

// probe chooses s.x at a price. At +∞ only the row counts.
func (p *priceSearch) probe(price float64) probe {
	link := len(p.rows) + p.links[0]
	if math.IsInf(price, 1) {
		p.weights = expr.Zeroed(p.weights, len(p.given))
		p.weights[link] = p.sign
	} else {
		p.weights = append(p.weights[:0], p.given...)
		p.weights[link] = p.sign * price
	}
	// The inner links held at price 0, and prices do not change what is feasible.
	p.under(p.weights, p.s, p.links[1:]...)
	return p.measure(price)
}

func (p *priceSearch) measure(price float64) probe {
	value := p.relaxed.Rows[len(p.rows)+p.links[0]].Value(p.s.x, &p.s.Scratch.Scratch)
	return probe{price: price, cost: math.NaN(), excess: float64(p.sign*value) - p.floor}
}

func (p *priceSearch) costAt(x []float64) (cost float64) {
	for k, weight := range p.given {
		if weight != 0 {
			cost += float64(weight * p.relaxed.Rows[k].Value(x, &p.s.Scratch.Scratch))
		}
	}
	return cost
}
