package run

import (
	"math"
	"slices"
)

// approach is what one run has shown of its way to the target.
type approach struct {
	threshold float64 // the distance at which the transient ends
	settledAt int64

	closest, rebound float64 // the least distance so far, and the most that it was exceeded by
	closestAt        int64
}

const unsettled = math.MaxInt64

func (s *segment) newApproach(m *member) approach {
	first := s.distance(m.Queues(), m.scratch)
	w := approach{threshold: max(1.5*s.band, 0.001*first), settledAt: unsettled, closest: first}
	if s.byDualGap {
		w.threshold = max(w.threshold, 2*s.optimum.Accuracy)
	}
	w.see(0, first)
	return w
}

func (w *approach) see(t int64, distance float64) {
	if distance <= w.threshold {
		w.settledAt = t
	}
	if w.rebound = max(w.rebound, distance-w.closest); distance < w.closest-0.01*w.rebound {
		w.closest, w.closestAt = distance, t
	}
}

// isCycling reports whether the queues have long stopped getting closer. Without
// chance they can be caught on an orbit wider than the twin's, and a delay can
// make them swing for ever.
func (w *approach) isCycling(t int64) bool {
	return w.settledAt == unsettled && t > max(4096, 16*w.closestAt)
}

// runProbing runs a member to time t, and looks for the end of its transient on a
// grid of its own: every slot at first, and never coarser than 2% of t.
func (s *segment) runProbing(m *member, t int64) {
	probes := grid(1 << 14)
	if s.byDualGap {
		probes = 64
	}
	now := m.Slot() - s.start
	for s.measured && m.settledAt == unsettled && probes.after(now) <= t {
		m.Advance(probes.after(now) - now)
		now = probes.after(now)
		m.see(now, s.distance(m.Queues(), m.scratch))
	}
	m.Advance(t - now)
}

// noteTransient takes the median over runs, which is known once half have settled.
func (s *segment) noteTransient() {
	ends, cycling := make([]int64, len(s.members)), 0
	for run, m := range s.members {
		if ends[run] = m.settledAt; m.isCycling(s.t) {
			cycling++
		}
	}
	slices.Sort(ends)
	s.transientEnd, s.cycling = ends[(len(ends)-1)/2], 2*cycling > len(ends)
}
