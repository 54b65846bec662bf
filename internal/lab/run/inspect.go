package run

import (
	"cmp"
	"context"
	"math"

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
	w := s.crew.hire(0, state)
	defer s.crew.dismiss(w)
	return new(w.solver.Explain())
}

// LookAhead returns the average over the next slots, and the mean of Σ|Q| in
// them, without moving the run. Where there are real queues, only those count.
func (r *Run) LookAhead(ctx context.Context, slots int64) (average Reading, backlog Spread, err error) {
	s := r.current()
	end := moment{t: s.now.t + slots, states: make([]method.State, s.runs())}
	backlogs := make([]float64, s.runs())
	halts := make([]error, s.runs())
	InParallel(s.runs(), func(run int) {
		w := s.crew.hire(run, s.now.states[run])
		defer s.crew.dismiss(w)
		sum := 0.0
		s.reference.follow(ctx, w.solver, slots, 1, func(queues []float64) { sum += totalSize(queues) })
		end.states[run] = w.solver.Save()
		backlogs[run] = sum / float64(slots)
		own := s.setup.Read(s.now.states[run], end.states[run])
		realQueues := s.setup.AllQueues(&own)
		if !math.IsNaN(realQueues.Mean) {
			backlogs[run] = realQueues.Mean
		}
		halts[run] = w.solver.Err()
	})
	if err := cmp.Or(ctx.Err(), cmp.Or(halts...)); err != nil {
		return Reading{}, Spread{}, err
	}
	end.queues = s.setup.meanQueues(end)
	return s.reference.read(span{s.now, end}), spread(stat.Mean(backlogs, nil), backlogs), nil
}
