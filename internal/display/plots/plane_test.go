package plots_test

import (
	"math"
	"slices"
	"testing"

	"driftscope/internal/display/chart"
)

func shape(t *testing.T, c chart.Chart, name string) chart.Shape {
	t.Helper()
	at := slices.IndexFunc(c.Shapes, func(s chart.Shape) bool { return s.Name == name })
	if at < 0 {
		t.Fatalf("there is no shape %q in\n%s", name, text(c))
	}
	return c.Shapes[at]
}

func TestOptionsShowHowOftenTheyAreChosen(t *testing.T) {
	c := panel(t, preset(t, "grid", 6000), "decisions")
	chosen := shape(t, c, "chosen")
	if !slices.Equal(chosen.Points, []chart.Point{chart.At(0, 0), chart.At(3, 3)}) || len(shape(t, c, "option").Points) != 14 {
		t.Errorf("chosen are %v", chosen.Points)
	}
	says(t, c, "83%", "17%", "★")
}

func TestArrowsLeadToTheMultipliers(t *testing.T) {
	c := panel(t, preset(t, "downlink", 2000), "prices")
	says(t, c, "price of user1", "price of user2")
	star := shape(t, c, "λ*").Points[0]
	arrows := shape(t, c, "mean drift").Lattice(c.PlaneExtent(), 5, 5)
	for _, a := range arrows {
		if toward := a.DX*(star.X-a.X) + a.DY*(star.Y-a.Y); toward <= 0 && math.Hypot(star.X-a.X, star.Y-a.Y) > 0.1 {
			t.Errorf("at (%v, %v) the drift (%v, %v) leads away from λ*", a.X, a.Y, a.DX, a.DY)
		}
	}
	if len(arrows) < 24 {
		t.Errorf("there are only %d arrows", len(arrows))
	}
	now := shape(t, c, "Q/V").Points[0]
	near(t, "the distance of Q/V from λ*", math.Hypot(now.X-star.X, now.Y-star.Y), 0, 0.15)
}

func TestAnInfeasibleProblemShowsItsConstraintsAndNoRegion(t *testing.T) {
	c := panel(t, preset(t, "infeasible", 100), "decisions")
	says(t, c, "constraints")
	if slices.ContainsFunc(c.Shapes, func(s chart.Shape) bool { return s.Kind == chart.Region }) {
		t.Error("a region is called feasible")
	}
}
