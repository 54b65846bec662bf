package optimum_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/optimum"
)

func problemIn(t testing.TB, path ...string) *model.Problem {
	t.Helper()
	return fixture.Parse(string(fixture.Must(os.ReadFile(filepath.Join("testdata", filepath.Join(path...)) + ".dpp"))))
}

func fieldProblem(t testing.TB, name string) *model.Problem { return problemIn(t, "field", name) }

// wantNear holds a certificate or an estimate to a value with eight decimals.
func wantNear(t *testing.T, found optimum.Result, want float64) {
	t.Helper()
	size := 1 + math.Abs(want)
	switch e := found.Estimate; {
	case e != nil && (math.Abs(e.Value-want) > 4*e.StandardError || e.StandardError > 0.002*size):
		t.Errorf("estimated %.9g ± %g, want %.9g", e.Value, e.StandardError, want)
	case e == nil && (found.Status != optimum.Optimal || math.Abs(found.Value-want) > 1e-8*size || found.Accuracy > 1e-9*size):
		t.Errorf("got %+v, want %.9g", found, want)
	}
}

func TestOptimaOfTheField(t *testing.T) {
	var expected map[string]struct {
		Optimum float64 // 0 without an objective
		Relaxed bool
	}
	if err := json.Unmarshal(fixture.Must(os.ReadFile("testdata/field/expected.json")), &expected); err != nil {
		t.Fatal(err)
	}
	delete(expected, "age")
	for name, want := range expected {
		t.Run(name, func(t *testing.T) {
			form := fixture.Form(fieldProblem(t, name))
			got := find(form)
			wantNear(t, got, form.Program.Sense()*want.Optimum)
			if got.Relaxed != want.Relaxed || (got.Estimate != nil) != (name == "fading") {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestNoOptimumWhereAFlowReadsALevel(t *testing.T) {
	got := find(fixture.Form(fieldProblem(t, "age")))
	if got.Status != optimum.Unknown || got.Estimate != nil || got.Reason == "" {
		t.Errorf("got %+v", got)
	}
}

func TestDevicesWrittenOutHaveAnExactOptimum(t *testing.T) {
	got := find(fixture.Form(problemIn(t, "devices")))
	wantNear(t, got, -16.70991694)
	if got.Status != optimum.Optimal {
		t.Errorf("got %+v", got)
	}
}

func TestAccuracyCountsTheTailsOfAPoissonLaw(t *testing.T) {
	got := find(fixture.Form(problemIn(t, "poisson")))
	if got.Status != optimum.Optimal || math.Abs(got.Value-1) > got.Accuracy || got.Accuracy > 1e-9 {
		t.Errorf("got %+v", got)
	}
}

func TestWideBoundsHideNoConflict(t *testing.T) {
	got := find(fixture.Form(problemIn(t, "wide")))
	if got.Status != optimum.Infeasible || math.Abs(got.Conflict.Excess-0.05) > 1e-8 {
		t.Errorf("got %+v, %+v", got, got.Conflict)
	}
}
