package landscape

import (
	"math"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/expr"
)

// Pair is two queues, as the axes of a plane. They may be one and the same.
type Pair struct{ Across, Up int }

// Prices returns a function that places a segment's queues on the plane: at their
// prices, or at their levels if there are no prices.
func (p Pair) Prices(r *run.Segment) func(queues []float64) Point {
	if !r.HasPrices() {
		return func(queues []float64) Point { return Point{queues[p.Across], queues[p.Up]} }
	}
	// A price is a straight function of its queue, so two points settle it.
	levels := make([]float64, len(r.Setup.Form.Queues()))
	atZero := r.Prices(levels)
	levels[p.Across] = r.Settings.V
	levels[p.Up] = r.Settings.V
	atV := r.Prices(levels)
	price := func(k int, queues []float64) float64 { return mix(atZero[k], atV[k], queues[k]/r.Settings.V) }
	return func(queues []float64) Point { return Point{price(p.Across, queues), price(p.Up, queues)} }
}

// Best returns λ* on the plane, if the segment has prices and knows it.
func (p Pair) Best(r *run.Segment) (best Point, known bool) {
	if !r.HasPrices() || r.Multipliers() == nil {
		return Point{}, false
	}
	return Point{r.Multipliers()[p.Across], r.Multipliers()[p.Up]}, true
}

// Window returns a window that holds λ* and the path of the prices. It grows by
// doublings, so that it seldom changes.
func (p Pair) Window(r *run.Segment) Window {
	var far Point
	place := p.Prices(r)
	for i := range r.Samples {
		at := place(r.Samples[i].Queues)
		far = Point{max(far.X, math.Abs(at.X)), max(far.Y, math.Abs(at.Y))}
	}
	best, _ := p.Best(r)
	across := reach(best.X, far.X)
	up := reach(best.Y, far.Y)
	// Prices of like size share one scale, on which angles are true.
	const alike = 8
	both := max(across, up)
	if both == 0 {
		both = 1
	}
	if across == 0 || alike*across >= both {
		across = both
	}
	if up == 0 || alike*up >= both {
		up = both
	}
	return Window{side(r, p.Across, across), side(r, p.Up, up)}
}

// reach returns a length that holds an optimal price with room to spare, and the
// farthest price so far. It is 0 if both are.
func reach(best, far float64) float64 {
	length := 1.5 * math.Abs(best)
	if length < 1e-6*far || length < 1e-9 && far == 0 { // the price is 0 but for rounding
		length = 0
	}
	switch {
	case far <= length:
		return length
	case length == 0:
		return math.Exp2(math.Ceil(math.Log2(far)))
	}
	return length * math.Exp2(math.Ceil(math.Log2(far/length)))
}

func side(r *run.Segment, queue int, length float64) expr.Interval {
	if r.Setup.Form.Queues()[queue].Equality {
		return expr.Interval{Lo: -length, Hi: length}
	}
	return expr.Interval{Hi: length}
}
