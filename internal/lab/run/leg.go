package run

import (
	"context"
	"fmt"

	"driftscope/internal/solve/method"
)

// leg takes every run from one moment through some stops. It goes run by run, so
// that a solver's tables stay in the processor's cache for many slots. It can be
// interrupted between two runs, and taken up again.
type leg struct {
	from    moment
	stops   []moment
	probing bool // it looks for the end of the transient
	done    int  // how many runs have made it
	halts   []halt
}

// halt is a slot in which a run has no feasible choice.
type halt struct {
	t   int64
	err error
}

// pieceCost is the nanoseconds of work between looks at the context. A key must
// not wait, but cores that meet less often idle less.
func (o Options) pieceCost() float64 {
	if o.Live {
		return 1.5e6
	}
	return 3e7
}

// warmSlots is how long a run goes on at least, to repay loading its solver and
// saving its state.
const warmSlots = 512

// slotsInPiece returns how many slots of one run make a piece of work.
func (s *segment) slotsInPiece() int64 {
	return max(1, int64(s.options.pieceCost()/s.setup.Form.Cost()))
}

// legSlots returns the length of a leg: one piece of work for all runs together,
// or for each if that would be too few slots.
func (s *segment) legSlots() int64 {
	alone := s.slotsInPiece()
	return max(alone/int64(s.demand().runs()), min(alone, warmSlots))
}

func (s *segment) newLeg(from moment, times []int64, probing bool) *leg {
	runs := s.runs()
	l := &leg{from: from, probing: probing, halts: make([]halt, runs)}
	for _, t := range times {
		stop := moment{t: t, states: make([]method.State, runs)}
		if probing {
			stop.approaches = make([]approach, runs)
		}
		l.stops = append(l.stops, stop)
	}
	return l
}

func (l *leg) end() int64 { return l.stops[len(l.stops)-1].t }

// travel goes on with a leg. It does one piece of work even if ctx has ended, so
// that a caller who is always in a hurry still gets on.
func (s *segment) travel(ctx context.Context, l *leg) error {
	costOfOne := float64(l.end()-l.from.t) * s.setup.Form.Cost()
	batch := max(cores(), int(s.options.pieceCost()/costOfOne))
	for {
		count := min(batch, s.runs()-l.done)
		InParallel(count, func(i int) { s.travelOne(l, l.done+i) })
		l.done += count
		if l.done == s.runs() {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

func (s *segment) travelOne(l *leg, run int) {
	w := s.crew.hire(run, l.from.states[run])
	defer s.crew.dismiss(w)
	var way approach
	if l.probing {
		way = l.from.approaches[run]
	}
	for _, stop := range l.stops {
		if l.probing {
			s.probeUntil(w, &way, stop.t)
			stop.approaches[run] = way
		}
		w.solver.Advance(s.start + stop.t - w.solver.Slot())
		if err := w.solver.Err(); err != nil {
			l.halts[run] = halt{w.solver.Slot() - s.start, err}
			return
		}
		stop.states[run] = w.solver.Save()
	}
}

// firstHalt returns the earliest time at which a run was stuck, if one was.
func (l *leg) firstHalt() (t int64, err error) {
	first := -1
	for run, h := range l.halts {
		if h.err != nil && (first < 0 || h.t < l.halts[first].t) {
			first = run
		}
	}
	switch {
	case first < 0:
		return 0, nil
	case len(l.halts) > 1:
		return l.halts[first].t, fmt.Errorf("in run %d of the ensemble, %w", first+1, l.halts[first].err)
	}
	return l.halts[first].t, l.halts[first].err
}
