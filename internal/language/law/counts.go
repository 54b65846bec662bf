package law

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

func certain(value float64) Law { return Law{Values: []float64{value}, Probs: []float64{1}} }

func poisson(mean float64) Law {
	if mean == 0 {
		return certain(0)
	}
	return tabulate(distuv.Poisson{Lambda: mean}.Prob, mean, math.Sqrt(mean), math.Inf(1))
}

func binomial(trials, chance float64) Law {
	mean := trials * chance
	if mean == 0 || chance == 1 {
		return certain(mean)
	}
	return tabulate(distuv.Binomial{N: trials, P: chance}.Prob, mean, math.Sqrt(mean), trials)
}

// tabulate lists the counts up to where the tail is under maxTail. Saved files
// rely on exactly these rows: a row more would change their random states.
func tabulate(prob func(count float64) float64, mean, deviation, most float64) (l Law) {
	spread := float64(10 * deviation) // the mass further from the mean is under 1e-20
	for k := max(0, math.Floor(mean-spread)); k < mean+spread+30 && k <= most; k++ {
		l.Values = append(l.Values, k)
		l.Probs = append(l.Probs, prob(k))
	}
	kept := len(l.Probs)
	for l.Cut+l.Probs[kept-1] < maxTail {
		kept--
		l.Cut += l.Probs[kept]
	}
	l.Values = l.Values[:kept]
	l.Probs = l.Probs[:kept]

	// Measured, so that it holds the rounding of the probabilities too.
	offsets := make([]float64, kept)
	for i, k := range l.Values {
		offsets[i] = (k - mean) * l.Probs[i]
	}
	l.Shift = math.Abs(floats.SumCompensated(offsets))
	return l
}
