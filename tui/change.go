package tui

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/model"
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
			if anew && change.Kind != model.OfQueue && s.run.Age() == 0 {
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
	now, objectives := s.Settings, s.Problem.Objectives
	switch name {
	case "V":
		now.V = min(max(math.Ldexp(now.V, by), model.MinV), model.MaxV)
	case "objective":
		if len(objectives) == 1 {
			return "", errors.New("this problem has only one objective")
		}
		now.Objective = objectives[cycle(slices.Index(objectives, now.Objective), by, len(objectives))]
	case "average":
		now.Average = cycle(now.Average, by, model.Averages)
	case "restart":
		now.Restart = model.Schedule{Kind: cycle(now.Restart.Kind, by, model.ScheduleKinds), Ratio: 2, Period: 1000}
	case "seed":
		now.Seed = max(now.Seed, uint64(max(-by, 0))) + uint64(by)
	case "runs":
		now.Runs = along([]int{1, 4, 16, 64, 256, 1024}, now.Runs, by)
	case "scheme":
		return nextScheme(s, by), nil
	case "delay":
		now.Delay = along([]int{0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000}, now.Delay, by)
	case "start":
		now.StartAtOptimum = !now.StartAtOptimum
	case "rescale":
		now.Rescale = !now.Rescale
	default:
		return steppedParam(s.Setup.Original.Params, name, by), nil
	}
	return now.Text(name), nil
}

// along returns the next rung of a ladder above or below a value, if there is one.
func along[N int | float64](ladder []N, value N, by int) N {
	at, isRung := slices.BinarySearch(ladder, value)
	if by < 0 || isRung {
		at += by
	}
	if at < 0 || at >= len(ladder) {
		return value
	}
	return ladder[at]
}

// steppedParam moves a param by a twentieth of its range, or a tenth of its size.
func steppedParam(params []model.Param, name string, by int) string {
	for _, p := range params {
		if p.Name != name {
			continue
		}
		step := p.Range.Width() / 20
		if math.IsInf(step, 0) {
			step = math.Pow(10, math.Floor(math.Log10(math.Abs(p.Value)))-1)
		}
		if step == 0 {
			step = 0.1
		}
		value, _ := strconv.ParseFloat(strconv.FormatFloat(p.Value+float64(by)*step, 'g', 10, 64), 64)
		if math.Abs(value) < 1e-9*step {
			value = 0
		}
		return model.Exact(p.Range.Clamp(value))
	}
	return ""
}

func (m *screen) resizeFrames(by int) {
	m.change(func(s *run.Snapshot) ([]string, error) {
		switch schedule := s.Settings.Restart; schedule.Kind {
		case model.Geometric:
			return []string{fmt.Sprint("restart = geometric ", along([]float64{1.05, 1.1, 1.25, 1.5, 2, 3, 4, 8, 16}, schedule.Ratio, by))}, nil
		case model.Every:
			return []string{fmt.Sprint("restart = every ", max(1, int64(math.Ldexp(float64(schedule.Period), by))))}, nil
		default:
			return nil, fmt.Errorf("the schedule %s has no frame length; s picks another", schedule)
		}
	})
}

func (m *screen) restart() {
	m.byHand(func(s *session) error { return s.run.Apply(context.TODO(), model.Event{Kind: model.RestartEvent}) })
	if kind := m.timeline.Settings.Average; kind != model.Staggered && kind != model.Held {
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
