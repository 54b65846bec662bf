package study

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
)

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
	c := Constants{queues: len(f.Queues()), notStrong: whyNotStrong(f)}
	box := f.Slot.Box()
	for _, row := range f.Rows[1:] {
		c.B += math.Pow(row.Range(box).Size(), 2) / 2
	}
	isTied := func(v int) bool {
		_, is := slices.BinarySearch(f.Tied, v)
		return is
	}
	c.Mf = f.Program.Objective.Average.Lipschitz(box, isTied)
	for _, row := range f.Program.Constraints {
		c.Mg = max(c.Mg, row.Average.Lipschitz(box, isTied))
	}
	if c.notStrong == "" {
		c.measureCurvature(f, box)
	}
	return c
}

// whyNotStrong names what in a program's form rules out the strongly convex theorems.
func whyNotStrong(f *method.Form) string {
	p := f.Program
	switch {
	case len(p.Streams) > 0:
		return "this one has random inputs"
	case len(f.Tied) > 0 || len(p.StandIns) > 0 || slices.ContainsFunc(p.Sets, func(s model.Set) bool { return s.Options != nil }):
		return "this one has listed options or auxiliary variables"
	case slices.ContainsFunc(p.Constraints, func(r model.Row) bool { return r.Equality }):
		return "this one has an equality"
	case p.HasBacklogs():
		return "this one has real queues"
	}
	return ""
}

func (c *Constants) measureCurvature(f *method.Form, box expr.Box) {
	c.Alpha = f.Rows[0].Modulus(box)
	for _, row := range f.Rows[1:] {
		c.Beta = max(c.Beta, row.Lipschitz(box, func(int) bool { return true }))
	}
	switch {
	case !(c.Alpha > 0):
		c.notStrong = "this objective is not strongly convex"
	case !(c.Beta <= expr.Huge):
		c.notStrong = "a constraint's slope is unbounded"
	}
}
