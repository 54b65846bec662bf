package run

import (
	"math"

	"driftscope/internal/solve/method"
)

// Measure says what a segment's distances and band are.
type Measure uint8

const (
	NotMeasured Measure = iota
	ByDistance          // ‖Q − Vλ*/W‖, in which each queue counts by its weight
	ByDualGap           // f* − d(W·Q/V), as λ* may not be unique
	ByBacklog           // how far Σ|Q| is from its long-run mean, as there are no prices
)

// gauge measures distances. Each goroutine needs its own.
type gauge struct {
	*reference
	prices  []float64
	scratch *method.Scratch
}

func (r *reference) newGauge() gauge {
	if r.measure != ByDualGap {
		return gauge{reference: r}
	}
	return gauge{r, make([]float64, len(r.target)), r.dualGap.NewScratch()}
}

// distance returns how far queues are from their steady state, or NaN.
func (g gauge) distance(queues []float64) float64 {
	switch g.measure {
	case ByDistance:
		return weightedDistance(queues, g.target, g.shares)
	case ByDualGap:
		g.course.setup.Form.Prices(g.course.settings.V, g.course.weights, queues, g.prices)
		return g.dualGap.At(g.prices, g.scratch)
	case ByBacklog:
		return math.Abs(totalSize(queues) - g.usual)
	}
	return math.NaN()
}

// distanceCost estimates one distance in nanoseconds.
func (r *reference) distanceCost() float64 {
	if r.measure == ByDualGap {
		return r.dualGap.Cost()
	}
	return float64(len(r.course.setup.Form.Queues()))
}

// weightedDistance returns √Σ share·(a − b)², with shares of 1 for nil. It decides
// when the transient ends, so it rounds alike on every processor, as gonum's does not.
func weightedDistance(a, b, shares []float64) float64 {
	b = b[:len(a)]
	sum := 0.0
	if shares == nil {
		for k := range a {
			sum += float64((a[k] - b[k]) * (a[k] - b[k]))
		}
		return math.Sqrt(sum)
	}
	for k := range a {
		sum += float64(shares[k] * (a[k] - b[k]) * (a[k] - b[k]))
	}
	return math.Sqrt(sum)
}

// totalSize returns Σ|Q|.
func totalSize(queues []float64) (sum float64) {
	for _, level := range queues {
		sum += math.Abs(level)
	}
	return sum
}
