package optimum_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/optimum"
)

// scribble writes an expression with no regard for convexity or domains.
func scribble(rng *rand.Rand, depth int, leaves ...string) string {
	if depth == 0 || rng.IntN(6) == 0 {
		return leaves[rng.IntN(len(leaves))]
	}
	forms := []string{
		"# + #", "# + #", "# - #", "2 (#)", "(#) * (#)", "(#) / (#)", "(#)^2", "(#)^2", "(#)^3", "(#)^1.5", "(#)^-1", "-(#)", "1 + #",
		"log(#)", "-log(#)", "exp(#)", "sqrt(#)", "-sqrt(#)", "abs(#)", "max(#, #)", "-min(#, #)", "2^(#)",
	}
	text := forms[rng.IntN(len(forms))]
	for strings.Contains(text, "#") {
		text = strings.Replace(text, "#", scribble(rng, depth-1, leaves...), 1)
	}
	return text
}

// Whatever the language accepts must be convex, have an optimum, and run to it.
func TestWhateverIsAcceptedRunsToItsOptimum(t *testing.T) {
	accepted, unknown := 0, 0
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 9))
		sets := []string{"[0, 2]", "[-1, 2]", "[0.5, 3]", "[0, 1 + s]", "{0, 1, 2}", "{1, 3}"}
		term := func() string {
			if rng.IntN(3) == 0 {
				return "mean(" + scribble(rng, 3, "x", "y", "x", "y", "s", "1") + ")"
			}
			return scribble(rng, 3, "x", "y", "x", "y", "1", "0.5")
		}
		text := fmt.Sprintf("random s ~ bernoulli(0.5)\nvar x in %s\nvar y in %s\nminimize %s\n%s <= 1.25\n", sets[rng.IntN(6)], sets[rng.IntN(6)], term(), term())
		p, err := model.Parse(t.Context(), "f.dpp", []byte(text), nil)
		if err != nil {
			continue
		}
		accepted++
		form := fixture.Form(p)
		if flaw := nonConvex(rng, form.Program); flaw != "" {
			t.Errorf("seed %d: %s\n%s", seed, flaw, text)
		}
		found := find(form)
		if found.Status == optimum.Unknown {
			unknown++
			t.Logf("seed %d: %s\n%s", seed, found.Reason, text)
		}
		if found.Status != optimum.Optimal || math.Abs(found.Multipliers[0]) > 20 || math.Abs(found.Value) > 50 {
			continue
		}
		// Started on its target, a run has no transient to wait out.
		queues := make([]float64, len(found.Multipliers))
		for k, λ := range found.Multipliers {
			queues[k] = 1000 * λ
		}
		solver := form.NewSolver(method.Start{V: 1000, Queues: queues})
		from := solver.Save()
		solver.Advance(4000)
		window := form.Window(from, solver.Save())
		if cost := form.Program.Objective.Average.Eval(window.X, nil) + window.Means[0]; !(math.Abs(cost-found.Value) < 0.25*(1+math.Abs(found.Value))) {
			t.Errorf("seed %d: the run costs %v, the optimum is %+v\n%s", seed, cost, found, text)
		}
	}
	if accepted < 100 || 50*unknown > accepted {
		t.Errorf("%d were accepted, and %d of those are unknown", accepted, unknown)
	}
}

func nonConvex(rng *rand.Rand, p *model.Program) string {
	draw := func() (x []float64) {
		for _, v := range p.Vars {
			x = append(x, v.Range.Lo+v.Range.Width()*rng.Float64())
		}
		return x
	}
	for range 50 {
		a, b := draw(), draw()
		for _, row := range p.Rows() {
			f := func(x []float64) float64 { return row.Average.Eval(x, nil) }
			if chord := (f(a) + f(b)) / 2; !(f([]float64{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}) <= chord+1e-9*(1+math.Abs(chord))) {
				return fmt.Sprintf("%s lies above its chord from %v to %v", row.Name, a, b)
			}
		}
	}
	return ""
}
