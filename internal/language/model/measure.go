package model

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// measure finds the range of variable v, and checks that each state gives it one
// set. written says where each set was declared.
func (b *builder) measure(v int, written []syntax.Span) {
	p := b.program
	variable := &p.Vars[v]
	var inputs []int
	for _, s := range variable.Sets {
		inputs = append(inputs, p.Sets[s].inputs()...)
	}
	states := p.StatesOf(inputs)
	probes := b.probes(states, variable.Sets)
	if probes.Count() > maxChecked {
		b.measureAtOnce(v)
		return
	}
	for state := range int(probes.Count()) {
		b.tick()
		probes.Load(state, b.state)
		b.measureIn(v, written, states)
	}
	if whole := b.enclosure(v); states.Count() > probes.Count() && whole.Size() <= maxBound {
		variable.Range = variable.Range.Hull(whole) // for what lies between the probes
	}
}

// measureIn looks at the state that is loaded.
func (b *builder) measureIn(v int, written []syntax.Span, states States) {
	variable := &b.program.Vars[v]
	applied := false
	for _, s := range variable.Sets {
		set := &b.program.Sets[s]
		if !set.When.Holds(b.state) {
			continue
		}
		r := knowledge{in: b.state}.span(set, slices.Index(set.Vars, v))
		switch {
		case applied:
			panic(b.Errorf(written[s], "%s has two sets%s", variable.Name, states.Describe(b.state)).Fix("the when cases must cover each state once"))
		case !(r.Size() <= maxBound):
			panic(b.Errorf(written[s], "the set of %s is not finite, or reaches beyond 1e15%s", variable.Name, states.Describe(b.state)).Fix("use bounds that are just wide enough"))
		case r.Lo > r.Hi && len(states.Streams) > 0:
			panic(b.Errorf(written[s], "the interval [%g, %g] of %s is empty%s", r.Lo, r.Hi, variable.Name, states.Describe(b.state)).
				Fix("put the lower bound first, and keep the upper one above it in every state, as in [0, max(a, 0)]"))
		case r.Lo > r.Hi:
			panic(b.Errorf(written[s], "the interval [%g, %g] of %s is empty", r.Lo, r.Hi, variable.Name).Fix("put the lower bound first"))
		}
		applied = true
		variable.Range = variable.Range.Hull(r)
	}
	if !applied {
		panic(b.Errorf(variable.At, "%s has no set%s", variable.Name, states.Describe(b.state)).Fix("the when cases must cover each state once"))
	}
}

// measureAtOnce serves a set with no cases, whose states are too many to go through.
func (b *builder) measureAtOnce(v int) {
	variable := &b.program.Vars[v]
	set := &b.program.Sets[variable.Sets[0]]
	variable.Range = b.enclosure(v)
	isSound := len(variable.Sets) == 1 && set.When == nil && variable.Range.Size() <= maxBound
	if isSound && set.Options == nil {
		isSound = set.Lo.Defined(b.box) == nil && set.Hi.Defined(b.box) == nil && set.Lo.Range(b.box).Hi <= set.Hi.Range(b.box).Lo
	}
	if !isSound {
		panic(b.Errorf(variable.At, "the set of %s depends on more than the limit of 2,000,000 random states", variable.Name).
			Fix("give it fixed bounds, and limit it with always"))
	}
}

// enclosure returns a range that holds all of a variable's sets in all states.
func (b *builder) enclosure(v int) expr.Interval {
	whole := expr.Empty
	for _, s := range b.program.Vars[v].Sets {
		set := &b.program.Sets[s]
		whole = whole.Hull(knowledge{ranges: b.box.Inputs}.span(set, slices.Index(set.Vars, v)))
	}
	return whole
}

// probes returns the states with each continuous law replaced by a list of values.
func (b *builder) probes(states States, sets []int) States {
	probes := States{program: &Program{}}
	for i, s := range states.Streams {
		stream := b.program.Streams[s]
		if stream.Kind == Continuous {
			stream = Stream{Kind: Trace, Inputs: stream.Inputs, Columns: [][]float64{b.probeValues(&stream, sets)}}
		}
		probes.Streams = append(probes.Streams, i)
		probes.program.Streams = append(probes.program.Streams, stream)
	}
	return probes
}

// probeValues returns quantiles, the values at which a condition turns, and one between every two.
func (b *builder) probeValues(stream *Stream, sets []int) []float64 {
	const steps = 8
	input := stream.Inputs[0]
	quantiles := []float64{stream.Law.Range.Clamp(0)}
	for i := range steps + 1 {
		quantiles = append(quantiles, stream.Law.Quantile(float64(i)/steps))
	}
	slices.Sort(quantiles)
	values := slices.Clone(quantiles)
	for _, s := range sets {
		for _, c := range slices.Concat(b.program.Sets[s].When...) {
			if difference := expr.Sub(c.left, c.right); slices.Equal(difference.Inputs(), []int{input}) {
				values = append(values, b.zeros(difference, input, quantiles)...)
			}
		}
	}
	slices.Sort(values)
	values = slices.Compact(values)
	for i := range len(values) - 1 {
		values = append(values, expr.Interval{Lo: values[i], Hi: values[i+1]}.Mid())
	}
	return values
}

// zeros bisects wherever n changes its sign between two sorted values of an input.
func (b *builder) zeros(n *expr.Node, input int, values []float64) (zeros []float64) {
	isNegative := func(value float64) bool {
		b.state[input] = value
		return n.Eval(nil, b.state) < 0
	}
	for i := range len(values) - 1 {
		r := expr.Interval{Lo: values[i], Hi: values[i+1]}
		below := isNegative(r.Lo)
		if below == isNegative(r.Hi) {
			continue
		}
		for range 100 {
			if isNegative(r.Mid()) == below {
				r.Lo = r.Mid()
			} else {
				r.Hi = r.Mid()
			}
		}
		zeros = append(zeros, r.Lo, r.Hi)
	}
	return zeros
}
