package run

import (
	"context"
	"slices"
	"sort"

	"driftscope/internal/solve/method"
)

func (s *segment) checkpointBefore(t int64) int {
	return sort.Search(len(s.checkpoints), func(i int) bool { return s.checkpoints[i].t > t }) - 1
}

// nearest returns the latest moment at hand that is not after t.
func (s *segment) nearest(t int64) moment {
	best := s.checkpoints[s.checkpointBefore(t)]
	for _, mark := range s.marks {
		if mark.t <= t && mark.t > best.t {
			best = mark
		}
	}
	return best
}

// at returns the states at time t, by a replay if need be. If ctx ends, the part
// already replayed is kept.
func (s *segment) at(ctx context.Context, t int64) (moment, error) {
	from := s.nearest(t)
	if from.t == t {
		return from, nil
	}
	defer func() { s.marks = append(s.marks, from) }()
	for from.t < t {
		to := moment{t: min(t, from.t+s.piece()), states: make([]method.State, len(s.members))}
		inParallel(len(s.members), func(run int) {
			solver := s.spareAt(run, from.states[run])
			solver.Advance(to.t - from.t)
			to.states[run] = solver.Save()
		})
		if from = to; from.t < t && ctx.Err() != nil {
			return moment{}, ctx.Err()
		}
	}
	return from, nil
}

// spareAt returns a solver to experiment with, in a saved state of one run.
func (s *segment) spareAt(run int, state method.State) *method.Solver {
	m := s.members[run]
	if m.spare == nil {
		m.spare = s.newSolver(run, nil)
	}
	m.spare.Restore(state)
	return m.spare
}

// dropMarks frees the marks that no sample after time t can need.
func (s *segment) dropMarks(t int64) {
	from, to := s.heldFrame(t)
	lastFrom, lastTo := s.heldFrame(s.t)
	needed := []int64{from, to, lastFrom, lastTo, s.t, s.t / 2}
	for i, end := range needed { // a replay toward it may be under way
		needed[i] = s.nearest(end).t
	}
	s.marks = slices.DeleteFunc(s.marks, func(m moment) bool { return (m.t < t || t == s.t) && !slices.Contains(needed, m.t) })
}
