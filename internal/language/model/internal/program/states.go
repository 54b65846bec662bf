package program

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// States numbers the joint outcomes of some streams. The last varies fastest.
type States struct {
	Streams []int // seen and unseen
	Levels  []int // the inputs of that kind that are read too
	program *Program
}

// StatesOf returns the states that decide the given inputs.
func (p *Program) StatesOf(inputs []int) States {
	s := States{program: p}
	for _, input := range inputs {
		if p.Inputs[input].Kind == Level {
			s.Levels = append(s.Levels, input)
		} else {
			s.Streams = append(s.Streams, p.Inputs[input].Stream)
		}
	}
	slices.Sort(s.Streams)
	s.Streams = slices.Compact(s.Streams)
	slices.Sort(s.Levels)
	s.Levels = slices.Compact(s.Levels)
	return s
}

// StatesOfStreams returns the joint outcomes of streams that belong to no program.
func StatesOfStreams(streams []Stream) States {
	s := States{program: &Program{Streams: streams}}
	for i := range streams {
		s.Streams = append(s.Streams, i)
	}
	return s
}

// Count returns the number of states, which may be far beyond an int. With a
// level or a continuous law it is +Inf.
func (s States) Count() float64 {
	if len(s.Levels) > 0 {
		return math.Inf(1)
	}
	count := 1.0
	for _, i := range s.Streams {
		stream := &s.program.Streams[i]
		if stream.Kind == Continuous {
			return math.Inf(1)
		}
		count *= float64(stream.Outcomes())
	}
	return count
}

// Load writes a state's inputs into in, and returns its probability. The Count
// must be finite.
func (s States) Load(state int, in []float64) (prob float64) {
	prob = 1
	for _, i := range slices.Backward(s.Streams) {
		stream := &s.program.Streams[i]
		outcome := state % stream.Outcomes()
		stream.Load(outcome, in)
		prob *= stream.Prob(outcome)
		state /= stream.Outcomes()
	}
	return prob
}

// Finite returns the states of those streams whose outcomes can be listed.
func (s States) Finite() States {
	isContinuous := func(i int) bool { return s.program.Streams[i].Kind == Continuous }
	return States{Streams: slices.DeleteFunc(slices.Clone(s.Streams), isContinuous), program: s.program}
}

// EachInput yields the inputs of the streams, then the levels.
func (s States) EachInput(yield func(input int) bool) {
	for _, i := range s.Streams {
		for _, input := range s.program.Streams[i].Inputs {
			if !yield(input) {
				return
			}
		}
	}
	for _, input := range s.Levels {
		if !yield(input) {
			return
		}
	}
}

// Describe returns " when s = 1" for the loaded state, or "" if there is only one.
func (s States) Describe(in []float64) string {
	var values []string
	for input := range s.EachInput {
		values = append(values, fmt.Sprintf("%s = %.12g", s.program.Inputs[input].Name, in[input]))
	}
	if values == nil {
		return ""
	}
	return " when " + strings.Join(values, ", ")
}
