package optimum

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
)

// states is some of the states that an expectation over a block goes through:
// its real ones, or those of a sample.
type states struct {
	block    *method.Block
	sample   *sample // nil for the real ones
	from, to int
}

// allStates returns every state of a block, whose count must be within reach.
func allStates(b *method.Block) states { return states{block: b, to: int(b.Count())} }

func oneState(b *method.Block, state int) states { return states{block: b, from: state, to: state + 1} }

func (st states) count() int { return st.to - st.from }

// load writes the inputs of the i-th state into in, and returns the block's number
// for it and its probability.
func (st states) load(i int, in []float64) (state int, prob float64) {
	if st.sample != nil {
		return st.sample.load(i, in)
	}
	return i, st.block.Load(i, in)
}

// split divides the states into at most the given number of groups.
func (st states) split(most int) []states {
	groups := slices.Repeat([]states{st}, min(most, st.count()))
	for i := range groups {
		groups[i].from = st.from + i*st.count()/len(groups)
		groups[i].to = st.from + (i+1)*st.count()/len(groups)
	}
	return groups
}

// cost estimates, in nanoseconds, asking the oracle about each state.
func (st states) cost() float64 { return float64(float64(st.count()) * stateCost(st.block)) }

func stateCost(b *method.Block) float64 {
	return b.Cost() + float64(30+8*len(b.Streams)+4*b.Width())
}

// meanState returns one state that stands exactly for all those of a continuous
// law, if the block is only a multiple of that input, as an arrival is.
func meanState(b *method.Block, p *model.Program) (states, bool) {
	if len(b.Vars) > 0 || len(b.Streams) != 1 || !hasContinuousLaw(b, p) {
		return states{}, false
	}
	for _, row := range b.Terms {
		_, terms := row.Terms()
		if slices.ContainsFunc(terms, func(t expr.Term) bool { return t.Node.Op != expr.Input }) {
			return states{}, false
		}
	}
	stream := &p.Streams[b.Streams[0]]
	only := &sample{inputs: stream.Inputs, values: []float64{stream.Law.Mean}, numbers: []int{0}}
	return states{block: b, sample: only, to: 1}, true
}

func hasContinuousLaw(b *method.Block, p *model.Program) bool {
	return slices.ContainsFunc(b.Streams, func(i int) bool { return p.Streams[i].Kind == model.Continuous })
}
