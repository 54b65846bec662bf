package run

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/setting"
)

// opening is how a segment's queues begin.
type opening struct {
	start   int64
	fresh   bool        // as the start setting says, with nothing carried over
	names   []string    // of the last segment's queues
	carried [][]float64 // their levels, in each run
	oldV    float64
	changes []setting.Change // all that opened the segment
}

func opensSegment(c setting.Change) bool {
	return c.Effect() == setting.OpensSegment || c.Effect() == setting.StartsAfresh
}

// check returns the setup after a change, or why there is none.
func (r *Run) check(ctx context.Context, settings setting.Settings, c setting.Change) (*Setup, error) {
	setup, err := r.cache.Setup(ctx, settings.With(c))
	if err != nil || c.Kind != setting.OfQueue {
		return setup, err
	}
	names := setup.Form.QueueNames()
	switch k := slices.Index(names, c.Name); {
	case k < 0:
		return nil, c.Errorf("there is no queue called %s", c.Name).Suggest(c.Name, names)
	case c.Number < 0 && !setup.Form.Queues()[k].Equality:
		return nil, c.Errorf("the queue %s belongs to an inequality, so it cannot be negative", c.Name)
	case !(c.Number*c.Number <= expr.Huge):
		return nil, c.Errorf("a queue must lie between -1e50 and 1e50")
	}
	return setup, nil
}

func (r *Run) set(ctx context.Context, c setting.Change) error {
	setup, err := r.check(ctx, r.settings, c)
	if err != nil {
		return err
	}
	old, was := r.current(), r.settings
	r.settings = was.With(c)
	same := c.Kind != setting.OfQueue && c.Effect() != setting.StartsAfresh && was.Text(c.Name) == r.settings.Text(c.Name)
	if same || !opensSegment(c) && (c.Effect() != setting.ShapesOpening || old.t > 0) {
		old.redraw(r.settings)
		return nil
	}
	next := &segment{opening: old.opening, Setup: setup, settings: r.settings, Options: r.options}
	if old.t == 0 { // changes at one slot open one segment
		r.segments = r.segments[:len(r.segments)-1]
	} else {
		next.opening = opening{start: r.Slot(), names: old.Form.QueueNames(), oldV: was.V}
		for _, m := range old.members {
			next.carried = append(next.carried, slices.Clone(m.Queues()))
		}
		r.retire(old)
	}
	next.changes = append(slices.Clip(next.changes), c)
	next.fresh = next.fresh || c.Effect() == setting.StartsAfresh
	r.segments = append(r.segments, next)
	return nil
}

// maxPastNumbers is how much of past segments is kept at full detail.
const maxPastNumbers = 2_000_000

// retire records a segment that has ended. Older ones give up their checkpoints,
// and the oldest most of their samples, so that a thousand changes fit in memory.
func (r *Run) retire(s *segment) {
	r.past = append(slices.Clone(r.past), s.frozen())
	if len(r.past) > 1 {
		r.segments[len(r.past)-2].forget()
	}
	numbers := 0
	for i := len(r.past) - 2; i >= 0; i-- {
		old := &r.past[i]
		if numbers += len(old.Samples) * (100 + 2*old.Setup.Form.StateSize(0)); numbers > maxPastNumbers {
			old.Samples = thinned(old.Samples, 32)
		}
	}
}

func thinned(samples []Sample, count int) (kept []Sample) {
	if len(samples) <= count {
		return samples
	}
	for i := range count {
		kept = append(kept, samples[i*(len(samples)-1)/(count-1)])
	}
	return kept
}

// origin returns the queues that one run of the segment starts with.
func (s *segment) origin(run int) []float64 {
	queues := make([]float64, len(s.Form.Queues()))
	place := s.places()
	switch {
	case s.fresh && s.settings.StartAtOptimum:
		copy(queues, s.target)
	case !s.fresh:
		for i, name := range s.names {
			if k, kept := place[name]; kept {
				queues[k] = s.carried[run%len(s.carried)][i]
			}
		}
		if s.settings.Rescale {
			floats.Scale(s.settings.V/s.oldV, queues)
		}
	}
	for _, c := range s.changes {
		if k, known := place[c.Name]; known && c.Kind == setting.OfQueue {
			queues[k] = c.Number
		}
	}
	return queues
}

func (s *segment) places() map[string]int {
	place := map[string]int{}
	for k, q := range s.Form.Queues() {
		place[q.Name] = k
	}
	return place
}
