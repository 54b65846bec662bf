package method_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/solve/method"
)

func TestCompileHeedsItsContextWithinAStateAndBetweenStates(t *testing.T) {
	for _, text := range []string{
		"var a, b, c, d in {0, 1, 2, 3, 4}\nminimize mean((a + b + c + d - 3)^2)",
		"var a, b, c in {0, 1, 2, 3, 4}\nvar x in [0, 1]\nminimize mean((a + b + c + x - 3)^2)",
		"random s ~ poisson(500)\nvar x in [0, 1]\nminimize mean(exp(s * x / 500) + x^2)",
	} {
		p := fixture.Parse(text)
		program := fixture.Must(p.Build(t.Context(), p.Settings))
		if _, err := method.Compile(&fixture.Countdown{Context: t.Context(), Left: 50}, program); !errors.Is(err, context.Canceled) {
			t.Errorf("%s\ncompiled with the error %v", text, err)
		}
	}
}

func TestSolverBytesIsAnEstimateOnTheSafeSide(t *testing.T) {
	for name, form := range map[string]*method.Form{
		"grid":    fixture.Form(fixture.Named("grid")),
		"coupled": fixture.Form(fixture.Named("coupled")),
		"flows":   fixture.Form(fixture.Parse(fixture.Flows(300))),
		"trace":   fixture.Form(fixture.Parse(fixture.ManyStates(rand.New(rand.NewPCG(1, 1)), 200))),
	} {
		for _, delay := range []int{0, 100} {
			solvers := make([]*method.Solver, 40)
			before := fixture.HeapBytes()
			for i := range solvers {
				solvers[i] = form.NewSolver(method.Start{V: 1, Delay: delay})
				solvers[i].Advance(3)
			}
			held := (fixture.HeapBytes() - before) / float64(len(solvers))
			runtime.KeepAlive(solvers)
			estimate := form.SolverBytes(delay)
			if estimate < held || estimate > 4*held+10_000 {
				t.Errorf("%s with delay %d holds %.0f bytes, and the estimate is %.0f", name, delay, held, estimate)
			}
		}
	}
}
