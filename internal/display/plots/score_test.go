package plots

import (
	"math"
	"testing"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
	"driftscope/internal/solve/method"
)

func TestTheScoreIsLeastAtTheChoiceAndLeavesOutItsPole(t *testing.T) {
	// 7 + x − 2·log(x) is least at 2.
	scoreAt := func(x float64) float64 { return 7 + x - 2*math.Log(x) }
	choice := method.Choice{X: []float64{2}, Shape: &argmin.Shape{Linear: 1, Worth: 2}, Range: expr.Interval{Lo: 0, Hi: 8}}
	choice.Score = scoreAt(2)
	c := Score(&choice, "x")
	curve := c.Shapes[0].Points
	if len(curve) < 20 || curve[0].X == 0 || curve[len(curve)-1].X != 8 {
		t.Fatalf("the curve is %v", curve)
	}
	for _, p := range curve {
		if math.Abs(p.Y-scoreAt(p.X)) > 1e-12 || p.Y < c.Y.Min || p.Y > c.Y.Max {
			t.Errorf("at %v it is %v, on an axis from %v to %v", p.X, p.Y, c.Y.Min, c.Y.Max)
		}
	}
}
