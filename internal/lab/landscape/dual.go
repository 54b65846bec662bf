package landscape

import (
	"context"
	"math"
	"slices"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/expr"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/optimum"
)

// Dual is the dual function over two multipliers, with the others at λ*.
type Dual struct {
	Window
	Contours []Segment // a few, each around more of the window than the last
	Profile  []Point   // in their place, if the two are one and the same
}

// dualBudget is the work that a picture may take, in estimated nanoseconds.
const dualBudget = 1e9

// DualWindow returns a window on two multipliers that holds λ* and the path of
// Q/V. It grows by doublings, so that it seldom changes.
func DualWindow(r *run.Segment, a, b int) Window {
	reach, far := 0.0, 0.0
	for _, k := range []int{a, b} {
		if r.Target != nil {
			reach = max(reach, 1.5*math.Abs(r.Optimum.Multipliers[k]))
		}
		for i := range r.Samples {
			far = max(far, math.Abs(r.Samples[i].Queues[k]/r.Settings.V))
		}
	}
	if reach == 0 {
		reach = 0.125
	}
	for reach < far {
		reach *= 2
	}
	side := func(k int) expr.Interval {
		if r.Setup.Form.Queues()[k].Equality {
			return expr.Interval{Lo: -reach, Hi: reach}
		}
		return expr.Interval{Hi: reach}
	}
	return Window{side(a), side(b)}
}

// DualOf samples the dual function. It has neither contours nor a profile if
// that would take too long.
func DualOf(ctx context.Context, form *method.Form, found *optimum.Result, a, b int, w Window) Dual {
	d, scratch, weights := Dual{Window: w}, form.NewScratch(), make([]float64, len(form.Rows))
	weights[0] = 1
	copy(weights[1:], found.Multipliers)
	at := func(p Point) float64 {
		weights[1+b] = p.Y
		weights[1+a] = p.X
		value, _ := form.Dual(weights, found.X, scratch)
		return value
	}
	side := int(min(81, math.Sqrt(dualBudget/form.DualCost())))
	if side < 8 {
		return d
	}
	if a == b {
		for i := 0.0; i <= 240 && ctx.Err() == nil; i++ {
			x := w.X.Lo + w.X.Width()*i/240
			d.Profile = append(d.Profile, Point{x, at(Point{X: x})})
		}
		return d
	}
	w.Y.Hi += w.Y.Width() / 3 // round ticks may show more than was asked for
	g := sampleField(ctx, w, side, at)
	sorted := slices.Sorted(slices.Values(g.values))
	for _, area := range []float64{0.02, 0.1, 0.25, 0.48} {
		d.Contours = append(d.Contours, g.contour(sorted[int((1-area)*float64(len(sorted)))])...)
	}
	return d
}

// ProfileWindow returns the window that holds the profile.
func (d *Dual) ProfileWindow() Window {
	w := Window{d.X, expr.Empty}
	for _, p := range d.Profile {
		w.Y = w.Y.Hull(expr.Point(p.Y))
	}
	return w
}

// Height returns the profile's value nearest to a price.
func (d *Dual) Height(price float64) float64 {
	return d.Profile[int(math.Round((d.X.Clamp(price)-d.X.Lo)/d.X.Width()*float64(len(d.Profile)-1)))].Y
}
