// Package run is a run of the method: its segments, averages, phase and
// history. A run is a pure function of its problem, settings and timed events,
// so the screen, the commands, saving and rewinding are one code path.
package run

import (
	"context"
	"errors"
	"slices"

	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// Options say how a Run is used.
type Options struct {
	// Live applies events as soon as their slot is reached, and stops at each say.
	Live bool
	// Detail is the most samples in each doubling of time: a power of two, or 0 for 64.
	Detail int64
}

// Run is not safe for concurrent use, but its Snapshots are.
type Run struct {
	cache   *Cache
	options Options
	initial setting.Settings
	events  []model.Event
	cursor
	segments []*segment
	past     []Segment // of all segments but the last
	goal     int64     // where a rewind or a Seek is heading
	quiet    int       // says before this event do not stop the run
}

// cursor is a place in a list of events.
type cursor struct {
	next     int
	settings setting.Settings // after the events before next
	atStop   bool             // the event before next is a say that has stopped the run
}

// New returns a run at slot 0. It refuses events that could not happen.
func New(ctx context.Context, cache *Cache, settings setting.Settings, events []model.Event, options Options) (*Run, error) {
	setup, err := cache.Setup(ctx, settings)
	if err != nil {
		return nil, err
	}
	r := &Run{cache: cache, options: options, initial: settings, events: slices.Clone(events), cursor: cursor{settings: settings}}
	r.segments = []*segment{{opening: opening{fresh: true}, Setup: setup, settings: settings, Options: options}}
	for _, e := range events {
		if e.Kind == model.SetEvent {
			if _, err := r.check(ctx, settings, e.Change); err != nil {
				return nil, err
			}
			settings = settings.With(e.Change)
		}
	}
	return r, nil
}

func (r *Run) current() *segment { return r.segments[len(r.segments)-1] }

// Slot returns the number of the next slot.
func (r *Run) Slot() int64 { return r.current().start + r.current().t }

// Age returns how many slots the current segment has run.
func (r *Run) Age() int64 { return r.current().t }

// Settings returns the settings now in force.
func (r *Run) Settings() setting.Settings { return r.settings }

// AdvanceTo runs until slot is next, or a say stops a live run. If ctx ends or an
// event fails first, the run is left whole and can go on.
func (r *Run) AdvanceTo(ctx context.Context, slot int64) error {
	slot = max(slot, r.goal)
	for {
		for r.isDue() && !r.atStop && (r.options.Live || r.Slot() < slot) {
			if r.events[r.next].Kind == model.SetEvent { // a segment that ends here gets its last sample
				if err := r.Settle(ctx); err != nil {
					return err
				}
			}
			if err := r.happen(ctx); err != nil {
				return err
			}
		}
		stop := slot
		if r.next < len(r.events) {
			stop = min(slot, r.events[r.next].Slot)
		}
		if r.atStop {
			stop = r.Slot()
		}
		s := r.current()
		if err := s.advanceTo(ctx, stop-s.start); err != nil {
			return err
		}
		if r.atStop || r.Slot() >= slot && !(r.options.Live && r.isDue()) {
			return nil
		}
	}
}

func (r *Run) isDue() bool { return r.next < len(r.events) && r.events[r.next].Slot <= r.Slot() }

// Finish ends a run that is not live. Of the events due now it applies those that
// only redraw the averages, for no slot follows that the others could affect.
func (r *Run) Finish(ctx context.Context) (*Snapshot, error) {
	r.events = slices.DeleteFunc(r.events, func(e model.Event) bool {
		return e.Slot == r.Slot() && e.Slot > r.current().start && e.Kind == model.SetEvent && opensSegment(e.Change)
	})
	for r.isDue() {
		if err := r.happen(ctx); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(r.AdvanceTo(ctx, r.Slot()), r.Settle(ctx)); err != nil {
		return nil, err
	}
	return r.Snapshot(), nil
}

// Apply makes an event happen now, by hand. If it cannot, nothing changes.
func (r *Run) Apply(ctx context.Context, e model.Event) error {
	if e.Kind == model.SetEvent {
		if _, err := r.check(ctx, r.settings, e.Change); err != nil {
			return err
		}
	}
	e.Slot, e.ByHand = max(r.Slot(), r.goal), true
	r.events, r.atStop = slices.Insert(slices.Clip(r.events), r.next, e), false
	if e.Slot > r.Slot() { // it waits for a rewind to arrive
		model.SortEvents(r.events[r.next:])
		return nil
	}
	return r.happen(ctx)
}

// happen applies the next event.
func (r *Run) happen(ctx context.Context) error {
	e := r.events[r.next]
	r.next++
	switch e.Kind {
	case model.SayEvent:
		r.atStop = r.options.Live && r.next > r.quiet
	case model.RestartEvent:
		r.current().restartByHand(e.Slot)
	case model.SetEvent:
		return r.set(ctx, e.Change)
	}
	return nil
}
