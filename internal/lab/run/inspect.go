package run

import (
	"context"

	"gonum.org/v1/gonum/stat"

	"driftscope/internal/solve/method"
)

// Explain shows the working of the first run in a slot of the current segment
// that has a sample, or in the next slot. It returns nil for any other.
func (r *Run) Explain(slot int64) *method.Working {
	s := r.current()
	if !s.isPrepared() || slot < s.start || s.setup.Layout.Policy != nil {
		return nil
	}
	state := s.nearest(slot - s.start).states[0]
	if state.Slot != slot {
		return nil
	}
	solver := s.members[0].solver
	solver.Restore(state)
	return new(solver.Explain())
}

// LookAhead returns the average over the next slots, and the mean of Σ|Q| in
// them, without moving the run.
func (r *Run) LookAhead(ctx context.Context, slots int64) (average Reading, backlog float64, err error) {
	s := r.current()
	end := moment{t: s.now.t + slots, states: make([]method.State, len(s.members))}
	backlogs := make([]float64, len(s.members))
	InParallel(len(s.members), func(run int) {
		solver := s.members[run].solver
		solver.Restore(s.now.states[run])
		sum := 0.0
		s.reference.follow(ctx, solver, slots, 1, func(queues []float64) { sum += totalSize(queues) })
		backlogs[run] = sum / float64(slots)
		end.states[run] = solver.Save()
	})
	if ctx.Err() != nil {
		return Reading{}, 0, ctx.Err()
	}
	for _, m := range s.members {
		if err := m.solver.Err(); err != nil {
			return Reading{}, 0, err
		}
	}
	end.queues = s.setup.meanQueues(end)
	return s.reference.read(span{s.now, end}), stat.Mean(backlogs, nil), nil
}
