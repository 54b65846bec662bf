package optimum

import (
	"context"
	"math/rand/v2"

	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
)

// sample is some equally likely states of a block.
type sample struct {
	inputs  []int
	values  []float64 // state by state, one for each of inputs
	numbers []int     // the block's number for each state, or 0 if it has too many to number
}

func (s *sample) load(i int, in []float64) (state int, prob float64) {
	for c, input := range s.inputs {
		in[input] = s.values[i*len(s.inputs)+c]
	}
	return s.numbers[i], 1 / float64(len(s.numbers))
}

// slice returns some of the states as a sample of their own.
func (s *sample) slice(from, to int) *sample {
	width := len(s.inputs)
	return &sample{inputs: s.inputs, values: s.values[from*width : to*width], numbers: s.numbers[from:to]}
}

// mostStatesAtOnce is the size of a sample that takes 32 MB.
func mostStatesAtOnce(form *method.Form) float64 {
	return (32 << 20) / float64(8*(len(form.Slot.Inputs)+len(form.Blocks)))
}

// sampledStateCost estimates, in nanoseconds, drawing a state and asking about it.
func sampledStateCost(b *method.Block) float64 { return stateCost(b) + float64(60*len(b.Streams)) }

// drawStates returns a Latin hypercube sample: each stream gives one draw from each
// of count equally likely strata, in an order of its own (McKay, Beckman and Conover,
// "A Comparison of Three Methods for Selecting Values of Input Variables in the
// Analysis of Output from a Computer Code"). Averages over it have no bias, and
// far less noise than over independent draws. If ctx ends, it is incomplete.
func drawStates(ctx context.Context, b *method.Block, p *model.Program, count int, rng *rand.Rand) states {
	s := &sample{numbers: make([]int, count)}
	for _, i := range b.Streams {
		s.inputs = append(s.inputs, p.Streams[i].Inputs...)
	}
	s.values = make([]float64, count*len(s.inputs))
	numbered := isNumbered(b)
	in := make([]float64, len(p.Inputs))
	column := 0
	for _, i := range b.Streams {
		stream := &p.Streams[i]
		rising := risingDraws{stream: stream}
		for stratum, state := range rng.Perm(count) {
			if stratum%256 == 0 && ctx.Err() != nil {
				break
			}
			rising.load((float64(stratum)+float64(rng.Float64()))/float64(count), in)
			for c, input := range stream.Inputs {
				s.values[state*len(s.inputs)+column+c] = in[input]
			}
			if numbered {
				s.numbers[state] = s.numbers[state]*stream.Outcomes() + rising.outcome
			}
		}
		column += len(stream.Inputs)
	}
	return states{block: b, sample: s, to: count}
}

// isNumbered reports whether a block's states are few enough to have numbers.
func isNumbered(b *method.Block) bool { return b.Count() < 1<<31 }

// risingDraws turns rising shares of probability into a stream's outcomes.
type risingDraws struct {
	stream  *model.Stream
	outcome int
	below   float64 // the probability of the outcomes before it
}

func (d *risingDraws) load(share float64, in []float64) {
	if d.stream.Kind == model.Continuous {
		in[d.stream.Inputs[0]] = d.stream.Law.Quantile(share)
		return
	}
	for d.outcome+1 < d.stream.Outcomes() && d.below+d.stream.Prob(d.outcome) <= share {
		d.below += d.stream.Prob(d.outcome)
		d.outcome++
	}
	d.stream.Load(d.outcome, in)
}
