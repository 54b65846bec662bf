package optimum

import (
	"context"
	"math"
)

// A fresh sample is made of independent batches, whose spread gives its standard error.
const (
	batches       = 32
	pilotBatch    = 32
	maxBatchBytes = 32 << 20
)

// Standard errors that an estimate aims for.
const (
	wantedError = 2e-4 // relative; no more work is done past it
	neededError = 1e-3 // against 1 + |f*|; the budget is stretched to reach it
)

// findings is what a fresh sample says of the weights that it was asked about.
type findings struct {
	dual          float64 // the dual function there
	standardError float64
	shift, xShift []float64 // of each row and each variable: the fresh average less the master's sample's
	states        int
}

// check evaluates a bound's weights on fresh states. A pilot sample, which is then
// thrown away, says how many it takes.
func (e *estimator) check(ctx context.Context, b *bound) (findings, error) {
	q := question{weights: b.weights[:e.formRows()]}
	fitted, err := e.average(ctx, q, func(p piece) states { return p.states })
	if err != nil {
		return findings{}, err
	}
	// The rest of the dual function is exact.
	exact := b.value() - dot(q.weights, e.shift) - fitted.score.value()
	pilot, err := e.survey(ctx, q, pilotBatch, fitted, exact)
	if err != nil {
		return findings{}, err
	}
	return e.survey(ctx, q, e.batchSize(pilot), fitted, exact)
}

func (e *estimator) batchSize(pilot findings) int {
	toReach := func(standardError float64) float64 {
		ratio := pilot.standardError / (standardError + math.SmallestNonzeroFloat64)
		return pilotBatch * ratio * ratio
	}
	size := math.Abs(pilot.dual)
	wanted := toReach(wantedError * size)
	if e.conflict != nil { // only the sign matters
		wanted = toReach(size / 100)
	}
	affordable := 0.5 * e.budget / (batches * e.stateCost)
	count := max(min(wanted, affordable), min(toReach(neededError*(1+size)), 3*affordable), pilotBatch)
	return int(min(count, maxBatchBytes/float64(8*len(e.form.Slot.Inputs))))
}

// survey draws the batches, and compares their average with that of the master's sample.
func (e *estimator) survey(ctx context.Context, q question, count int, fitted averages, exact float64) (findings, error) {
	f := findings{shift: scaled(-1, fitted.rows), xShift: scaled(-1, fitted.x), states: batches * count}
	var scores []float64
	var total sum
	for range batches {
		batch, err := e.average(ctx, q, func(p piece) states { return drawStates(ctx, p.block, e.form.Slot, count, e.rng) })
		if err != nil {
			return findings{}, err
		}
		scores = append(scores, batch.score.value())
		total.addScaled(1.0/batches, batch.score)
		addScaledTo(f.shift, 1.0/batches, batch.rows)
		addScaledTo(f.xShift, 1.0/batches, batch.x)
	}
	for i := range scores {
		scores[i] -= total.value()
	}
	f.dual = exact + total.value()
	// Batches may all agree only because some rare state was never drawn.
	f.standardError = max(norm(scores...)/math.Sqrt(batches*(batches-1)), total.size/float64(f.states))
	return f, nil
}

// averages is what the best choices of the sampled pieces add up to.
type averages struct {
	score   sum
	rows, x []float64
}

func (e *estimator) average(ctx context.Context, q question, statesOf func(piece) states) (averages, error) {
	a := averages{rows: make([]float64, e.formRows()), x: make([]float64, len(e.form.Slot.Vars))}
	for _, p := range e.pieces {
		if p.treatment != sampled {
			continue
		}
		best, err := e.ask(ctx, statesOf(p), q)
		if err != nil {
			return averages{}, err
		}
		a.score.addScaled(1, best.score)
		for i, k := range p.block.Rows {
			a.rows[k] += best.record[i]
		}
		for i, v := range p.block.Vars {
			a.x[v] = best.record[len(p.block.Rows)+i]
		}
	}
	return a, nil
}
