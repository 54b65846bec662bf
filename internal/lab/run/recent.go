package run

import (
	"cmp"
	"context"
	"slices"

	"driftscope/internal/solve/method"
)

// Recent is some slots of the first run, one by one. Row i is slot From + i.
type Recent struct {
	From      int64
	Inputs    [][]float64 // of the Setup's Program
	Chosen    [][]float64 // of its Form's Slot, which has the stand-ins too
	Decisions [][]float64 // of its Original: the first of those
	Queues    [][]float64 // at the start of the slot
}

// Recent returns up to count slots before end, or with end 0 before the present.
// They all lie in the current segment; for an end before it, the result is nil.
// If ctx ends first, the next call goes on from where this one got to.
func (r *Run) Recent(ctx context.Context, end int64, count int) (*Recent, error) {
	s := r.current()
	if end == 0 || end > r.Slot() {
		end = r.Slot()
	}
	if !s.isPrepared() || end < s.start {
		return nil, nil
	}
	from := max(s.start, end-int64(count))
	w := s.crew.hire(0, s.firstRunBefore(from))
	defer s.crew.dismiss(w)
	solver := w.solver
	if err := s.blazeTrail(ctx, solver, from); err != nil {
		return nil, err
	}
	recent := &Recent{From: from}
	piece := s.slotsInPiece()
	for slot := from; slot < end; slot++ {
		if (slot-from+1)%max(piece, minRecent) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		recent.Queues = append(recent.Queues, slices.Clone(solver.Queues()))
		solver.Advance(1)
		recent.Inputs = append(recent.Inputs, slices.Clone(solver.Inputs()))
		chosen := solver.Decision(make([]float64, len(s.setup.Form.Slot.Vars)))
		recent.Chosen = append(recent.Chosen, chosen)
		recent.Decisions = append(recent.Decisions, chosen[:len(s.setup.Original.Vars)])
	}
	return recent, nil
}

// minRecent is how many slots are recorded however hurried the caller is, or a
// slow problem's would never be seen.
const minRecent = 256

// firstRunBefore returns the first run's latest state at hand that is not after a slot.
func (s *segment) firstRunBefore(slot int64) method.State {
	start := s.nearest(slot - s.start).states[0]
	if s.trail != nil && s.trail.Slot > start.Slot && s.trail.Slot <= slot {
		return *s.trail
	}
	return start
}

// blazeTrail takes the first run's solver to a slot. It leaves a trail where it
// gets to, so that following a run costs no more than the run.
func (s *segment) blazeTrail(ctx context.Context, solver *method.Solver, slot int64) error {
	defer func() { s.trail = new(solver.Save()) }()
	for {
		solver.Advance(min(slot-solver.Slot(), s.slotsInPiece()))
		if solver.Slot() == slot {
			return nil
		}
		if err := cmp.Or(solver.Err(), ctx.Err()); err != nil {
			return err
		}
	}
}
