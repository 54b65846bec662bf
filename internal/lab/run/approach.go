package run

import (
	"slices"

	"driftscope/internal/lab/window"
)

// approach is what one run has shown of its way to the target.
type approach struct {
	threshold float64 // the distance at which the transient ends
	settledAt int64

	closest   float64 // the least distance so far
	closestAt int64
	rebound   float64 // the most that it was exceeded by
}

func (r *reference) newApproach(distance float64) approach {
	way := approach{threshold: max(1.5*r.band, 0.001*distance), settledAt: window.Never, closest: distance}
	if r.measure == ByDualGap {
		way.threshold = max(way.threshold, 2*r.accuracy)
	}
	way.see(0, distance)
	return way
}

func (a *approach) see(t int64, distance float64) {
	if distance <= a.threshold {
		a.settledAt = t
	}
	a.rebound = max(a.rebound, distance-a.closest)
	if distance < a.closest-float64(0.01*a.rebound) {
		a.closest = distance
		a.closestAt = t
	}
}

// isOrbiting reports whether the queues have long stopped getting closer. Without
// chance they can be caught on an orbit wider than the twin's, and a delay can
// make them swing for ever. Queues whose steps are lost in rounding beside a huge
// target get no closer either, but they hardly rebound.
func (a *approach) isOrbiting(t int64) bool {
	return a.settledAt == window.Never && t > max(4096, 16*a.closestAt) && a.rebound > 1e-3*a.closest
}

// probeUntil looks for the end of a run's transient up to time t, on a grid of its
// own: every slot at first, and never coarser than 2% of t.
func (s *segment) probeUntil(w *worker, way *approach, t int64) {
	if s.reference.measure == NotMeasured {
		return
	}
	probes := window.Grid(1 << 14)
	if s.reference.measure == ByDualGap {
		probes = 64
	}
	now := w.solver.Slot() - s.start
	for way.settledAt == window.Never && w.solver.Err() == nil {
		next := probes.After(now)
		if next > t {
			return
		}
		w.solver.Advance(next - now)
		way.see(next, w.gauge.distance(w.solver.Queues()))
		now = next
	}
}

// noteTransient takes the medians over runs, which are known once half have got there.
func (s *segment) noteTransient() {
	runs := len(s.now.approaches)
	ends := make([]int64, runs)
	orbits := slices.Repeat([]int64{window.Never}, runs)
	for run, way := range s.now.approaches {
		ends[run] = way.settledAt
		if way.isOrbiting(s.now.t) {
			orbits[run] = way.closestAt
		}
	}
	slices.Sort(ends)
	slices.Sort(orbits)
	s.restarts.TransientEnd = ends[(runs-1)/2]
	s.orbitingFrom = orbits[runs/2]
}
