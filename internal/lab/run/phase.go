package run

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/lab/window"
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
	Cycling                 // they circle far from it for good
)

func (p Phase) String() string {
	return [...]string{"preparing", "transient", "steady", "infeasible", "no queues", "unknown", "cycling"}[p]
}

// phase returns the phase, and for Steady and Cycling the time at which it began.
func (s *segment) phase() (Phase, int64) {
	switch {
	case !s.isPrepared() || s.reference.isAwaited:
		return Preparing, 0
	case s.reference.optimum.Status == optimum.Infeasible:
		return Infeasible, 0
	case len(s.setup.Form.Queues()) == 0:
		return Queueless, 0
	case s.reference.measure == NotMeasured:
		return Unmeasured, 0
	case s.orbitingFrom != window.Never:
		return Cycling, s.orbitingFrom
	case s.restarts.TransientEnd == window.Never:
		return Transient, 0
	case s.isSwungByDelay():
		return Cycling, s.restarts.TransientEnd
	}
	return Steady, s.restarts.TransientEnd
}

// isSwungByDelay reports whether queues that have reached their band still swing
// to and fro by half their target, and by far more than they would without the delay.
// It swings the twin too, and so makes the band; or it carries the queues through it.
func (s *segment) isSwungByDelay() bool {
	delay := int64(s.settings.Delay)
	if delay == 0 || s.reference.measure != ByDistance || s.now.t <= max(4*s.restarts.TransientEnd, 20*delay) {
		return false
	}
	later := samplesAfter(s.samples, s.start+s.now.t/2)
	centre := meanQueuesOf(later)
	wide := max(s.reference.targetSize()/2, 4*s.reference.calmBand)
	return slices.ContainsFunc(later, func(sample Sample) bool {
		return weightedDistance(sample.Queues, centre, s.reference.shares) > wide
	})
}

func samplesAfter(samples []Sample, slot int64) []Sample {
	return samples[sort.Search(len(samples), func(i int) bool { return samples[i].Slot > slot }):]
}

// meanQueuesOf returns each queue's mean over some samples, or nil if there are none.
func meanQueuesOf(samples []Sample) (mean []float64) {
	for i := range samples {
		if mean == nil {
			mean = make([]float64, len(samples[i].Queues))
		}
		floats.AddScaled(mean, 1/float64(len(samples)), samples[i].Queues)
	}
	return mean
}

// targetSize returns the length of the target, in the units of a distance.
func (r *reference) targetSize() float64 {
	return weightedDistance(r.target, make([]float64, len(r.target)), r.shares)
}
