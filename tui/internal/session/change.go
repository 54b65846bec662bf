package tui

import (
	"context"
	"errors"
	"fmt"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// change queues the set statements that plan derives from the run. They are
// derived only when their turn comes, so that two quick presses of + double twice.
func (m *screen) change(plan func(*run.Snapshot) ([]string, error)) {
	anew := m.timeline.Pinned != nil
	m.byHand(func(s *session) error {
		before := s.run.Snapshot()
		statements, err := plan(before)
		for _, text := range statements {
			change, err := before.Problem.ParseChange(text)
			if err == nil {
				err = s.run.Apply(context.TODO(), model.Event{Change: change})
			}
			if err != nil {
				return err
			}
			// Only from slot 0 does a run meet the same states as the pinned one.
			if anew && change.Kind != setting.OfQueue && s.run.Age() == 0 {
				return s.replace(s.run.Unscripted(context.TODO()))
			}
		}
		return err
	})
}

// byHand queues an edit by the user. If it works, it sets aside a script with
// more to say, whose words would no longer be true.
func (m *screen) byHand(e edit) {
	m.timeline.Cursor = 0
	if m.resting {
		m.paused, m.resting = false, false
	}
	m.do(func(s *session) error {
		err := e(s)
		if now := s.run.Snapshot(); err == nil && countSays(now.Events[now.Next:]) > 0 {
			s.run.DropScript()
		}
		return err
	})
}

func (m *screen) set(statement string) {
	m.change(func(*run.Snapshot) ([]string, error) { return []string{statement}, nil })
}

func (m *screen) stepSetting(name string, by int) {
	m.change(func(s *run.Snapshot) ([]string, error) {
		value, err := stepped(s, name, by)
		if err != nil {
			return nil, err
		}
		return []string{name + " = " + value}, nil
	})
}

// stepped returns the next or previous value of a setting or param.
func stepped(s *run.Snapshot, name string, by int) (string, error) {
	entry := setting.Find(name)
	for _, p := range s.Setup.Original.Params {
		if p.Name == name {
			return setting.Exact(setting.SteppedParam(p.Value, p.Range, by)), nil
		}
	}
	switch {
	case entry == nil:
		return "", errors.New("there is no setting or param called " + name)
	case name == "scheme":
		return nextScheme(s, by), nil
	case len(entry.Choices(s.Problem.Scope())) == 1:
		return "", errors.New("this problem has only one " + name)
	}
	return entry.Stepped(s.Settings, by, s.Problem.Scope()).Text(name), nil
}

func (m *screen) resizeFrames(by int) {
	m.change(func(s *run.Snapshot) ([]string, error) {
		schedule, err := s.Settings.Restart.Resized(by)
		if err != nil {
			return nil, fmt.Errorf("%w; s picks another", err)
		}
		return []string{"restart = " + schedule.String()}, nil
	})
}

func (m *screen) restart() {
	m.byHand(func(s *session) error { return s.run.Apply(context.TODO(), model.Event{Kind: model.RestartEvent}) })
	if kind := m.timeline.Settings.Average; kind != setting.Staggered && kind != setting.Held {
		m.tell("Restarted. Only the staggered and held averages show it; a picks them.")
	} else {
		m.tell("The average starts afresh; ▴ marks it on the axis.")
	}
}

func (m *screen) knock() {
	m.change(func(s *run.Snapshot) ([]string, error) {
		if len(s.Queues) == 0 {
			return nil, errors.New("there is no queue to knock")
		}
		return s.Knock(), nil
	})
}
