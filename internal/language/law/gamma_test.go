package law

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func TestATabledGammaQuantileHasItsShareBelowIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, shape := range []float64{0.01, 0.1, 0.5, 1, 2.5, 40, 1e6} {
		d := newGamma(shape, 3)
		for i := range 400 {
			p := math.Ldexp(0.5+rng.Float64()/2, -rng.IntN(10))
			if i%2 == 1 {
				p = 1 - p
			}
			below := mathext.GammaIncReg(shape, d.Quantile(p)/3)
			if math.Abs(below-p) > 1e-10 {
				t.Errorf("shape %v: a share of %v lies below the quantile at %v", shape, below, p)
			}
		}
	}
}
