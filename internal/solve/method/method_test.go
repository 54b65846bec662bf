package method_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"driftscope/internal/fixture"
	"driftscope/internal/solve/method"
)

func solverOf(text string, start method.Start) *method.Solver {
	return fixture.Form(fixture.Parse(text)).NewSolver(start)
}

func step(s *method.Solver, vars int) []float64 {
	s.Advance(1)
	return s.Decision(make([]float64, vars))
}

// The dual subgradient method, written apart from the engine, in multipliers and
// with step 1/V. For min Σ c·(x − m)² subject to A·x ≤ b or = b.
func TestAgreesWithDualSubgradient(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n, m, v := 1+rng.IntN(5), 1+rng.IntN(7), 50+100*rng.Float64()
		draw := func(count int) (values []float64) {
			for range count {
				values = append(values, 2*rng.Float64()-1)
			}
			return values
		}
		centre, b, a := draw(n), draw(m), make([][]float64, m)
		text, cost := "", "minimize 0"
		for j := range n {
			text, cost = text+fmt.Sprintf("var x%d in [-2, 2]\n", j), cost+fmt.Sprintf(" + %d (x%d - %v)^2", 1+j, j, centre[j])
		}
		isEquality := func(k int) bool { return k%3 == 2 }
		for k := range m {
			a[k], text = draw(n), text+"0"
			for j := range n {
				text += fmt.Sprintf(" + %v x%d", a[k][j], j)
			}
			text += fmt.Sprintf(" %s %v\n", map[bool]string{false: "<=", true: "=="}[isEquality(k)], b[k])
		}

		solver, λ, x := solverOf(text+cost, method.Start{V: v}), make([]float64, m), make([]float64, n)
		for slot := range 500 {
			for j := range x {
				price := 0.0
				for k := range λ {
					price += λ[k] * a[k][j]
				}
				x[j] = min(max(centre[j]-price/float64(2+2*j), -2), 2)
			}
			for k := range λ {
				if λ[k] += (floats.Dot(a[k], x) - b[k]) / v; !isEquality(k) {
					λ[k] = max(λ[k], 0)
				}
			}
			if got := step(solver, n); !floats.EqualApprox(got, x, 1e-10) || !floats.EqualApprox(solver.Queues(), floats.ScaleTo(make([]float64, m), v, λ), 1e-9) {
				t.Fatalf("seed %d, slot %d: x %v and Q %v, want %v and V·%v", seed, slot, got, solver.Queues(), x, λ)
			}
		}
	}
}

func stochastic(t *rapid.T) string {
	return fixture.Stochastic(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "problem"), 4)))
}

// x̄ − ȳ = ΔZ/T and g(ȳ) ≤ ΔQ/T, over any window.
func TestQueuesAccountForTheAverages(t *testing.T) {
	fixture.Check(t, func(t *rapid.T) {
		form := fixture.Form(fixture.Parse(stochastic(t)))
		solver := form.NewSolver(method.Start{V: rapid.Float64Range(0.1, 500).Draw(t, "V")})
		solver.Advance(rapid.Int64Range(0, 2000).Draw(t, "from"))
		from, slots := solver.Save(), rapid.Int64Range(1, 3000).Draw(t, "slots")
		solver.Advance(slots)
		window := form.Window(from, solver.Save())
		rise := func(k int) float64 { return (solver.Queues()[k] - form.Levels(from)[k]) / float64(slots) }

		y, constraints := slices.Clone(window.X), form.Program.Constraints
		for i, x := range form.Tied {
			y[x] = window.X[len(form.Program.Vars)+i]
			if apart := window.X[x] - y[x]; math.Abs(apart-rise(len(constraints)+i)) > 1e-9 {
				t.Fatalf("x̄ − ȳ = %v, but ΔZ/T = %v", apart, rise(len(constraints)+i))
			}
		}
		for k, row := range constraints {
			if g := row.Average.Eval(y, nil) + window.Means[1+k]; g > rise(k)+1e-9 {
				t.Fatalf("%s: g(ȳ) = %v, but ΔQ/T = %v", row.Name, g, rise(k))
			}
		}
	})
}

func TestDividingARunChangesNothing(t *testing.T) {
	fixture.Check(t, func(t *rapid.T) {
		text, start := stochastic(t), method.Start{V: 30, Seed: 5, Delay: rapid.IntRange(0, 2).Draw(t, "delay")}
		whole, pieces := solverOf(text, start), solverOf(text, start)
		for _, slots := range rapid.SliceOfN(rapid.Int64Range(0, 700), 1, 8).Draw(t, "pieces") {
			pieces.Advance(slots)
			saved := pieces.Save()
			pieces = solverOf(text, start)
			pieces.Restore(saved)
		}
		if whole.Advance(pieces.Slot()); !reflect.DeepEqual(whole.Save(), pieces.Save()) {
			t.Fatalf("%v in one piece, %v in several", whole.Save(), pieces.Save())
		}
	})
}

