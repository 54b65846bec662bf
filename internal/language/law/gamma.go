package law

import (
	"math"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// gamma reads its quantiles from a table, because the search for one takes up to 10 µs.
type gamma struct {
	distuv.Gamma
	table *gammaTable
}

// gammaTable has the quantiles of one shape, at a scale of 1. Each half of (0, 1) is
// cut into pieces that shrink toward its end, where the quantile bends most.
type gammaTable struct {
	shape  float64
	pieces [2][gammaPieces]atomic.Pointer[gammaPiece] // each is fitted when it is first needed
}

// gammaPiece is a Chebyshev series for the log of the quantile.
type gammaPiece [12]float64

// Four pieces halve the distance from an end. One draw in 2,000 lies beyond them all.
const gammaPieces = 4 * 11

var gammaTables sync.Map // by shape, so that a family shares one

func newGamma(shape, scale float64) gamma {
	table, known := gammaTables.Load(shape)
	if !known {
		table, _ = gammaTables.LoadOrStore(shape, &gammaTable{shape: shape})
	}
	return gamma{distuv.Gamma{Alpha: shape, Beta: 1 / scale}, table.(*gammaTable)}
}

func (d gamma) Quantile(p float64) float64 { return d.table.quantile(p) / d.Beta }

func (t *gammaTable) quantile(p float64) float64 {
	half := 0
	distance := p
	if p > 0.5 {
		half = 1
		distance = 1 - p
	}
	// The distance is (1 + (quarter + within)/4) · 2^(exponent − 1).
	fraction, exponent := math.Frexp(distance)
	quarter, within := math.Modf(float64(8*fraction) - 4)
	i := 4*(-1-exponent) + int(quarter)
	if distance > 0 && i >= 0 && i < gammaPieces {
		return math.Exp(t.piece(half, i).at(float64(2*within) - 1))
	}
	return math.Exp(t.logQuantile(p))
}

func (t *gammaTable) logQuantile(p float64) float64 {
	// Near 0 the search loses digits, but two terms of the series are enough.
	logGamma, _ := math.Lgamma(t.shape + 1)
	nearZero := (math.Log(p) + logGamma) / t.shape
	if nearZero < -6*math.Ln10 {
		return nearZero + math.Exp(nearZero)/(t.shape+1)
	}
	return math.Log(mathext.GammaIncRegInv(t.shape, p))
}

// piece may fit one twice if two runs ask at once, with the same result.
func (t *gammaTable) piece(half, i int) *gammaPiece {
	place := &t.pieces[half][i]
	if place.Load() == nil {
		place.Store(t.fit(half, i))
	}
	return place.Load()
}

func (t *gammaTable) fit(half, i int) *gammaPiece {
	var piece gammaPiece
	const n = float64(len(piece))
	for node := range piece {
		angle := math.Pi * (float64(node) + 0.5) / n
		p := math.Ldexp(1+(float64(i%4)+(1+math.Cos(angle))/2)/4, -2-i/4)
		if half == 1 {
			p = 1 - p
		}
		value := t.logQuantile(p)
		for k := range piece {
			piece[k] += value * math.Cos(float64(k)*angle) * 2 / n
		}
	}
	return &piece
}

// at sums the series at x in [−1, 1], by Clenshaw's recurrence.
func (c *gammaPiece) at(x float64) float64 {
	var b1, b2 float64
	for k := len(c) - 1; k > 0; k-- {
		b1, b2 = c[k]-b2+float64(2*x*b1), b1
	}
	return c[0]/2 - b2 + float64(x*b1)
}
