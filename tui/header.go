package tui

import (
	"fmt"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
)

// drawHeader draws the title, the views and the run's state, and returns its height.
func (m *screen) drawHeader(on chart.Canvas) int {
	t := &m.timeline
	y := 0
	if m.height >= 16 {
		m.drawTitle(on)
		y++
	}
	phase, since := report.PhaseWords(&t.Segment)
	badge := map[run.Phase]chart.Ink{run.Transient: chart.OrangeBadge, run.Steady: chart.GreenBadge, run.Infeasible: chart.RedBadge}[t.Phase]
	if t.IsSwinging() {
		badge = chart.RedBadge
	} else if badge == chart.Plain {
		badge = chart.Selected
	}
	settings := line{
		{text: format.Shorten(t.Settings.Objective, 18)}, {text: "V " + format.Number(t.Settings.V, 6), ink: chart.Strong},
		{text: t.Settings.Average.String() + ", " + t.Settings.Restart.String(), ink: chart.Orange},
	}
	x := 0
	for _, s := range settings {
		if x > 0 && x+on.Measure(s.text) > on.Width {
			x, y = 0, y+1
		}
		x = on.Text(x, y, s.text, s.ink) + 2
	}
	// Room is kept for t to grow, so that the rows below stay put.
	clock := fmt.Sprintf("t %-7s", format.Count(t.End))
	if x+max(len(clock), 13)+len(phase)+3 > on.Width {
		x, y = 0, y+1
	}
	x = on.Text(on.Text(x, y, clock, chart.Strong)+1, y, " "+phase+" ", badge) + 1
	if x+len(since) <= on.Width {
		on.Text(x, y, since, chart.Green)
	}
	return y + 1
}

func (m *screen) drawTitle(on chart.Canvas) {
	t := &m.timeline
	extras := strings.Join(report.Extras(t.Problem, t.Settings, t.Setup.Program.IsRandom()), ", ")
	tabs, width := make([]string, len(views)), 0
	allNamed := on.Measure(t.Problem.Title)+on.Measure(extras)+57 <= on.Width
	for id := range views {
		if tabs[id] = fmt.Sprint(id + 1); viewID(id) == m.view {
			tabs[id] = fmt.Sprintf(" %d %s ", id+1, model.ViewNames[id])
		} else if allNamed {
			tabs[id] += " " + model.ViewNames[id]
		}
		width += len(tabs[id]) + 1
	}
	room := on.Width - width
	x := on.Part(0, 0, max(room-on.Measure(extras)-2, min(room, 12)), 1).Fit(0, 0, t.Problem.Title, chart.Strong)
	on.Part(0, 0, room, 1).Fit(x+2, 0, extras, chart.Plain)
	x = room + 1
	for id, tab := range tabs {
		m.clickable(on.Part(x, 0, len(tab), 1), func(int) { m.show(viewID(id)) })
		x = on.Text(x, 0, tab, pick(viewID(id) == m.view, chart.Selected, chart.Dim)) + 1
	}
}