func TestTies(t *testing.T) {
	for text, want := range map[string]float64{
		"var x in {2, 1, 3}\nminimize mean(0 x)":                          2,
		"var x in {3, 1, -1}\nminimize mean(abs(x))":                      1,
		"var x in [-1, 4]\nminimize 0 x":                                  4,
		"var x in [0, 9]\nminimize abs(x - 1) + abs(x - 3)":               3,
		"var x in [0, 9]\nminimize max(0, x - 5)^2":                       5,
		"random s ~ {2: 1}\nvar x in [0, s]\nminimize mean(0 x)\nx <= 10": 2,
	} {
		if got := step(solverOf(text, method.Start{V: 1}), 1)[0]; got != want {
			t.Errorf("%s\nchose %v, want %v", text, got, want)
		}
	}
}

func TestOnlyAveragedVariablesGetAZQueue(t *testing.T) {
	form := fixture.Form(fixture.Parse(`random s ~ bernoulli(0.5)
		var plain, both, inside in [0, 1]
		var listed in {0, 1}
		var varying in [0, s]
		minimize plain^2 + both^2 + mean(s * both + inside) + listed + varying`))
	if got, want := form.QueueNames(), []string{"z.both", "z.listed", "z.varying"}; !slices.Equal(got, want) {
		t.Errorf("queues %v, want %v", got, want)
	}
}

func TestDelayHoldsArrivalsBack(t *testing.T) {
	solver := solverOf("var x in [0, 1]\nminimize x\nx >= 1", method.Start{V: 100, Delay: 3})
	for _, want := range []float64{0, 0, 0, 1, 2} {
		if solver.Advance(1); solver.Queues()[0] != want {
			t.Errorf("after %d slots the queue is %v, want %v", solver.Slot(), solver.Queues()[0], want)
		}
	}
}

const dice = "random a ~ {0: 0.001, 1: 0.299, 2: 0.7}\nrandom b ~ poisson(40)\nvar x in {a}\nvar y in {b}\nminimize mean(x * y)"

func TestStatesFollowTheirLaws(t *testing.T) {
	const slots = 400_000
	solver, counts, repeats, product, last := solverOf(dice, method.Start{V: 1, Seed: 9}), [3]float64{}, 0.0, 0.0, -1.0
	for range slots {
		x := step(solver, 2)
		if counts[int(x[0])]++; x[0] == last {
			repeats++
		}
		product, last = product+x[0]*x[1], x[0]
	}
	for i, p := range []float64{0.001, 0.299, 0.7, 0.001*0.001 + 0.299*0.299 + 0.7*0.7} {
		if got := append(counts[:], repeats)[i] / slots; math.Abs(got-p) > 5*math.Sqrt(p*(1-p)/slots) {
			t.Errorf("share %d is %v, want %v", i, got, p)
		}
	}
	if math.Abs(product/slots-1.699*40) > 0.2 {
		t.Errorf("the mean product of independent inputs is %v", product/slots)
	}
}

func TestStatesIgnoreSettingsAndDecisions(t *testing.T) {
	a, b, other := solverOf(dice, method.Start{V: 1}), solverOf(dice+"\nmean(x) >= 9", method.Start{V: 77, Delay: 1, Slot: 100}), solverOf(dice, method.Start{V: 1, Run: 1, Slot: 100})
	a.Advance(100)
	differences := 0
	for range 2000 {
		x := step(a, 2)
		if !slices.Equal(x, step(b, 2)) {
			t.Fatalf("slot %d differs", a.Slot())
		}
		if !slices.Equal(x, step(other, 2)) {
			differences++
		}
	}
	if differences < 1800 {
		t.Errorf("another run differs in only %d slots", differences)
	}
}

func TestLongSumsLoseNothing(t *testing.T) {
	form := fixture.Form(fixture.Parse("var x in [0.1, 0.1]\nminimize x"))
	form.Slot.Vars[0].Range.Lo, form.Slot.Vars[0].Range.Hi = 0, 1 // so that no clamp hides an error
	solver := form.NewSolver(method.Start{V: 1})
	solver.Advance(3_000_000)
	from := solver.Save()
	solver.Advance(1000)
	if got := form.Window(from, solver.Save()).X[0]; math.Abs(got-0.1) > 1e-14 {
		t.Errorf("a late window averages %.17g", got)
	}
}

func TestOneSolverServesEveryRunOfAnEnsemble(t *testing.T) {
	for _, name := range []string{"downlink", "waterfill", "bursty", "fading", "battery", "backpressure", "offload", "coupled"} {
		form := fixture.Form(fixture.Named(name))
		for _, delay := range []int{0, 3} {
			start := method.Start{V: 10, Seed: 4, Delay: delay, Slot: 21}
			shared := form.NewSolver(start)
			states := slices.Repeat([]method.State{form.FirstState(start)}, 3)
			for turn := range 30 {
				run := turn % len(states)
				shared.Become(run)
				shared.Restore(states[run])
				shared.Advance(5)
				states[run] = shared.Save()
			}
			for run, got := range states {
				start.Run = run
				own := form.NewSolver(start)
				own.Advance(50)
				if !reflect.DeepEqual(got, own.Save()) {
					t.Errorf("%s, run %d with delay %d: %v, want %v", name, run, delay, got, own.Save())
				}
			}
		}
	}
}
