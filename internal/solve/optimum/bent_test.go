package optimum_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"driftscope/internal/solve/optimum"
)

var bentCases = flag.Uint64("bent", 300, "how many problems each test of bent problems tries")

// bend plants a problem, and bends it in the ways that the seed's digits pick.
func bend(seed uint64) (*planted, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 2))
	p := plant(rng, 3+rng.IntN(10), seed%2 == 1)
	if bound := []float64{0, 1e3, 1e6, 1e9, 1e12}[seed%5]; bound > 0 {
		p.widen(bound)
	}
	if seed%3 == 0 {
		p.scaleRows(rng)
	}
	if seed%7 < 2 {
		p.repeatRow(rng)
	}
	p.guise = guise(seed / 11 % uint64(underLimit))
	return p, rng
}

// rarely counts the answers that are allowed, but only in one case of a hundred.
type rarely struct {
	what  string
	seeds []uint64
}

func (r *rarely) check(t *testing.T) {
	t.Logf("%s: %d of %d, at seeds %v", r.what, len(r.seeds), *bentCases, r.seeds)
	if uint64(100*len(r.seeds)) > *bentCases {
		t.Errorf("%s too often", r.what)
	}
}

func TestBentProblemsKeepTheirOptimum(t *testing.T) {
	unknown := rarely{what: "unknown"}
	rough := rarely{what: "accurate to less than 1e-9"}
	unshown := rarely{what: "unique, but not shown to be"}
	for seed := range *bentCases {
		p, _ := bend(seed)
		got := solve(p.String())
		want := p.value()
		switch {
		case got.Status == optimum.Unknown:
			unknown.seeds = append(unknown.seeds, seed)
			continue
		case got.Status != optimum.Optimal:
			t.Fatalf("seed %d: %+v\n%s", seed, got, p)
		case math.Abs(got.Value-want) > got.Accuracy+1e-15*math.Abs(want):
			t.Errorf("seed %d: %.16g ± %g, want %.16g\n%s", seed, got.Value, got.Accuracy, want, p)
		case p.worstMiss(got.X) > 1e-7:
			t.Errorf("seed %d: x = %v misses a row by %g\n%s", seed, got.X, p.worstMiss(got.X), p)
		case got.Unique && !p.isUnique():
			t.Errorf("seed %d: the multipliers %v are called unique\n%s", seed, got.Multipliers, p)
		case !got.Unique && p.isUnique():
			unshown.seeds = append(unshown.seeds, seed)
		}
		if got.Accuracy > 1e-9*(1+math.Abs(want)) {
			rough.seeds = append(rough.seeds, seed)
		}
		for k, row := range p.rows {
			if got.Unique && math.Abs(got.Multipliers[k]*row.scale-row.price) > 1e-6 {
				t.Errorf("seed %d: multiplier %d is %g, want %g", seed, k, got.Multipliers[k], row.price/row.scale)
			}
		}
	}
	unknown.check(t)
	rough.check(t)
	unshown.check(t)
}

func TestBentProblemsWithAContradictionAreInfeasible(t *testing.T) {
	unknown := rarely{what: "unknown"}
	for seed := range *bentCases {
		p, rng := bend(seed)
		margin := math.Pow10(-rng.IntN(10))
		p.contradict(rng, margin)
		got := solve(p.String())
		switch {
		case got.Status == optimum.Unknown:
			unknown.seeds = append(unknown.seeds, seed)
		case got.Status != optimum.Infeasible:
			t.Errorf("seed %d, margin %g: %+v\n%s", seed, margin, got, p)
		case got.Conflict.Queues[len(got.Conflict.Queues)-1] != len(p.rows)-1:
			t.Errorf("seed %d: the conflict %+v leaves out the one row that it needs", seed, got.Conflict)
		}
	}
	unknown.check(t)
}

// Generated columns come from the whole box, so far bounds may leave the answer unknown.
func TestGeneratedColumnsMakeNoFalseClaim(t *testing.T) {
	unknown := rarely{what: "unknown within ±1,000"}
	for seed := range *bentCases / 10 {
		p, rng := bend(seed)
		p.guise = withSwitch
		got := solve(p.String())
		want := p.value()
		switch {
		case got.Status == optimum.Unknown && seed%5 < 2:
			unknown.seeds = append(unknown.seeds, seed)
		case got.Status == optimum.Unknown:
		case got.Status != optimum.Optimal || math.Abs(got.Value-want) > got.Accuracy+1e-15*math.Abs(want):
			t.Errorf("seed %d: %+v, want %.16g\n%s", seed, got, want, p)
		case got.Accuracy > 1e-6*(1+math.Abs(want)) || got.Unique && !p.isUnique():
			t.Errorf("seed %d: %+v claims too much\n%s", seed, got, p)
		}
		p.contradict(rng, math.Pow10(-rng.IntN(7)))
		got = solve(p.String())
		switch {
		case got.Status == optimum.Optimal:
			t.Errorf("seed %d: %+v\n%s", seed, got, p)
		case got.Status == optimum.Unknown && seed%5 < 2:
			unknown.seeds = append(unknown.seeds, seed)
		}
	}
	unknown.check(t)
}
