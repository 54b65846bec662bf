// Package law describes the probability laws that a random input can have.
// Package input draws from them.
package law

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"driftscope/internal/language/format"
)

// Law is a finite table, or else Continuous.
type Law struct {
	Values, Probs []float64 // the Probs may sum to a hair under 1, by the tails that were cut
	Continuous    *Continuous
	// Cut bounds the probability of the tails that were cut, and Shift how far
	// that moves the mean.
	Cut, Shift float64
}

// maxTail is the most probability that is cut off, so that every range is finite.
const maxTail = 1e-12

// Named is a law that a file can call by name.
type Named struct {
	Name      string
	arguments []argument
	build     func(args []float64) Law
}

// argument is a number that a law takes, and its limits.
type argument struct {
	name      string // in the law's usage
	what      string // in a message
	lo, hi    float64
	whole     bool
	aboveLast bool // it may not be under the argument before it
}

const (
	maxCount = 1e6  // a table has a row for each likely count
	maxSize  = 1e15 // as for a variable's bounds
)

var probability = argument{name: "p", what: "a probability", hi: 1}

// Table lists the laws. To add one, give it an entry here.
var Table = []Named{
	{"bernoulli", []argument{probability}, func(a []float64) Law {
		return Law{Values: []float64{0, 1}, Probs: []float64{1 - a[0], a[0]}}
	}},
	{"binomial", []argument{{name: "n", what: "the number of trials", hi: maxCount, whole: true}, probability}, func(a []float64) Law {
		return binomial(a[0], a[1])
	}},
	{"poisson", []argument{{name: "mean", what: "a Poisson mean", hi: maxCount}}, func(a []float64) Law {
		return poisson(a[0])
	}},
	{"uniform", []argument{
		{name: "a", what: "the lower end", lo: -maxSize, hi: maxSize},
		{name: "b", what: "the upper end", lo: -maxSize, hi: maxSize, aboveLast: true},
	}, func(a []float64) Law {
		return continuous(uniform{distuv.Uniform{Min: a[0], Max: a[1]}}, 0, 0)
	}},
	{"exponential", []argument{{name: "mean", what: "an exponential mean", hi: maxSize}}, func(a []float64) Law {
		return continuous(exponential{mean: a[0]}, 0, maxTail/2)
	}},
	{"normal", []argument{
		{name: "mean", what: "the mean", lo: -maxSize, hi: maxSize},
		{name: "sd", what: "a standard deviation", hi: maxSize},
	}, func(a []float64) Law {
		return continuous(normal{distuv.Normal{Mu: a[0], Sigma: a[1]}}, maxTail/4, maxTail/4)
	}},
	{"gamma", []argument{
		{name: "shape", what: "the shape", lo: 0.01, hi: maxCount},
		{name: "scale", what: "the scale", hi: maxSize},
	}, func(a []float64) Law {
		return continuous(newGamma(a[0], a[1]), 0, maxTail/2)
	}},
}

// Find returns the law of that name, in any case, or nil.
func Find(name string) *Named {
	for i := range Table {
		if strings.EqualFold(Table[i].Name, name) {
			return &Table[i]
		}
	}
	return nil
}

// Names lists the laws.
func Names() (names []string) {
	for _, named := range Table {
		names = append(names, named.Name)
	}
	return names
}

// Arity returns how many numbers the law takes.
func (n *Named) Arity() int { return len(n.arguments) }

// IsWhole reports whether an argument counts something.
func (n *Named) IsWhole(argument int) bool { return n.arguments[argument].whole }

// Usage returns the law as it is written, such as "normal(mean, sd)".
func (n *Named) Usage() string {
	var names []string
	for _, a := range n.arguments {
		names = append(names, a.name)
	}
	return n.Name + "(" + strings.Join(names, ", ") + ")"
}

// BadArgument says which of a law's arguments is out of range, and why.
type BadArgument struct {
	Index int
	Cause string
}

// With returns the law for some arguments, of which there must be Arity.
func (n *Named) With(args []float64) (Law, *BadArgument) {
	values := make([]float64, len(args))
	for i, a := range n.arguments {
		cause := a.objection(args[i], values[:i])
		if cause != "" {
			return Law{}, &BadArgument{i, cause}
		}
		values[i] = min(max(args[i], a.lo), a.hi)
	}
	return n.build(values), nil
}

func (a argument) objection(value float64, before []float64) string {
	const rounding = 1e-12 // 1 − 0.9 − 0.1 is a probability
	switch {
	case !(value >= a.lo-rounding && value <= a.hi+rounding):
		return fmt.Sprintf("%s must lie between %s and %s, but this is %g", a.what, limit(a.lo), limit(a.hi), value)
	case a.whole && value != math.Trunc(value):
		return fmt.Sprintf("%s must be a whole number, but this is %g", a.what, value)
	case a.aboveLast && value < before[len(before)-1]:
		return fmt.Sprintf("%s must be at least %g, but this is %g", a.what, before[len(before)-1], value)
	}
	return ""
}

func limit(v float64) string {
	if v == maxCount {
		return format.Count(int64(v))
	}
	return format.Number(v, 3)
}
