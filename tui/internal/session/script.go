package tui

import (
	"context"
	"slices"

	"driftscope/internal/language/model"
	"driftscope/presets"
)

// scriptState follows a file's script. Each say in it is a stop.
type scriptState struct {
	stop      int // the last one reached, counted from 1
	viewsSeen int
}

func countSays(events []model.Event) (count int) {
	for _, e := range events {
		if e.Kind == model.SayEvent {
			count++
		}
	}
	return count
}

func (m *screen) stops() int { return countSays(m.config.Plan.Script) }

// isScriptAside reports whether an experiment has cut the script short.
func (m *screen) isScriptAside() bool { return countSays(m.timeline.Events) < m.stops() }

func (m *screen) followScript() {
	t, seen, name := m.timeline, 0, ""
	if !m.isScriptAside() && !t.Seeking {
		m.script.stop = countSays(t.Events[:t.Next])
	}
	for _, e := range t.Events[:t.Next] {
		if e.Kind == model.ViewEvent {
			seen, name = seen+1, e.Text
		}
	}
	if seen != m.script.viewsSeen && seen > 0 {
		m.show(viewID(slices.Index(model.ViewNames, name)))
	}
	m.script.viewsSeen = seen
}

func (m *screen) nextStop() {
	switch lesson := slices.Index(presets.Lessons(), m.timeline.Problem.Name); {
	case m.stops() == 0:
		m.tell("Enter rewinds to the cursor. Place that first, with ← and →.")
	case m.timeline.Seeking: // the stop that it is heading for has not been read yet
	case m.isScriptAside():
		m.goToStop(m.script.stop + 1)
	case m.timeline.AtStop:
		m.paused = false
		m.do(func(s *session) error { s.run.Resume(); return nil })
		if m.script.stop == m.stops() && lesson >= 0 {
			m.pickLesson()
		}
	case m.script.stop < m.stops():
		m.goToStop(m.script.stop + 1)
	}
}

func (m *screen) previousStop() {
	if m.timeline.AtStop {
		m.goToStop(m.script.stop - 1)
	} else {
		m.goToStop(m.script.stop)
	}
}

// goToStop replays the script up to a stop, which takes back any experiment.
func (m *screen) goToStop(stop int) {
	plan := m.config.Plan
	for i, e := range plan.Script {
		if e.Kind == model.SayEvent && countSays(plan.Script[:i+1]) == max(stop, 1) {
			m.timeline.Cursor, m.timeline.Pinned, m.paused = 0, nil, false
			m.script = scriptState{stop: max(stop, 1)}
			m.do(func(s *session) error {
				err := s.replace(plan.Start(context.TODO(), live))
				if err == nil {
					s.run.Seek(i)
				}
				return err
			})
		}
	}
}
