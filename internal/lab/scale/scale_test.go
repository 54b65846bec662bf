package scale_test

import (
	"fmt"
	"math"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/lab/scale"
	"driftscope/internal/language/model"
)

func TestAMissDoesNotDependOnUnits(t *testing.T) {
	for _, unit := range []float64{1e-9, 1, 1e9} {
		p := fixture.Form(fixture.Parse(fmt.Sprintf(
			"random a ~ {0: 0.5, %g: 0.5}\nvar x, y in [0, %g]\nminimize 3 x + y\nwork: mean(a) <= x\nidle: y <= 0", 4*unit, 10*unit))).Program
		s := scale.Of(p, []float64{2 * unit, 0}, 6*unit)
		means := []float64{0, 2 * unit, 0}
		for _, c := range []struct {
			x, y, gap float64
			want      scale.Miss
		}{
			{2.2, 0, 0.6, scale.Miss{Share: 0.1, Constraint: model.None}},
			{1.9, 0, 0, scale.Miss{Share: 0.05, Constraint: 0}},
			{2, 0.5, 0, scale.Miss{Share: 0.25, Constraint: 1}}, // idle vanishes at the optimum
		} {
			got := s.Miss([]float64{c.x * unit, c.y * unit}, means, c.gap*unit)
			if got.Constraint != c.want.Constraint || math.Abs(got.Share-c.want.Share) > 1e-9 {
				t.Errorf("in units of %g, %+v misses by %+v", unit, c, got)
			}
		}
	}
}

func TestALogUtilityHasOneScaleInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1e-6, 1, 1e6} {
		p := fixture.Form(fixture.Parse(fmt.Sprintf("var x, y in [0, %g]\nmaximize log(x) + 2 log(y)\nx + y <= %g", 3*unit, 3*unit))).Program
		got := scale.Of(p, []float64{unit, 2 * unit}, -math.Log(unit)-2*math.Log(2*unit)).Objective
		if math.Abs(got-3) > 1e-9 {
			t.Errorf("in units of %g the scale is %g", unit, got)
		}
	}
}

func TestAFunctionOfAMeanIsJudgedAtTheRealMean(t *testing.T) {
	p := fixture.Form(fixture.Parse("random a ~ {1: 0.5, 3: 0.5}\nvar x in [0, 1]\nminimize mean(x)\nenough: sqrt(mean(a * x)) >= 1")).Program
	s := scale.Of(p, []float64{0.5, 1}, 0.5)
	missAt := func(standIn, mean float64) scale.Miss {
		return s.Miss([]float64{0.5, standIn}, []float64{0.5, 0, p.StandIns[0].Sign * mean}, 0)
	}
	if got := missAt(0.25, 1); got.Share > 1e-12 {
		t.Errorf("a stand-in that is off counts as the miss %+v", got)
	}
	if got := missAt(1, 0.25); got.Constraint != 0 || math.Abs(got.Share-0.5) > 1e-12 {
		t.Errorf("a mean that is off gives the miss %+v", got)
	}
}
