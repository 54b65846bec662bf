package study

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/lab/run"
	"driftscope/internal/lab/window"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/method"
)

// ensemble estimates expectations from many runs, and can take on more runs or
// more slots as it learns what it needs. Averages are linear, so of the runs'
// past it keeps only sums: its memory does not grow with runs times samples.
type ensemble struct {
	setup    *run.Setup
	settings setting.Settings
	origin   []float64 // the queues at slot 0
	optimum  float64   // of the objective that is minimized
	control  *method.SlotDual
	grid     window.Grid
	restarts window.Restarts

	samples []int64 // the times at which averages are read
	times   []int64 // 0, those, and the other ends of their windows
	batches []batch
	runs    int
}

// maxBatches is how many groups the runs are dealt into. Their differences give
// the standard errors.
const maxBatches = 16

type batch struct {
	members []member
	tallies []tally // one for each of the times
}

type member struct {
	*method.Solver
	start   method.State
	reached int             // its place among the times
	dual    *method.RunDual // nil without a control variate
	control float64         // its sum so far
}

// tally holds sums over the slots up to some time, and over runs.
type tally struct {
	x, means []float64
	queues   []float64 // at that time
	control  float64
}

// newEnsemble returns one without runs, for the segment's problem and start.
//
// Its gaps have a control variate taken out: the mean of d(λ*; ω) − f*, where
// d(λ*; ω) is a slot's least f + λ*·g in the state drawn. That has expectation 0,
// and carries the noise that falls only like 1/√T.
func newEnsemble(ctx context.Context, s *run.Segment, grid window.Grid) (e *ensemble, err error) {
	e = &ensemble{
		setup: s.Setup, settings: s.Settings, origin: s.Origin[0], optimum: s.Setup.Program.Sense() * s.Best(), grid: grid,
		restarts: window.Restarts{Schedule: s.Settings.Restart, TransientEnd: window.Never}, times: []int64{0},
	}
	if s.Phase == run.Steady {
		e.restarts.TransientEnd = s.TransientEnd
	}
	if s.Setup.Program.IsRandom() && s.Setup.Layout.Policy == nil && !s.Optimum.Relaxed {
		e.control, err = s.Setup.Form.NewSlotDual(ctx, append([]float64{1}, s.Multipliers()...))
	}
	return e, err
}

func (e *ensemble) horizon() int64 { return e.times[len(e.times)-1] }

// slotCost estimates one slot of one run in nanoseconds.
func (e *ensemble) slotCost() float64 {
	if e.control == nil {
		return e.setup.Form.Cost()
	}
	return e.setup.Form.Cost() + e.control.Cost()
}

// grow runs an ensemble of at least so many runs to the first sample from horizon
// on. If it fails, the ensemble is of no further use.
func (e *ensemble) grow(ctx context.Context, runs int, horizon int64) error {
	e.addTimes(horizon)
	for ; e.runs < runs; e.runs++ {
		if e.runs < maxBatches {
			e.batches = append(e.batches, batch{})
		}
		solver := e.setup.NewSolver(e.settings, e.runs, 0, e.origin)
		m := member{Solver: solver, start: solver.Save()}
		if e.control != nil {
			m.dual = e.control.ForRun(e.settings.Seed, e.runs)
		}
		b := &e.batches[e.runs%maxBatches]
		b.members = append(b.members, m)
	}
	failures := make([]error, len(e.batches))
	run.InParallel(len(e.batches), func(i int) { failures[i] = e.catchUp(ctx, &e.batches[i]) })
	return cmp.Or(failures...)
}

func (e *ensemble) addTimes(horizon int64) {
	known := e.horizon()
	var added []int64
	for t := known; t < horizon; {
		t = e.grid.After(t)
		from, to := e.restarts.HeldFrame(t)
		e.samples = append(e.samples, t)
		added = append(added, from, to, t)
	}
	slices.Sort(added)
	added = slices.DeleteFunc(slices.Compact(added), func(t int64) bool { return t <= known })
	e.times = append(e.times, added...)
}

func (e *ensemble) catchUp(ctx context.Context, b *batch) error {
	for len(b.tallies) < len(e.times) {
		b.tallies = append(b.tallies, e.newTally())
	}
	var averages method.Averages // working memory
	for i := range b.members {
		m := &b.members[i]
		for m.reached+1 < len(e.times) {
			m.reached++
			if err := e.advance(ctx, m, e.times[m.reached]); err != nil {
				return err
			}
			e.count(m, &b.tallies[m.reached], &averages)
		}
	}
	return nil
}

func (e *ensemble) newTally() tally {
	form := e.setup.Form
	return tally{
		x:      make([]float64, len(form.Slot.Vars)),
		means:  make([]float64, 1+len(form.Program.Constraints)),
		queues: make([]float64, len(form.Queues())),
	}
}

// pieceCost is the nanoseconds of work between looks at the context.
const pieceCost = 5e6

func (e *ensemble) advance(ctx context.Context, m *member, t int64) error {
	piece := max(1, int64(pieceCost/e.slotCost()))
	for m.Slot() < t {
		m.Advance(min(piece, t-m.Slot()))
		if err := cmp.Or(ctx.Err(), m.Err()); err != nil {
			return err
		}
		if m.dual != nil {
			m.control = m.dual.SumTo(m.Slot())
		}
	}
	return nil
}

func (e *ensemble) count(m *member, into *tally, averages *method.Averages) {
	slots := float64(m.Slot())
	e.setup.Form.WindowInto(m.start, m.Save(), averages)
	floats.AddScaled(into.x, slots, averages.X)
	floats.AddScaled(into.means, slots, averages.Means)
	floats.Add(into.queues, m.Queues())
	into.control += m.control
}
