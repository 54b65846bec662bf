package setting

import (
	"maps"
	"slices"
	"strings"

	"driftscope/internal/language/format"
	"driftscope/internal/language/syntax"
)

// A queue of weight W counts W times in the choice, so that its target is Vλ*/W.

// The range of a weight.
const MinWeight, MaxWeight = 1e-50, 1e50

const weightPrefix = "weight "

// ReadWeight returns the change of "set weight NAME = W". NAME is a queue, or a
// family for all of its members. It panics with a *syntax.Error.
func ReadWeight(name string, at syntax.Span, v Value) Change {
	c := WeightChange(name, v.within("a weight", MinWeight, MaxWeight))
	c.Source = v.Source
	c.At = at
	return c
}

// WeightChange returns the change that gives a queue or a family a weight.
func WeightChange(name string, weight float64) Change {
	return Change{Kind: OfWeight, Name: name, Value: Exact(weight), Number: weight, Source: &syntax.Source{}}
}

// FamilyOf returns the name that a member such as q[1,2] shares with the others.
// Any other name is returned whole.
func FamilyOf(name string) string {
	family, _, _ := strings.Cut(name, "[")
	return family
}

// Weight returns a queue's own weight, or else its family's, or else 1.
func (s Settings) Weight(queue string) float64 {
	for _, name := range []string{queue, FamilyOf(queue)} {
		change, isSet := s.Weights[name]
		if isSet {
			return change.Number
		}
	}
	return 1
}

// WeightsOf returns the weight of each queue, or nil if all are 1.
func (s Settings) WeightsOf(queues []string) []float64 {
	weights := make([]float64, len(queues))
	for k, queue := range queues {
		weights[k] = s.Weight(queue)
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return w != 1 }) {
		return nil
	}
	return weights
}

// withWeight lets a family's weight replace those that its members had.
func withWeight(old map[string]Change, c Change) map[string]Change {
	weights := withChange(old, c)
	maps.DeleteFunc(weights, func(name string, _ Change) bool { return name != c.Name && FamilyOf(name) == c.Name })
	return weights
}

// weightNames lists the weights that either settings has. Sorting puts a family
// before its members, which is the order in which they must be set.
func weightNames(a, b Settings) (names []string) {
	for _, weights := range []map[string]Change{a.Weights, b.Weights} {
		for queue := range weights {
			names = append(names, weightPrefix+queue)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (s Settings) weightsCaption() []string {
	bare := s
	bare.Weights = nil
	statements := Differences(bare, s)
	if len(statements) > 1 {
		return []string{format.Of(len(statements), "weight")}
	}
	return statements
}
