package run

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/solve/method"
	"driftscope/internal/solve/optimum"
)

// Phase says where a segment stands.
type Phase uint8

const (
	Preparing  Phase = iota // the optimum is still being sought
	Transient               // the queues are on their way to Vλ*
	Steady                  // they have come within their band around it
	Infeasible              // there is no steady state
	Queueless               // there is nothing that could have a transient
	Unmeasured              // there is no target to measure against
	Cycling                 // they have stopped getting closer, outside their band
)

func (p Phase) String() string {
	return [...]string{"preparing", "transient", "steady", "infeasible", "no queues", "unknown", "cycling"}[p]
}

// reference is what a segment is measured against.
//
// The papers' radii are too loose to mark the phase at teaching sizes of V, so a
// twin run starts on the target, and band is its root mean square distance. The
// transient ends when the distance first falls to max(1.5·band, 0.001·its start).
type reference struct {
	optimum   *optimum.Result
	target    []float64 // Vλ*
	measured  bool
	byDualGap bool // λ* is not unique, so the distance is f* − d(Q/V)
	band      float64
}

// Limits on measuring the phase, in nanoseconds by the form's estimates.
const (
	maxDistanceCost = 2e7
	maxTwinCost     = 3e7
	maxTwins        = 16
)

func (s *segment) findReference(ctx context.Context, runs int) error {
	found, err := s.Optimum(ctx)
	if err != nil {
		return err
	}
	s.reference = reference{optimum: found, band: math.NaN()}
	if found.Status != optimum.Optimal || len(found.Multipliers) == 0 {
		return nil
	}
	s.target = floats.ScaleTo(make([]float64, len(found.Multipliers)), s.settings.V, found.Multipliers)
	s.byDualGap = !found.Unique
	if s.measured = !s.byDualGap || s.Form.DualCost() <= maxDistanceCost; !s.measured {
		return nil
	}
	squares := make([]float64, min(runs, maxTwins))
	inParallel(len(squares), func(run int) { squares[run] = s.twinMeanSquare(ctx, run) })
	s.band = math.Sqrt(floats.Sum(squares) / float64(len(squares)))
	return ctx.Err()
}

func (s *segment) twinMeanSquare(ctx context.Context, run int) float64 {
	affordable := maxTwinCost / s.Form.Cost()
	slots := int64(max(min(32*s.settings.V, affordable), min(4096, 30*affordable), 16))
	stride := int64(float64(slots)*s.distanceCost()/maxTwinCost) | 1 // odd, lest it beat in time with a cycle
	twin, scratch := s.newSolver(run, s.target), s.Form.NewScratch()
	sum, count := 0.0, 0
	for ; int64(count)*stride < slots && (count%8 != 0 || ctx.Err() == nil); count++ {
		twin.Advance(stride)
		distance := s.distance(twin.Queues(), scratch)
		sum += distance * distance
	}
	return sum / float64(count)
}

func (s *segment) distanceCost() float64 {
	if s.byDualGap && s.measured {
		return s.Form.DualCost()
	}
	return float64(len(s.target))
}

// distance returns ‖Q − Vλ*‖, or the dual gap, or NaN.
func (s *segment) distance(queues []float64, scratch *method.Scratch) float64 {
	switch {
	case !s.measured:
		return math.NaN()
	case !s.byDualGap:
		sum := 0.0
		for k, q := range queues {
			sum += (q - s.target[k]) * (q - s.target[k])
		}
		return math.Sqrt(sum)
	}
	weights := append([]float64{s.settings.V}, queues...)
	dual, _ := s.Form.Dual(weights, s.optimum.X, scratch)
	return max(s.optimum.Value-dual/s.settings.V, 0)
}

func (s *segment) phase() Phase {
	switch {
	case s.members == nil:
		return Preparing
	case s.optimum.Status == optimum.Infeasible:
		return Infeasible
	case len(s.Form.Queues()) == 0:
		return Queueless
	case !s.measured:
		return Unmeasured
	case s.cycling:
		return Cycling
	case s.transientEnd == unsettled:
		return Transient
	}
	return Steady
}
