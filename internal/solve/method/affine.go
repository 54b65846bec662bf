package method

import "driftscope/internal/language/expr"

// The types here bind a Form's tables to one Solver's state by pointers, so that
// the step does no look-ups.

// affine is a constant plus a few multiples of numbers in the state. The first
// three are written out, because a loop that short costs more than its work.
type affine struct {
	constant float64
	a, b, c  multiple
	more     []multiple
}

type multiple struct {
	coef float64
	of   *float64
}

var zero float64

func newAffine(constant float64, entries []expr.Entry, values []float64) affine {
	var all []multiple
	for _, e := range entries {
		all = append(all, multiple{e.Coef, &values[e.Index]})
	}
	for len(all) < 3 {
		all = append(all, multiple{0, &zero})
	}
	return affine{constant, all[0], all[1], all[2], all[3:]}
}

func (f *affine) value() float64 {
	sum := (f.constant + f.a.coef**f.a.of) + (f.b.coef**f.b.of + f.c.coef**f.c.of)
	for _, m := range f.more {
		sum += m.coef * *m.of
	}
	return sum
}

type loneVariable struct {
	price       affine
	lo, hi, tie float64
	bend, shift float64 // V times the coefficient of the square or the log; the log's shift
	x, sum      *float64
	block       *Block
}

func (v *loneVariable) choose(x float64) {
	*v.x = x
	*v.sum += x
}

type queue struct {
	arrival affine
	floor   float64
	level   *float64
}

func (q *queue) add(arrival float64) {
	*q.level = atLeast(*q.level+arrival, q.floor)
}

type boundBlock struct {
	*Block
	record, sums []float64
}

func (b *boundBlock) choose(s *Solver) {
	state := s.observe(b.Block)
	b.Best(state, s.weights, b.record, s.scratch)
	if !b.listed {
		b.StepOffPole(state, b.record, s.scratch)
	}
	for i, v := range b.record {
		b.sums[i] += v
	}
}

// observe returns the block's state in this slot, or loads it if it is not tabled.
func (s *Solver) observe(b *Block) (state int) {
	for _, source := range b.Streams {
		if d := &s.dice[source]; b.tabled {
			state = state*d.faces + d.outcome
		} else {
			s.form.Program.Streams[source].Load(d.outcome, s.scratch.Inputs)
		}
	}
	return state
}
