package optimum

import (
	"context"

	"driftscope/internal/solve/method"
)

// DualGap measures how far multipliers are from optimal, as f* − d(λ). Unlike
// the distance to λ*, that makes sense where λ* is not unique. It may be shared
// between goroutines.
type DualGap struct {
	form  *method.Form
	value float64
	near  []float64
}

// NewDualGap returns the measure for a Result that is optimal or has an Estimate.
// It fails only if ctx ends.
func NewDualGap(ctx context.Context, form *method.Form, found *Result) (*DualGap, error) {
	return &DualGap{form: form, value: found.Value, near: found.X}, ctx.Err()
}

// Cost estimates one call of At in nanoseconds.
func (g *DualGap) Cost() float64 { return g.form.DualCost() }

// At returns the gap at a multiplier for each queue. It is never negative.
// The scratch comes from NewScratch.
func (g *DualGap) At(multipliers []float64, scratch *method.Scratch) float64 {
	dual, _ := g.form.Dual(append([]float64{1}, multipliers...), g.near, scratch)
	return max(g.value-dual, 0)
}

// NewScratch returns working memory for At. Each goroutine needs its own.
func (g *DualGap) NewScratch() *method.Scratch { return g.form.NewScratch() }
