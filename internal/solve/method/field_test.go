package method_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/fixture"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/network"
)

// spread compiles a problem under its own scheme.
func spread(tb testing.TB, name string, changes ...string) (*network.Layout, *method.Form, method.Start) {
	p := fixture.Named(name)
	settings := fixture.Settings(p, changes...)
	layout := fixture.Must(network.Spread(tb.Context(), fixture.Must(p.Build(tb.Context(), settings)), settings.Scheme))
	return layout, fixture.Must(method.Compile(tb.Context(), layout.Program)), method.Start{V: settings.V, Seed: 1}
}

// The answers come from closed forms, SciPy and separate plain loops.
func TestModelsFromTheFieldReachTheirKnownAnswers(t *testing.T) {
	type answer struct{ Optimum, Reaches, Backlog, Wait float64 }
	answers := fixture.ReadJSON[map[string]answer](t, "field/expected.json")
	answers["devices"] = answers["offload"]
	for name, slots := range map[string]int64{
		"split": 100, "flows": 1e4, "ring": 5e4, "fair": 1e5, "unseen": 1e5, "carriers": 3e4, "share": 1e4,
		"fading": 1e5, "offload": 1e4, "devices": 1e4, "cell": 2e5, "server": 4e5, "bursty": 1e6, "switch": 5e4,
		"age": 1e5, "backpressure": 1e5, "battery": 2400,
	} {
		t.Run(name, func(t *testing.T) {
			want := answers[name]
			layout, form, start := spread(t, "field/"+name)
			s := form.NewSolver(start)
			s.Advance(slots / 2)
			window := averagesOver(form, s, slots)
			objective, violation := layout.Judge(window.X, window.Means)
			check := func(what string, got, want, tolerance float64) {
				if want != 0 && !(math.Abs(got-want) <= tolerance) {
					t.Errorf("the %s is %v, want %v", what, got, want)
				}
			}
			best := cmp.Or(want.Reaches, want.Optimum)
			check("objective", math.Abs(objective), best, 0.01*(1+best))
			check("backlog", floats.Sum(window.Levels), want.Backlog, 0.05*want.Backlog)
			check("wait", floats.Sum(window.Levels)/floats.Sum(window.Arrivals), want.Wait, 0.05*want.Wait)
			if violation > 0.01 {
				t.Errorf("the violation is %v", violation)
			}
		})
	}
}

func TestAChoiceKnowsOnlyTheLawOfWhatIsUnseen(t *testing.T) {
	for _, c := range []struct {
		law, cost string
		x, mean   float64
	}{
		{"{0: 0.75, 4: 0.25}", "(x - d)^2", 1, 3},
		{"{0: 0.75, 4: 0.25}", "abs(x - d)", 0, 1},
		{"uniform(1, 3)", "(x - d)^2", 2, 1.0 / 3},
		{"exponential(2)", "x^2 - 2 d * x", 2, -4},
		{"markov {0: {0: 0.9, 2: 0.1}, 2: {0: 0.3, 2: 0.7}}", "(x - d)^2", 0.5, 0.75},
	} {
		form := fixture.Form(fixture.Parse("random d ~ " + c.law + " unseen\nvar x in [0, 5]\nminimize mean(" + c.cost + ")"))
		s := form.NewSolver(method.Start{V: 1, Seed: 3})
		mean, stdErr := batchMeans(form, s, 500, func(a method.Averages) float64 { return a.Means[0] })
		x := step(s, 1)[0]
		if math.Abs(x-c.x) > 1e-6 {
			t.Errorf("%+v: it chose %v", c, x)
		}
		// What really happened varies, though the choice never does.
		if stdErr < 1e-3 || math.Abs(mean-c.mean) > 4*stdErr {
			t.Errorf("%+v: the mean is %v ± %v", c, mean, stdErr)
		}
	}
}

func TestAFunctionOfMeansIsJudgedAtTheRealMeans(t *testing.T) {
	layout, form, start := spread(t, "field/unseen")
	window := averagesOver(form, form.NewSolver(start), 41) // too few slots for the auxiliaries to agree
	s := form.NewSolver(start)
	var through [2]float64
	for range 41 {
		x := step(s, 2)
		for i, name := range []string{"ok1", "ok2"} {
			through[i] += x[i] * s.Inputs()[indexOfInput(form.Program, name)] / 41
		}
	}
	got, _ := layout.Judge(window.X, window.Means)
	want := -min(through[0], through[1])
	if want == 0 || math.Abs(got-want) > 1e-12 {
		t.Errorf("the objective is %v, want %v", got, want)
	}
}

func TestNoObjectiveIsTheSameRunAsVZero(t *testing.T) {
	const users = "index i in 1..3\nrandom a[i] ~ bernoulli(0.3)\nvar p[i] in {0, 1}\nalways sum(p[i] for i) <= 1\nqueue q[i]: in a[i], out p[i]\n"
	without, ignored := solverOf(users, method.Start{V: 50}), solverOf(users+"minimize mean(sum(i * p[i] for i))", method.Start{})
	for range 2000 {
		longest := floats.Max(without.Queues())
		served := floats.Dot(slices.Clone(without.Queues()), step(without, 3))
		ignored.Advance(1)
		if served != longest || !floats.Equal(without.Queues(), ignored.Queues()) {
			t.Fatalf("slot %d served a queue of %v, not %v, and left %v and %v", without.Slot(), served, longest, without.Queues(), ignored.Queues())
		}
	}
}
