package run

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/lab/scale"
	"driftscope/internal/solve/optimum"
)

// Reference says how well the optimum is known that a segment is measured against.
type Reference uint8

const (
	NoReference Reference = iota // values are shown, and no gaps
	Certified
	Estimated // from a sample of states
)

// reference is what a segment is measured against. Nobody changes one.
//
// The papers' radii are too loose to mark the phase at teaching sizes of V, so a
// twin run starts on the target, and band is its root mean square distance. The
// transient ends when the distance first falls to max(1.5·band, 0.001·its start).
type reference struct {
	course      course
	isAwaited   bool // it is blank, while the true one is sought
	optimum     *optimum.Result
	kind        Reference
	value       float64 // f*, of the objective that is minimized; NaN without one
	accuracy    float64
	x           []float64
	multipliers []float64
	unique      bool
	scale       func() scale.Scale

	target   []float64 // Vλ*/W
	measure  Measure
	shares   []float64        // each queue's weight, over the largest; nil if all are equal
	dualGap  *optimum.DualGap // of ByDualGap
	usual    float64          // of ByBacklog: the total that a long run hovers around
	band     float64
	calmBand float64 // of ByDistance under a delay: the band without it
}

// newReference reads an optimum, certified or estimated. Nothing is measured yet.
func newReference(c course, found *optimum.Result) reference {
	r := reference{course: c, optimum: found, value: math.NaN(), band: math.NaN()}
	switch {
	case found.Status == optimum.Optimal:
		r.kind = Certified
		r.value = found.Value
		r.accuracy = found.Accuracy
		r.x = found.X
		r.multipliers = found.Multipliers
		r.unique = found.Unique
	case found.Estimate != nil:
		r.kind = Estimated
		r.value = found.Estimate.Value
		r.accuracy = 2 * found.Estimate.StandardError
		r.x = found.Estimate.X
		r.multipliers = found.Estimate.Multipliers
		r.unique = found.Estimate.Unique
	}
	x, value := r.x, r.value
	r.scale = sync.OnceValue(func() scale.Scale { return scale.Of(c.setup.Program, x, value) })
	if len(r.multipliers) > 0 && c.hasPrices() {
		r.target = c.setup.withinWalls(c.setup.Form.Target(c.settings.V, c.weights, r.multipliers))
	}
	if c.weights != nil {
		r.shares = floats.ScaleTo(make([]float64, len(c.weights)), 1/floats.Max(c.weights), c.weights)
	}
	return r
}

// hasPrices reports whether there is a penalty, so that Q/V means something.
func (c course) hasPrices() bool { return c.settings.V > 0 && !c.setup.Program.NoObjective }

// maxDistanceCost is the most nanoseconds, by the form's estimate, that one dual gap may take.
const maxDistanceCost = 2e7

// findReference finds the optimum and measures the band. It fails only if ctx ends.
func findReference(ctx context.Context, c course) (reference, error) {
	found, err := c.setup.Optimum(ctx)
	if err != nil {
		return reference{}, err
	}
	r := newReference(c, found)
	switch {
	case r.target != nil && r.unique:
		r.measureBand(ctx, ByDistance)
		r.measureCalmBand(ctx)
	case r.target != nil:
		r.dualGap, err = optimum.NewDualGap(ctx, c.setup.Form, found)
		if err != nil {
			return reference{}, err
		}
		if r.dualGap.Cost() <= maxDistanceCost {
			r.measureBand(ctx, ByDualGap)
		}
	case r.isPlainBacklog():
		r.measureUsualBacklog(ctx)
	}
	return r, ctx.Err()
}

// isPlainBacklog reports whether there are queues that no penalty pushes up, and
// that are not known to grow for ever.
func (r *reference) isPlainBacklog() bool {
	isOverloaded := r.optimum.Status == optimum.Infeasible || r.optimum.Conflict != nil
	return !r.course.hasPrices() && !isOverloaded && len(r.course.setup.Form.Queues()) > 0
}

func (r *reference) gap(objective float64) float64 { return objective - r.value }
