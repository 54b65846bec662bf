package argmin_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// convexTerm writes a random term that is convex where its variables lie in [0, 3].
func convexTerm(rng *rand.Rand, vars []string) string {
	terms := []string{
		"(L)^2", "abs(L)", "max(L, L, L)", "exp(0.3 (L))", "-log(P)", "-sqrt(P)", "1/(0.1 + P)", "(P)^1.5", "(L)^4", "L",
		"max(L, 0)^2", "sqrt((L)^2 + (L)^2)", "log(exp(L) + exp(L))", "max((L)^2, L)", "-min(log(1 + P), L)", "X*log(X)", "abs(L)^3",
	}
	term := strings.ReplaceAll(terms[rng.IntN(len(terms))], "X", vars[rng.IntN(len(vars))])
	for strings.ContainsAny(term, "LP") {
		line := fmt.Sprint(rng.IntN(7) - 3)
		positive := fmt.Sprint(rng.IntN(2), " + ", vars[rng.IntN(len(vars))])
		for _, v := range vars {
			line += fmt.Sprintf(" + %d %s", rng.IntN(5)-2, v)
			positive += fmt.Sprintf(" + %d %s", rng.IntN(2), v)
		}
		term = strings.Replace(strings.Replace(term, "L", line, 1), "P", positive, 1)
	}
	return term
}

// bruteForce minimizes a convex function on [0, 3]ⁿ by nested golden-section searches.
func bruteForce(f func([]float64) float64, x []float64, axis int) float64 {
	if axis == len(x) {
		return f(x)
	}
	at := func(v float64) float64 {
		x[axis] = v
		return bruteForce(f, x, axis+1)
	}
	const shrink = math.Phi - 1
	lo, hi := 0.0, 3.0
	a, b := hi-shrink*hi, shrink*hi
	fa, fb := at(a), at(b)
	for range 56 {
		if fa < fb {
			hi, b, fb = b, a, fa
			a = hi - shrink*(hi-lo)
			fa = at(a)
		} else {
			lo, a, fa = a, b, fb
			b = lo + shrink*(hi-lo)
			fb = at(b)
		}
	}
	return min(fa, fb)
}

func TestFindsTheTrueMinimum(t *testing.T) {
	for seed := range uint64(240) {
		rng := rand.New(rand.NewPCG(seed, 5))
		vars := []string{"x", "y", "z"}[:1+seed%2]
		if seed%40 == 0 {
			vars = vars[:3]
		}
		text := fmt.Sprintf("var %s in [0, 3]\nminimize %s + %s\n%s <= 0\n%s <= 0", strings.Join(vars, ", "),
			convexTerm(rng, vars), convexTerm(rng, vars), convexTerm(rng, vars), convexTerm(rng, vars))
		form := fixture.Form(fixture.Parse(text))
		problem := argmin.New(form.Rows, slices.Repeat([]expr.Interval{{Hi: 3}}, len(vars)))
		x := make([]float64, len(vars))
		scratch := &argmin.Scratch{}
		for range 4 - len(vars) { // each search starts from the last answer
			w := []float64{math.Exp(3 * rng.NormFloat64()), float64(rng.IntN(3)), 5 * rng.Float64()}
			f := func(x []float64) (sum float64) {
				for k, row := range form.Rows {
					sum += expr.Times(w[k], row.Eval(x, nil))
				}
				return sum
			}
			problem.Minimize(w, x, scratch)
			got, want := f(x), bruteForce(f, make([]float64, len(vars)), 0)
			if !(got <= want+1e-9*(math.Abs(want)+slices.Max(w))) || slices.Min(x) < 0 || slices.Max(x) > 3 {
				t.Errorf("seed %d: %.12g at %v, but a search found %.12g with weights %v\n%s", seed, got, x, want, w, text)
			}
		}
	}
}

// With a steep enough price on differences, total variation flattens everything
// to the mean. All its kinks then meet, as they do at the start.
func TestManyKinksAtOnce(t *testing.T) {
	const n = 100
	names := []string{"x0"}
	cost := "x0^2"
	mean := 0.0
	for i := 1; i < n; i++ {
		target := float64(i*i%17) / 10
		names = append(names, fmt.Sprint("x", i))
		mean += target / n
		cost += fmt.Sprintf(" + 50 abs(x%d - x%d) + (x%d - %v)^2", i-1, i, i, target)
	}
	form := fixture.Form(fixture.Parse("var " + strings.Join(names, ", ") + " in [-9, 9]\nminimize " + cost))
	x := slices.Repeat([]float64{9}, n)
	argmin.New(form.Rows, form.Slot.Box().Vars).Minimize([]float64{1}, x, &argmin.Scratch{})
	if math.Abs(slices.Min(x)-mean) > 1e-9 || math.Abs(slices.Max(x)-mean) > 1e-9 {
		t.Errorf("from %v to %v, want %v", slices.Min(x), slices.Max(x), mean)
	}
}
