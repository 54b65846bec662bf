package run

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/optimum"
)

// Segment is one segment as it stood. Nobody changes one.
type Segment struct {
	Setup        *Setup
	Settings     setting.Settings
	Changes      []setting.Change // that opened it
	Start, End   int64
	Runs         int // 1 for a problem without chance, whatever the settings say
	Phase        Phase
	Optimum      *optimum.Result // nil while Preparing
	Target       []float64       // Vλ*, or nil
	ByDualGap    bool            // λ* is not unique, so distances are f* − d(Q/V)
	Band         float64         // NaN if not measured
	TransientEnd int64           // a slot of the run, if Steady
	Origin       [][]float64     // each run's queues at Start
	Queues       []float64       // at End, the mean over runs
	Samples      []Sample
	Redrawing    bool // the samples have not yet caught up with a new schedule
}

// Last returns the latest sample, or nil before the first slot.
func (r *Segment) Last() *Sample {
	if len(r.Samples) == 0 {
		return nil
	}
	return &r.Samples[len(r.Samples)-1]
}

// Swing returns the largest distance from the target in the later half of the segment.
func (r *Segment) Swing() (largest float64) {
	for i := len(r.Samples) - 1; i >= 0 && 2*r.Samples[i].Slot > r.Start+r.End; i-- {
		largest = max(largest, r.Samples[i].Distance.Mean)
	}
	return largest
}

// IsSwinging reports whether the queues circle far from their target for good. A
// delay can do that to the twin too, or carry the queues through their band.
func (r *Segment) IsSwinging() bool {
	late := r.Phase == Steady && r.Settings.Delay > 0 && !r.ByDualGap && r.End-r.Start > max(4*(r.TransientEnd-r.Start), 20*int64(r.Settings.Delay))
	return r.Phase == Cycling || late && r.Swing() > floats.Norm(r.Target, 2)/2
}

// Best returns the optimal value of the objective as the user wrote it, or NaN.
func (r *Segment) Best() float64 {
	if r.Optimum == nil || r.Optimum.Status != optimum.Optimal {
		return math.NaN()
	}
	return r.Setup.Program.Sense()*r.Optimum.Value + 0 // adding 0 turns −0 into 0
}

// Floor returns the size under which a gap or a violation is lost in the
// optimum's error or in rounding.
func (r *Segment) Floor() float64 {
	if math.IsNaN(r.Best()) {
		return 1e-13
	}
	return max(r.Optimum.Accuracy, 1e-13*min(1, math.Abs(r.Optimum.Value)), 1e-15)
}

// Snapshot is a run as it stood. Nobody changes one.
type Snapshot struct {
	Segment           // of the current segment
	Past    []Segment // of those before it
	Cache   *Cache
	Problem *model.Problem
	Initial setting.Settings
	Events  []model.Event
	Next    int  // the first event that has not happened
	AtStop  bool // the event before Next is a say, and the run waits
	Seeking bool // the run is on its way to a slot that it was sent to
}

func (s *segment) frozen() Segment {
	r := Segment{
		Setup: s.Setup, Settings: s.settings, Changes: s.changes, Start: s.start, End: s.start + s.t,
		Runs: len(s.members), Phase: s.phase(), Band: math.NaN(), Samples: slices.Clip(s.samples),
	}
	if r.Phase == Preparing {
		return r
	}
	r.Optimum, r.Target, r.ByDualGap, r.Band = s.optimum, s.target, s.byDualGap, s.band
	if r.Phase == Steady {
		r.TransientEnd = s.start + s.transientEnd
	}
	for _, state := range s.checkpoints[0].states {
		r.Origin = append(r.Origin, s.Form.Levels(state))
	}
	r.Queues, r.Redrawing = s.meanQueues(s.now()), len(s.samples) < len(s.checkpoints)-1
	if s.latest != nil && !r.Redrawing {
		r.Samples = append(r.Samples, *s.latest)
	}
	return r
}

// Snapshot returns the run as it stands. Its last sample is the last checkpoint's,
// or that of the present slot after Settle.
func (r *Run) Snapshot() *Snapshot {
	return &Snapshot{
		Segment: r.current().frozen(), Past: r.past, Cache: r.cache, Problem: r.cache.Problem, Initial: r.initial,
		Events: r.events, Next: r.next, AtStop: r.atStop, Seeking: r.Slot() < r.goal && !r.atStop,
	}
}

// Settle samples the present slot. Between checkpoints that takes a replay of up
// to 1% of the segment, for the start of the shifted average.
func (r *Run) Settle(ctx context.Context) error {
	s := r.current()
	if s.members == nil {
		return nil
	}
	if err := s.sample(ctx); err != nil || s.latest != nil || grid(s.Detail).holds(s.t) {
		return err
	}
	spans, err := s.windows(ctx, s.t)
	if err != nil {
		return err
	}
	sample := s.measure(spans)
	s.latest = &sample
	return nil
}

// Explain shows the working of the first run in a slot of the current segment
// that has a sample, or in the next slot. It returns nil for any other.
func (r *Run) Explain(slot int64) *method.Working {
	s := r.current()
	if s.members == nil || slot < s.start || s.Layout.Policy != nil {
		return nil
	}
	state := s.nearest(slot - s.start).states[0]
	if slot == r.Slot() {
		state = s.members[0].Save()
	}
	if state.Slot != slot {
		return nil
	}
	working := s.spareAt(0, state).Explain()
	return &working
}

// LookAhead returns the average over the next slots, and the mean of Σ|Q| in
// them, without moving the run.
func (r *Run) LookAhead(ctx context.Context, slots int64) (average Reading, backlog float64, err error) {
	s := r.current()
	window := span{s.now(), moment{t: s.t + slots, states: make([]method.State, len(s.members))}}
	sums := make([]float64, len(s.members))
	inParallel(len(sums), func(run int) {
		solver, sum := s.spareAt(run, window.from.states[run]), 0.0
		for i := int64(0); i < slots && (i%256 != 0 || ctx.Err() == nil); i++ {
			solver.Advance(1)
			sum += floats.Norm(solver.Queues(), 1)
		}
		sums[run], window.to.states[run] = sum, solver.Save()
	})
	if ctx.Err() != nil {
		return Reading{}, 0, ctx.Err()
	}
	return s.read(window), floats.Sum(sums) / float64(len(sums)) / float64(slots), nil
}

// SettleCost estimates Settle in nanoseconds.
func (r *Run) SettleCost() float64 {
	s := r.current()
	return s.sampleCost() + float64(grid(s.Detail).stride(s.t/2))*s.Form.Cost()*float64(len(s.members))
}
