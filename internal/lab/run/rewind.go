package run

import (
	"context"
	"slices"

	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// Rewind goes back to a slot, and forgets what was done by hand after it. The
// next AdvanceTo arrives there, by a replay from the nearest checkpoint.
func (r *Run) Rewind(ctx context.Context, slot int64) {
	slot = min(slot, r.Slot())
	r.events = slices.DeleteFunc(slices.Clone(r.events), func(e model.Event) bool { return e.ByHand && e.Slot > slot })
	r.cursor, r.goal, r.quiet = cursor{settings: r.initial}, slot, 0
	for ; r.next < len(r.events) && r.events[r.next].Slot <= slot; r.next++ {
		if e := r.events[r.next]; e.Kind == model.SetEvent {
			if _, err := r.check(ctx, r.settings, e.Change); err == nil {
				r.settings = r.settings.With(e.Change)
			}
		}
	}
	for r.current().start > slot {
		r.segments = r.segments[:len(r.segments)-1]
	}
	r.past = slices.Clip(r.past[:len(r.segments)-1])
	r.current().rewind(slot - r.current().start)
	r.current().redraw(r.settings)
}

// Resume goes on from a say.
func (r *Run) Resume() { r.atStop = false }

// Seek makes the next AdvanceTo go straight to an event, past any say before it.
func (r *Run) Seek(event int) { r.goal, r.quiet, r.atStop = r.events[event].Slot, event, false }

// DropScript forgets the events that have not happened yet.
func (r *Run) DropScript() { r.events = r.events[:r.next:r.next] }

// Restarted returns a run at slot 0 that has the script, and starts with the
// settings that were made by hand.
func (r *Run) Restarted(ctx context.Context) (*Run, error) {
	settings, script := r.initial, []model.Event{}
	for _, e := range r.events {
		switch {
		case !e.ByHand:
			script = append(script, e)
		case e.Kind == model.SetEvent && e.Change.Kind != setting.OfQueue:
			settings, script = Override(settings, script, e.Change)
		}
	}
	return New(ctx, r.cache, settings, script, r.options)
}

// Override makes a change hold from the start, over what a script sets at slot 0.
func Override(settings setting.Settings, script []model.Event, c setting.Change) (setting.Settings, []model.Event) {
	script = slices.DeleteFunc(slices.Clone(script), func(e model.Event) bool {
		return e.Slot == 0 && e.Kind == model.SetEvent && e.Change.Kind == c.Kind && e.Change.Name == c.Name
	})
	if c.Kind == setting.OfQueue {
		script = slices.Insert(script, 0, model.Event{Change: c})
	}
	return settings.With(c), script
}

// StartingQueues returns only the events of a script that set a queue at slot 0.
func StartingQueues(script []model.Event) []model.Event {
	return slices.DeleteFunc(slices.Clone(script), func(e model.Event) bool {
		return e.Slot > 0 || e.Kind != model.SetEvent || e.Change.Kind != setting.OfQueue
	})
}

// rewind goes back to the last checkpoint at or before t.
func (s *segment) rewind(t int64) {
	s.byHand = slices.DeleteFunc(slices.Clone(s.byHand), func(restart int64) bool { return restart > t })
	if s.members == nil || t == s.t {
		s.t = min(s.t, t)
		return
	}
	kept := s.checkpointBefore(t)
	s.checkpoints, s.t = s.checkpoints[:kept+1], s.checkpoints[kept].t
	s.samples, s.marks, s.latest = slices.Clip(s.samples[:min(kept, len(s.samples))]), nil, nil
	for i, m := range s.members {
		m.Restore(s.checkpoints[kept].states[i])
		m.approach = s.checkpoints[kept].approaches[i]
	}
	s.noteTransient()
}

// forget frees all that can be computed again.
func (s *segment) forget() {
	*s = segment{opening: s.opening, Setup: s.Setup, settings: s.settings, Options: s.Options, byHand: s.byHand}
}

// Step makes the next AdvanceTo go at least one slot further.
func (r *Run) Step() { r.goal, r.atStop = max(r.goal, r.Slot())+1, false }

// Unscripted returns a run at slot 0 with the present settings and no events.
func (r *Run) Unscripted(ctx context.Context) (*Run, error) {
	return New(ctx, r.cache, r.settings, nil, r.options)
}

// Again returns a run at slot 0 that repeats a snapshot's, and then just goes on.
func (s *Snapshot) Again(ctx context.Context) *Run {
	run, _ := New(ctx, s.Cache, s.Initial, nil, Options{Live: true}) // those settings have run before
	run.events, run.quiet = s.Events[:s.Next:s.Next], s.Next
	return run
}
