package study_test

import (
	"math"
	"testing"

	"driftscope/internal/fixture"
)

// One server holds p(1 − p)/(μ − p) on average, and at p = μ has no mean.
func TestNearCapacityABacklogIsRightOrUnsettled(t *testing.T) {
	at := func(load string) (backlog, err float64, isUnsettled bool) {
		s := subject(fixture.Named("server"), "load = "+load)
		s.MaxSlots = 4_000_000
		row := sweep(t, s, 1).Rows[0]
		return row.Backlog, row.BacklogError, row.IsUnsettled
	}
	backlog, err, _ := at("0.495")
	near(t, "the backlog", backlog, 0.495*0.505/0.005, 3*err)
	backlog, _, isUnsettled := at("0.5")
	if !isUnsettled || !math.IsNaN(backlog) {
		t.Errorf("at capacity the backlog is %v", backlog)
	}
}

func TestALargeQueueDoesNotHideASmallOneThatGrows(t *testing.T) {
	s := subject(fixture.Parse(`random a ~ bernoulli(0.3)
		var x in {0, 1}
		queue bits: in 1e6 a, out 1e6 x
		queue jobs: in 1e-3, out 1e-3 (1 - x) + 1e-9 jobs`), "runs = 2")
	s.MaxSlots = 100_000
	row := sweep(t, s, 1).Rows[0]
	if !row.IsUnsettled {
		t.Errorf("%+v", row)
	}
}

func TestAGapIsFittedInAnyUnit(t *testing.T) {
	s := subject(fixture.Parse(`random c ~ {0: 1/2, 2e4: 1/2}
		var f in [0, 3e4]
		minimize mean(1e-15 f^3)
		work: mean(c - f) <= 0`))
	s.MaxSlots = 160_000
	w := sweep(t, s, 1e11, 3e11, 1e12)
	for _, row := range w.Rows {
		row.Violation = 1 // a cycle a slot, which is worth nearly nothing
		if w.ClearGap(row) != row.Gap {
			t.Errorf("the gap of %+v is left out", row)
		}
	}
}
