package expr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"driftscope/internal/language/expr"
)

func TestConstantsFoldAndLikeVariablesMerge(t *testing.T) {
	for name, pair := range map[string][2]*expr.Node{
		"x + y − x":   {expr.Sub(expr.Add(x, y), x), y},
		"2 (x + 1)":   {times(expr.Number(2), expr.Add(x, one)), expr.Combine(2, expr.Term{Coef: 2, Node: x})},
		"x·x":         {times(x, x), pow(x, 2)},
		"√(x²)":       {pow(pow(x, 2), 0.5), apply(expr.Max, x, minus(x))},
		"max(1, 2³)":  {apply(expr.Max, one, pow(expr.Number(2), 3)), expr.Number(8)},
		"x⁰ + log(1)": {expr.Add(pow(x, 0), log(one)), one},
	} {
		if !expr.Alike(pair[0], pair[1]) {
			t.Errorf("%s is %+v", name, pair[0])
		}
	}
}

func TestZeroTimesInfinityIsZero(t *testing.T) {
	if times(x, log(x)).Eval([]float64{0}, nil) != 0 || !math.IsNaN(expr.Times(0, math.NaN())) {
		t.Error("x·log x must be 0 at 0, and a NaN must stay one")
	}
}

func TestPowerHasTheBitsOfPow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		a := rng.NormFloat64() * 100
		for _, p := range []float64{0, 1, 2, 3, -1, 0.5, 2.5} {
			got := expr.Power(a, p)
			if got != math.Pow(a, p) && !(math.IsNaN(got) && math.IsNaN(math.Pow(a, p))) {
				t.Fatalf("%v^%v is %v, want %v", a, p, got, math.Pow(a, p))
			}
		}
	}
}

func TestRewritesKeepTheValue(t *testing.T) {
	for _, s := range samples(2000) {
		point := s.point()
		constant, terms := s.Terms()
		f := s.Flatten()
		swapped := s.Rename(func(v int) int { return 1 - v })
		for name, got := range map[string]float64{
			"Terms":    expr.Combine(constant, terms...).Eval(point, s.in),
			"Flatten":  f.Value(point, &expr.Scratch{Inputs: s.in}),
			"Restrict": s.Restrict(s.box).Eval(point, s.in),
			"Closed":   s.Closed(s.box).Eval(point, s.in),
			"Rename":   swapped.Eval([]float64{point[1], point[0]}, s.in),
		} {
			if !near(got, s.at(point), 1e-9) {
				t.Fatalf("seed %d: %s gives %v for %v", s.seed, name, got, s.at(point))
			}
		}
	}
}

func TestALiftedMaxIsTheLargestOfItsCuts(t *testing.T) {
	for _, s := range samples(2000) {
		epigraph := expr.Epigraph{Box: slices.Clone(s.box.Vars), Inputs: s.box.Inputs}
		lifted := epigraph.Lift(s.Node)
		point := append(s.point(), slices.Repeat([]float64{math.Inf(-1)}, len(epigraph.Box)-2)...)
		for _, cut := range epigraph.Cuts {
			point[cut.Above] = max(point[cut.Above], cut.Arg.Eval(point, s.in))
		}
		isKink := func(n *expr.Node) bool { return n.Op == expr.Max && n.HasVars() }
		if lifted.Find(isKink) != nil || !near(lifted.Eval(point, s.in), s.at(point), 1e-9) {
			t.Fatalf("seed %d: lifted, it is %v for %v", s.seed, lifted.Eval(point, s.in), s.at(point))
		}
	}
}

func moved(point []float64, v int, by float64) []float64 {
	point = slices.Clone(point)
	point[v] += by
	return point
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	for _, s := range samples(2000) {
		point := s.point()
		f := s.Flatten()
		scratch := &expr.Scratch{Inputs: s.in}
		for v := range point {
			want := (s.at(moved(point, v, h)) - s.at(moved(point, v, -h))) / (2 * h)
			if !near(f.Slope(point, v, scratch), want, 1e-4) {
				t.Fatalf("seed %d: the slope in %d is %v, want %v", s.seed, v, f.Slope(point, v, scratch), want)
			}
		}
		for _, tape := range f.Curves {
			_, _, hessian := tape.Derive(point, scratch)
			for i, v := range tape.Vars {
				_, after, _ := tape.Derive(moved(point, v, h), &expr.Scratch{Inputs: s.in})
				_, before, _ := tape.Derive(moved(point, v, -h), &expr.Scratch{Inputs: s.in})
				for j := range tape.Vars {
					want := (after[j] - before[j]) / (2 * h)
					if !near(hessian[i*len(tape.Vars)+j], want, 1e-4) {
						t.Fatalf("seed %d: the Hessian is %v, want %v at %d, %d", s.seed, hessian, want, i, j)
					}
				}
			}
		}
	}
}

func TestEnclosuresHoldEveryPoint(t *testing.T) {
	for _, s := range samples(2000) {
		f := s.Flatten()
		trends := s.Trends(s.box)
		lipschitz := s.Lipschitz(s.box, func(int) bool { return true })
		for range 10 {
			point := s.point()
			if !holds(s.Range(s.box), s.at(point)) {
				t.Fatalf("seed %d: %v is outside %v", s.seed, s.at(point), s.Range(s.box))
			}
			for v := range point {
				slope := f.Slope(point, v, &expr.Scratch{Inputs: s.in})
				if !holds(s.Jet(s.box, v).Slope, slope) || slope*trends[v] < -1e-9 || math.Abs(slope) > lipschitz+1e-9 {
					t.Fatalf("seed %d: the slope %v is outside %v, the trend %v or ±%v", s.seed, slope, s.Jet(s.box, v).Slope, trends[v], lipschitz)
				}
			}
		}
	}
}

func TestTrends(t *testing.T) {
	for name, c := range map[string]struct {
		n    *expr.Node
		x, y float64
	}{
		"max(1/x, log y)": {apply(expr.Max, pow(x, -1), log(y)), -1, 1},
		"(x − 2)² − y":    {expr.Sub(pow(expr.Sub(x, expr.Number(2)), 2), y), 0, -1},
		"x² − x + x·y":    {expr.Add(expr.Sub(pow(x, 2), x), times(x, y)), 1, 1},
	} {
		trends := c.n.Trends(square(1, 3))
		if trends[0] != c.x || trends[1] != c.y {
			t.Errorf("%s has the trends %v", name, trends)
		}
	}
}
