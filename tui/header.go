package tui

import (
	"fmt"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
	"driftscope/tui/internal/page"
)

// tab is where a view's name stands, for the mouse.
type tab struct {
	area  chart.Canvas
	place int
}

// drawHeader draws the views' tabs, the title and the clock, the problem and the
// settings. It returns how many rows they took.
func (m *screen) drawHeader(on chart.Canvas) int {
	now := m.session.Snapshot
	row := func(y int) chart.Canvas { return on.Part(0, y, on.Width, 1) }
	y := 0
	if on.Height >= 16 {
		m.drawTabs(row(y))
		y++
	}
	drawTitle(row(y), now)
	y++
	if on.Height >= 14 {
		problem := mathematicsOf(now.Setup.Original, m.session.Written).lines(on, on.Height >= 28)
		problem.Draw(on.Part(0, y, on.Width, len(problem)), 0)
		y += len(problem)
	}
	settingsLine(on, now).Draw(on, y)
	return y + 1
}

func (m *screen) tabName(place int) string { return fmt.Sprint(place+1, " ", m.deck.Views[place].Name) }

// drawTabs names the views that apply. Where room is short, only the one on show keeps its name.
func (m *screen) drawTabs(on chart.Canvas) {
	on.Shade()
	places := m.deck.Applying(m.session.Snapshot)
	width := 2
	for _, place := range places {
		width += len(m.tabName(place)) + 1
	}
	gap := ""
	if width+len(places)-2 <= on.Width {
		gap = " "
	}
	x := 0
	for _, place := range places {
		number, name, _ := strings.Cut(m.tabName(place), " ")
		start := x
		switch {
		case m.deck.Shown() == &m.deck.Views[place]:
			x = on.Text(x, 0, " "+number+" "+name+" ", chart.Selected)
		case width <= on.Width:
			x = on.Text(x+1, 0, number, chart.Strong)
			x = on.Text(x, 0, " "+name+gap, chart.Dim)
		default:
			x = on.Text(x+1, 0, number+" ", chart.Dim)
		}
		m.tabs = append(m.tabs, tab{on.Part(start, 0, x-start, 1), place})
	}
}

// drawTitle draws the title, and at the right the clock and the phase.
func drawTitle(on chart.Canvas, now *run.Snapshot) {
	phase, since := report.PhaseWords(&now.Segment)
	state := page.Line{page.Dim("t"), page.Strong(format.Count(now.End)), page.In(badgeInk(&now.Segment), " "+phase+" ")}
	withSince := append(state, page.In(chart.Green, since))
	if withSince.Width(on)+min(on.Measure(now.Problem.Title), 20) < on.Width {
		state = withSince
	}
	start := on.Width - state.Width(on)
	on.Part(0, 0, start-2, 1).Fit(0, 0, now.Problem.Title, chart.Strong)
	state.Draw(on.Part(start, 0, on.Width, 1), 0)
}

func badgeInk(segment *run.Segment) chart.Ink {
	switch {
	case segment.IsSwinging(), segment.Phase == run.Infeasible:
		return chart.RedBadge
	case segment.Phase == run.Transient:
		return chart.OrangeBadge
	case segment.Phase == run.Steady:
		return chart.GreenBadge
	}
	return chart.Selected
}

// settingsLine says how the run is steered. Where room is short, the labels give way first.
func settingsLine(on chart.Canvas, now *run.Snapshot) page.Line {
	s := now.Settings
	extras := strings.Join(report.Extras(now.Problem, s, now.Setup.Program.IsRandom()), ", ")
	var line page.Line
	for brevity := range 3 {
		line = page.Line{page.Dim("V"), page.Strong(format.Number(s.V, 6))}
		add := func(label string, value page.Span) {
			if brevity > 0 {
				label = ""
			}
			at := line.Width(on) + 2
			line = append(line, page.Dim(label).At(at), value.At(at))
		}
		if len(now.Problem.Objectives) > 1 {
			add("objective", page.Plain(format.Shorten(s.Objective, 18)))
		}
		add("", page.Plain(extras))
		if now.Comparison != nil {
			add("", page.Strong(fmt.Sprint("last of ", len(now.Comparison), " runs")))
		}
		add("average", page.In(averageInk(s.Average), s.Average.String()))
		if brevity < 2 {
			add("", page.Dim(restartWords(s.Restart)))
		}
		if line.Width(on) <= on.Width {
			break
		}
	}
	return line
}

// averageInk is the colour of an average's line on the charts.
func averageInk(kind setting.Average) chart.Ink {
	if kind == setting.Full {
		return chart.Blue
	}
	return chart.Orange
}

func restartWords(schedule setting.Schedule) string {
	switch {
	case schedule.Kind == setting.Geometric && schedule.Ratio == 2:
		return "restarts as t doubles"
	case schedule.Kind == setting.Geometric:
		return "restarts as t grows ×" + format.Number(schedule.Ratio, 4)
	case schedule.Kind == setting.Every:
		return "restarts every " + format.Of(schedule.Period, "slot")
	case schedule.Kind == setting.Steady:
		return "restarts once, when steady"
	}
	return "restarts only with r"
}
