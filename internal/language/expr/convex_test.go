package expr_test

import (
	"math"
	"testing"

	"driftscope/internal/language/expr"
)

func TestWhatIsCalledConvexLiesUnderItsChords(t *testing.T) {
	curved := 0
	for _, s := range samples(3000) {
		if s.Degree() < 2 || s.Convex(s.box) != nil {
			continue
		}
		curved++
		modulus := s.Modulus(s.box)
		for range 30 {
			a := s.point()
			b := s.point()
			middle := []float64{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}
			sag := modulus / 8 * math.Pow(math.Hypot(a[0]-b[0], a[1]-b[1]), 2)
			if s.at(middle) > (s.at(a)+s.at(b))/2-sag+1e-9 {
				t.Fatalf("seed %d: it is not convex with modulus %v between %v and %v", s.seed, modulus, a, b)
			}
		}
	}
	if curved < 500 {
		t.Errorf("only %d were shown convex", curved)
	}
}

func TestTextbookShapesAreShownConvex(t *testing.T) {
	squares := expr.Add(pow(x, 2), pow(y, 2))
	for name, n := range map[string]*expr.Node{
		"a norm":                 pow(squares, 0.5),
		"log-sum-exp":            log(expr.Add(exp(x), exp(y))),
		"a square over a line":   over(pow(x, 2), y),
		"a geometric mean":       minus(pow(times(x, y), 0.5)),
		"a cross term":           expr.Add(squares, expr.Scale(2, times(x, y))),
		"entropy":                times(x, log(x)),
		"relative entropy":       times(x, log(over(x, y))),
		"a rate in a time share": minus(times(y, log(expr.Add(one, over(x, y))))),
		"a priced cube":          times(price, pow(x, 3)),
		"terms that lean":        expr.Add(pow(x, 2), expr.Scale(0.1, log(x))),
	} {
		if n.Convex(square(0.5, 3)) != nil || minus(n).Convex(square(0.5, 3)) == nil {
			t.Errorf("%s must be shown convex, and its negative not", name)
		}
	}
}

func TestFlawsNameTheirKind(t *testing.T) {
	box := square(-1, 1)
	positive := expr.Add(x, expr.Number(2))
	for want, flaw := range map[expr.FlawKind]*expr.Flaw{
		expr.BendsWrongWay: log(positive).Convex(box),
		expr.Indefinite:    times(x, y).Convex(box),
		expr.Product:       times(exp(x), y).Convex(box),
		expr.EitherSign:    times(expr.Sub(price, expr.Number(1.5)), exp(x)).Convex(box),
		expr.Unproven:      pow(x, 3).Convex(box),
		expr.NegativeLog:   log(x).Defined(box),
		expr.NegativeRoot:  pow(x, 0.5).Defined(box),
		expr.Pole:          pow(x, -1).Defined(box),
		expr.Overflow:      exp(expr.Scale(1000, x)).Defined(box),
		expr.Steep:         times(y, exp(over(x, y))).Defined(square(0, 1)),
	} {
		if flaw == nil || flaw.Kind != want {
			t.Errorf("got %+v, want the kind %d", flaw, want)
		}
	}
}

func TestAPerspectiveTakesItsLimitWhereItsShareIsZero(t *testing.T) {
	box := square(0, 2)
	rate := times(y, log(expr.Add(one, over(x, y)))).Closed(box)
	if rate.Defined(box) != nil || minus(rate).Convex(box) != nil {
		t.Fatal("it must be defined and concave")
	}
	f := rate.Flatten()
	for _, c := range [][3]float64{{0, 0, 0}, {2, 0, 0}, {0, 1, 0}, {1, 1, math.Ln2}} {
		slope := f.Slope(c[:2], 1, &expr.Scratch{})
		if !near(rate.Eval(c[:2], nil), c[2], 1e-15) || !(math.Abs(slope) < 1000) {
			t.Errorf("at %v it is %v, with the slope %v", c[:2], rate.Eval(c[:2], nil), slope)
		}
	}
}

func TestModulusIsTheLeastCurvature(t *testing.T) {
	bowl := expr.Add(expr.Add(pow(x, 2), pow(y, 2)), times(x, y)) // its Hessian has the eigenvalues 1 and 3
	if !near(bowl.Modulus(square(0, 1)), 1, 1e-12) || pow(x, 2).Modulus(square(0, 1)) != 0 {
		t.Errorf("got %v and %v", bowl.Modulus(square(0, 1)), pow(x, 2).Modulus(square(0, 1)))
	}
}
