package study

import (
	"fmt"
	"math"
	"slices"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/expr"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/optimum"
)

// Class is the kind of problem that decides which rate is proven.
type Class uint8

const (
	General Class = iota
	Polyhedral
	Smooth
	StronglyConvex
)

func (c Class) String() string {
	return [...]string{"general", "polyhedral", "smooth", "strongly convex"}[c]
}

// Proof is what the papers prove for a study of rates.
type Proof struct {
	Class     Class
	Exponents [setting.Averages]float64 // upper bounds; NaN where nothing is proven
	Caveat    string
}

func classify(r *run.Segment, c Constants) Class {
	curved, kinked := false, false
	for _, b := range r.Setup.Form.Blocks {
		if !b.Listed() { // a choice among listed options is always polyhedral
			curved = curved || slices.ContainsFunc(b.Terms, func(n *expr.Node) bool { return !n.PiecewiseLinear() })
			kinked = kinked || slices.ContainsFunc(b.Terms, func(n *expr.Node) bool { return n.First(expr.Max) != nil })
		}
	}
	switch {
	case c.notStrong == "":
		return StronglyConvex
	case !curved:
		return Polyhedral
	case !kinked:
		return Smooth
	}
	return General
}

// Prove works out a problem's class and its proven exponents, for V in proportion
// to 1/ε or for the record's own fixed V.
func Prove(r *run.Segment, fixedV bool) Proof {
	c, nan := ConstantsOf(r.Setup.Form), math.NaN()
	p := Proof{Class: classify(r, c), Exponents: [...]float64{nan, nan, nan, nan, nan}}
	full, held, shifted := &p.Exponents[setting.Full], &p.Exponents[setting.Held], &p.Exponents[setting.Shifted]
	switch why := outsideTheory(r); {
	case why != "":
		p.Caveat = "Nothing is proven here: " + why + "."
	case fixedV && p.Class != StronglyConvex:
		p.Caveat = "At a fixed V a rate is proven only for strongly convex programs, and " + c.notStrong + "."
	case fixedV:
		if *full = 1; r.Optimum.Unique {
			*shifted = 2.0 / 3
			p.Caveat = "Where the dual is strongly concave, shifted needs only log(1/ε). "
		}
		if r.Settings.V < c.SufficientV() {
			p.Caveat += fmt.Sprintf("The proofs ask for V ≥ %s, so they do not cover this V.", format.Number(c.SufficientV(), 4))
		}
	case !r.Optimum.Unique:
		*full, *held, *shifted = 2, 2, 2
		p.Caveat = "The multipliers are not unique, so only the general rate is proven."
	default:
		*full, *held = 2, [...]float64{General: 2, Polyhedral: 1, Smooth: 1.5, StronglyConvex: 1.5}[p.Class]
		*shifted = *held
	}
	if r.Settings.Restart.Kind != setting.Geometric {
		*held = nan
	}
	return p
}

// outsideTheory names the assumption of all the theorems that fails, if one does.
func outsideTheory(r *run.Segment) string {
	switch {
	case r.Setup.Layout.Policy != nil:
		return "the marginal scheme has no guarantee"
	case r.Settings.Delay > 0:
		return "the theorems assume no delay"
	case r.Optimum.Status == optimum.Infeasible:
		return "the theorems assume a feasible problem"
	case r.Optimum.Status == optimum.Unknown:
		return "the optimum is unknown"
	case r.Setup.Program.HasTrace():
		return "the theorems assume independent states, and a trace is replayed in order"
	}
	return ""
}

// Constants are the numbers that the theorems take from a problem. Each is a
// bound by interval arithmetic, so it errs on the safe side.
type Constants struct {
	B         float64 // half the largest squared step of the queues
	Mf, Mg    float64 // Lipschitz constants of f and of any g, in the variables with a z queue
	Alpha     float64 // the objective's modulus of strong convexity
	Beta      float64 // the Lipschitz constant of any g
	queues    int
	notStrong string // which assumption of a strongly convex program fails
}

// SufficientV returns mβ²/α, from which the strongly convex bounds hold.
func (c Constants) SufficientV() float64 { return float64(c.queues) * c.Beta * c.Beta / c.Alpha }

// ConstantsOf computes the constants.
func ConstantsOf(f *method.Form) Constants {
	c, box, p := Constants{queues: len(f.Queues())}, f.Slot.Box(), f.Program
	tied := func(v int) bool { _, is := slices.BinarySearch(f.Tied, v); return is }
	for _, row := range f.Rows[1:] {
		c.B += math.Pow(row.Range(box).Size(), 2) / 2
	}
	c.Mf = p.Objective.Average.Lipschitz(box, tied)
	for _, row := range p.Constraints {
		c.Mg = max(c.Mg, row.Average.Lipschitz(box, tied))
	}
	switch {
	case len(p.Streams) > 0:
		c.notStrong = "this one has random inputs"
	case len(f.Tied) > 0 || slices.ContainsFunc(f.Blocks, func(b *method.Block) bool { return b.Intervals() < len(b.Vars) }):
		c.notStrong = "this one has listed options or auxiliary variables"
	case slices.ContainsFunc(p.Constraints, func(r model.Row) bool { return r.Equality }):
		c.notStrong = "this one has an equality"
	default:
		c.Alpha = f.Rows[0].Modulus(box)
		for _, row := range f.Rows[1:] {
			c.Beta = max(c.Beta, row.Lipschitz(box, func(int) bool { return true }))
		}
		if !(c.Alpha > 0) {
			c.notStrong = "this objective is not strongly convex"
		} else if !(c.Beta <= expr.Huge) {
			c.notStrong = "a constraint's slope is unbounded"
		}
	}
	return c
}
