package method

import (
	"context"
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// SlotDual is d(λ; ω): the least Σ w·row of one slot, in the state ω that a run
// draws. Its expectation is Dual, and it moves with the run's luck, which makes it
// a control variate. Goroutines may share one.
type SlotDual struct {
	form     *Form
	weights  []float64
	constant float64
	tabled   []leastByState
	untabled []*Block
}

type leastByState struct {
	streams []int
	least   []float64
}

// NewSlotDual solves each tabled state once, at the weights w of the rows. It fails
// only if ctx ends first.
func (f *Form) NewSlotDual(ctx context.Context, w []float64) (*SlotDual, error) {
	d := &SlotDual{form: f, weights: slices.Clone(w)}
	for k, constant := range f.Consts {
		d.constant += float64(w[k] * constant)
	}
	s := f.NewScratch()
	for _, b := range f.Blocks {
		if !b.isTabled() {
			d.untabled = append(d.untabled, b)
			continue
		}
		least := make([]float64, int(b.Count()))
		record := make([]float64, b.Width())
		for state := range least {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			b.Load(state, s.Inputs)
			least[state] = b.least(state, w, record, s)
		}
		if len(least) == 1 {
			d.constant += least[0]
		} else {
			d.tabled = append(d.tabled, leastByState{b.Streams, least})
		}
	}
	return d, nil
}

// least returns the score of the block's best record, or +Inf if it has none.
func (b *Block) least(state int, w, record []float64, s *Scratch) float64 {
	if !b.Best(state, w, record, s) {
		return math.Inf(1)
	}
	return b.Score(record, w)
}

// Sum adds it up over the slots [from, to) of one run. A slot costs less than one
// of the method.
func (d *SlotDual) Sum(seed uint64, run int, from, to int64) float64 {
	laws := d.form.laws
	drawer := laws.NewDrawer(seed, run, make([]float64, laws.Memory()))
	s := &Scratch{Inputs: drawer.Values}
	var record []float64
	var sum carefulSum
	for slot := from; slot < to; slot++ {
		drawer.Draw(slot)
		least := d.constant
		for _, t := range d.tabled {
			least += t.least[drawer.State(t.streams)]
		}
		for _, b := range d.untabled {
			record = expr.Zeroed(record, b.Width())
			least += b.least(0, d.weights, record, s)
		}
		sum.add(least)
	}
	return sum.value
}
