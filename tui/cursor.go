package tui

import (
	"context"
	"math"
	"sort"

	"driftscope/internal/language/format"
)

func (m *screen) togglePause() {
	switch {
	case m.timeline.AtStop:
		m.nextStop()
	case m.paused:
		m.paused, m.resting, m.timeline.Cursor = false, false, 0
	default:
		m.pause()
	}
}

func (m *screen) step() {
	m.pause()
	m.timeline.Cursor = 0
	stepping := func(s *session) error { s.run.Step(); return nil }
	if m.timeline.AtStop { // a step from a stop must not run into the next one
		m.resting = false
		m.byHand(stepping)
	} else {
		m.do(stepping)
	}
}

func (m *screen) backToStart() {
	m.timeline.Cursor, m.paused, m.resting = 0, m.paused && !m.resting, false
	unscripted := m.isScriptAside()
	m.do(func(s *session) error {
		if unscripted {
			return s.replace(s.run.Unscripted(context.TODO()))
		}
		return s.replace(s.run.Restarted(context.TODO()))
	})
}

// placeCursor puts the cursor on the sample nearest after a slot.
func (m *screen) placeCursor(slot int64) {
	if _, sample := m.timeline.Nearest(slot); sample != nil {
		m.pause()
		m.timeline.Cursor = sample.Slot
	}
}

// moveCursor moves by about one column of a chart, and at least one sample.
func (m *screen) moveCursor(by int) {
	t := &m.timeline
	if _, from := t.Focus(); from != nil {
		age, span := float64(from.Slot-t.Origin()), float64(t.End-t.Origin())
		if t.Linear {
			age += float64(by) * span / 40
		} else {
			age *= math.Pow(2, float64(by)/3)
		}
		if m.placeCursor(t.Origin() + int64(math.Round(age))); t.Cursor == from.Slot {
			m.nudgeCursor(by)
		}
	}
}

func (m *screen) nudgeCursor(by int) {
	t := &m.timeline
	r, from := t.Focus()
	if from == nil {
		return
	}
	at := sort.Search(len(r.Samples), func(i int) bool { return r.Samples[i].Slot >= from.Slot })
	switch {
	case by > 0:
		m.placeCursor(from.Slot + 1)
	case at > 0:
		m.placeCursor(r.Samples[at-1].Slot)
	default: // into the segment before, if that is on the axis
		for _, before := range t.Shown() {
			if last := before.Last(); last != nil && last.Slot < from.Slot {
				m.placeCursor(last.Slot)
			}
		}
	}
}

func (m *screen) enter() {
	slot := m.timeline.Cursor
	if slot == 0 {
		m.nextStop()
		return
	}
	m.timeline.Cursor, m.paused, m.resting = 0, false, false
	m.tell("Rewound to slot " + format.Count(slot) + ".")
	m.do(func(s *session) error { s.run.Rewind(context.TODO(), slot); return nil })
}

func (m *screen) escape() {
	if m.view == studyViewID && m.timeline.Cursor == 0 && m.zoom == 0 {
		m.study.cancelled = true
	}
	m.timeline.Cursor, m.zoom, m.stale = 0, 0, true
}
