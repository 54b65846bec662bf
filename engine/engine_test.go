package engine_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"driftscope/engine"
	"driftscope/internal/fixture"
)

func TestStepsAllocateNothing(t *testing.T) {
	for _, name := range engine.Presets() {
		solver := fixture.Must(engine.Open(name)).NewSolver()
		solver.Run(100)
		if allocations := testing.AllocsPerRun(200, func() { solver.Step(); solver.Queues() }); allocations > 0 {
			t.Errorf("%s allocates %v times a slot", name, allocations)
		}
	}
}

func TestSettings(t *testing.T) {
	grid := fixture.Must(engine.Open("grid"))
	moved := fixture.Must(grid.With("V = 6", "start = optimum", "queue z.x2 = -2"))
	if got := moved.NewSolver().Queues(); !slices.Equal(got, []float64{4, 1, 0, -2}) {
		t.Errorf("queues %v start at %v", moved.Queues(), got)
	}
	if got := grid.NewSolver(); got.Queues()[0] != 0 || !math.IsNaN(got.Average().Objective) {
		t.Errorf("With changed the original, or an empty average is a number: %v %v", got.Queues(), got.Average())
	}
	if _, err := grid.With("demnd = 1"); err == nil || !strings.Contains(err.Error(), "did you mean demand?") {
		t.Errorf("got %v", err)
	}
}

func TestMaximizedObjectiveKeepsItsSign(t *testing.T) {
	lp := fixture.Must(engine.Open("lp"))
	solver := lp.NewSolver()
	solver.Run(100_000)
	if best, got := fixture.Must(lp.Optimum(t.Context())), solver.Average(); best.Objective != 10.5 || math.Abs(got.Objective-10.5) > 0.01 {
		t.Errorf("optimum %+v, average %+v", best, got)
	}
}
