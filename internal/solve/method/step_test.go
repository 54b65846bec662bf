package method_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"driftscope/internal/fixture"
	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
)

// levelAfter is each kind of queue's rule, on the rows as they are written.
func levelAfter(row model.Row, level float64, x, in []float64) float64 {
	switch {
	case row.IsStore():
		return level + row.Backlog.In.Eval(x, in) - row.Backlog.Out.Eval(x, in)
	case row.Backlog != nil:
		return max(level-row.Backlog.Out.Eval(x, in), 0) + row.Backlog.In.Eval(x, in)
	}
	level += row.Average.Eval(x, in) + row.Mean.Eval(x, in)
	if row.Equality {
		return level
	}
	return max(level, 0)
}

// withAuxiliaries returns x as a constraint's Average reads it.
func withAuxiliaries(form *method.Form, x []float64) []float64 {
	y := slices.Clone(x)
	for i, v := range form.Tied {
		y[v] = x[len(form.Program.Vars)+i]
	}
	return y
}

// checkUpdates runs one slot, and holds its queues and sums to the rows as written.
func checkUpdates(t *rapid.T, form *method.Form, s *method.Solver) {
	before := s.Save()
	x := step(s, len(form.Slot.Vars))
	in := s.Inputs()
	window := form.Window(before, s.Save())
	check := func(name, what string, got, want float64) {
		if !(math.Abs(got-want) <= 1e-8*(1+math.Abs(want))) {
			t.Fatalf("slot %d: %s has the %s %v, want %v", before.Slot, name, what, got, want)
		}
	}
	if !floats.EqualApprox(window.X, x, 1e-9) {
		t.Fatalf("slot %d chose %v, and summed %v", before.Slot, x, window.X)
	}
	for k, row := range form.Program.Rows() {
		check(row.Name, "mean", window.Means[k], row.Mean.Eval(x, in))
	}
	for k, row := range form.Queues() {
		level := form.Levels(before)[k]
		if k < len(form.Program.Constraints) {
			row.Average = expr.Number(row.Average.Eval(withAuxiliaries(form, x), in))
		}
		check(row.Name, "level", s.Queues()[k], levelAfter(row, level, x, in))
		if row.Backlog != nil {
			check(row.Name, "mean level", window.Levels[k], level)
			check(row.Name, "arrivals", window.Arrivals[k], row.Backlog.In.Eval(x, in))
		}
	}
}

func TestEachSlotUpdatesByTheRowsAsWritten(t *testing.T) {
	fixture.Check(t, func(t *rapid.T) {
		form := generated(t, fixture.Extended)
		start := anyStart(t, form)
		start.Delay = 0
		s := form.NewSolver(start)
		s.Advance(rapid.Int64Range(0, 300).Draw(t, "slots"))
		for range 20 {
			checkUpdates(t, form, s)
		}
	})
}

// This holds the step's formulas to Block.Best, which searches. The dual leaves out
// what reads a level, so there it is only a bound.
func TestEachSlotTakesTheLeastScore(t *testing.T) {
	fixture.Check(t, func(t *rapid.T) {
		form := generated(t, fixture.Extended)
		_, relaxation := form.Relaxed()
		if relaxation == model.Impossible {
			return
		}
		start := anyStart(t, form)
		start.Delay = 0
		s := form.NewSolver(start)
		s.Advance(rapid.Int64Range(0, 300).Draw(t, "slots"))
		for range 10 {
			slot := s.Slot()
			weights := weightsOf(form, s, start)
			_, score := stepAndScore(form, s, weights)
			least := fixture.Must(form.NewSlotDual(t.Context(), weights)).Sum(0, 0, slot, s.Slot())
			excess := (score - least) / (1 + math.Abs(least))
			if excess < -1e-9 || relaxation == model.Exact && excess > 1e-9 {
				t.Fatalf("slot %d scores %v, and the least is %v", slot, score, least)
			}
		}
	})
}
