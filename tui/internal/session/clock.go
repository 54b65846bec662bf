package session

import (
	"context"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
)

// clock says whether and how fast time passes.
type clock struct {
	paused    bool
	resting   bool // it paused by itself, so a change may wake it
	pace      int
	closePace int
	restAt    int64 // the age of a segment at which a paced run comes to rest
}

func newClock() clock { return clock{pace: usualPace, closePace: usualClosePace, restAt: firstRest} }

func ageOf(now *run.Snapshot) int64 { return now.End - now.Start }

// IsPaused reports whether the run waits for Space.
func (s *Session) IsPaused() bool { return s.clock.paused }

// IsPlaying reports whether slots are passing.
func (s *Session) IsPlaying() bool {
	isHeld := s.needs.Hold || s.tuning != nil
	return !s.clock.paused && !isHeld && !s.Snapshot.AtStop && s.Snapshot.Halted == nil
}

func (s *Session) pause() {
	s.clock.paused = true
	s.refresh()
}

func (s *Session) resume() {
	s.clock.paused = false
	s.clock.resting = false
	s.DropCursor()
}

// wake ends a rest, but no pause that was asked for.
func (s *Session) wake() {
	s.Cursor = 0
	if s.clock.resting {
		s.resume()
	}
}

// keepTime brings a paced run to rest when it has come far enough.
func (s *Session) keepTime(before *run.Snapshot, o order) {
	age := ageOf(s.Snapshot)
	if age < ageOf(before) {
		s.clock.restAt = firstRest
	}
	if !o.playing || o.pace.isFlatOut() || age < o.restAt {
		return
	}
	s.pause()
	s.clock.resting = true
	s.clock.restAt = 10 * age
	s.Tell("At rest after " + format.Of(age, "slot") + ". Space goes on, and + or o starts a new transient.")
}

// TogglePause pauses or resumes.
func (s *Session) TogglePause() {
	if s.clock.paused {
		s.resume()
	} else {
		s.pause()
	}
}

// Step pauses, and runs one slot.
func (s *Session) Step() {
	s.pause()
	s.clock.resting = false
	s.Cursor = 0
	step := func(_ context.Context, d *driver) error {
		d.run.Step()
		return nil
	}
	if s.Snapshot.AtStop { // a step from a stop must not run into the next one
		s.byHand(step)
	} else {
		s.do(step)
	}
}

// Skip runs so many slots at once, or fewer if the script stops the run.
func (s *Session) Skip(slots int64) {
	s.do(func(ctx context.Context, d *driver) error { return d.run.AdvanceTo(ctx, d.run.Slot()+slots) })
}

// BackToStart returns to slot 0, with the settings that were made by hand.
func (s *Session) BackToStart() {
	s.wake()
	unscripted := s.IsScriptAside()
	s.do(func(ctx context.Context, d *driver) error {
		if unscripted && d.run.Snapshot().Comparison == nil {
			return d.replace(d.run.Unscripted(ctx))
		}
		return d.replace(d.run.Restarted(ctx))
	})
}

// PlaceCursor pauses, and puts the focus on a slot that has a sample.
func (s *Session) PlaceCursor(slot int64) {
	s.pause()
	s.Cursor = slot
}

// DropCursor puts the focus back on the present.
func (s *Session) DropCursor() {
	s.Cursor = 0
	s.refresh()
}

// Rewind goes back to the cursor, and runs on from there.
func (s *Session) Rewind() {
	slot := s.Cursor
	s.resume()
	s.Tell("Rewound to slot " + format.Count(slot) + ".")
	s.do(func(ctx context.Context, d *driver) error {
		d.run.Rewind(ctx, slot)
		return nil
	})
}
