package tui

import (
	"math"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/plots"
	"driftscope/internal/language/setting"
)

type viewID int

// The views, in the order of model.ViewNames.
const (
	overview viewID = iota
	queuesView
	planeViewID
	slotView
	studyViewID
	networkViewID
)

// view is some panels, and how they share the body.
type view struct {
	panels   func(*screen) []panel
	arrange  func(m *screen, body chart.Canvas) []chart.Canvas // a panel without room gets none
	prepare  func(*screen)                                     // starts the jobs that it needs
	sentence func(*screen) string                              // in place of the run's
	hint     string
}

type panel func(chart.Canvas)

var views []view

// The table refers to methods that refer to it, which a declaration cannot.
func init() {
	views = []view{
		overview: {(*screen).overviewPanels, (*screen).arrangeOverview, nil, nil,
			"+/- V  o objective  a average  p problems  s schedule  r restart  tab views  , settings"},
		queuesView: {(*screen).queuePanels, (*screen).arrangeQueues, nil, nil, "+/- V  k knock  u Q/V  ↑↓ queues  o objective"},
		planeViewID: {(*screen).planePanels, halves, (*screen).preparePlane, (*screen).planeSentence,
			"x/y variables  X/Y queues  o objective  +/- V"},
		slotView:    {(*screen).slotPanels, halves, nil, (*screen).slotSentence, "↑↓ scroll  +/- V  o objective"},
		studyViewID: {(*screen).studyPanels, (*screen).arrangeStudy, nil, (*screen).studySentence, "g rates/sweep  G cancel/go on  o objective  e export"},
		networkViewID: {(*screen).networkPanels, (*screen).arrangeNetwork, (*screen).prepareNetwork, (*screen).networkSentence,
			"m scheme  d/D delay  +/- V  ↑↓ nodes  o objective"},
	}
}

func (m *screen) show(id viewID) {
	if id != m.view {
		m.view, m.zoom, m.scroll, m.stale = id, 0, 0, true
	}
}

func (m *screen) nextZoom() { m.zoom = setting.Cycle(m.zoom, 1, 1+len(views[m.view].panels(m))) }

func (m *screen) drawView(body chart.Canvas) {
	panels := views[m.view].panels(m)
	if m.zoom > 0 && m.zoom <= len(panels) {
		panels[m.zoom-1](body)
		return
	}
	areas := []chart.Canvas{body}
	if len(panels) > 1 {
		areas = views[m.view].arrange(m, body)
	}
	for i, area := range areas {
		if i < len(panels) && area.Height > 0 {
			panels[i](area)
		}
	}
}

// roomForTwo is the width from which panels stand side by side.
const roomForTwo = 72

func leftAndRight(on chart.Canvas) (left, right chart.Canvas) {
	half := (on.Width - 2) / 2
	return on.Part(0, 0, half, on.Height), on.Part(on.Width-half, 0, half, on.Height)
}

func aboveAndBelow(on chart.Canvas, rows int) (above, below chart.Canvas) {
	if on.Height >= 26 {
		return on.Part(0, 0, on.Width, rows-1), on.Below(rows)
	}
	return on.Part(0, 0, on.Width, rows), on.Below(rows)
}

func halves(_ *screen, body chart.Canvas) []chart.Canvas {
	first, second := leftAndRight(body)
	if body.Width < roomForTwo && body.Height < 16 {
		return []chart.Canvas{body}
	} else if body.Width < roomForTwo {
		first, second = aboveAndBelow(body, body.Height/2)
	}
	return []chart.Canvas{first, second}
}

// words returns a panel that only says something.
func words(title, text string) panel {
	return func(on chart.Canvas) { on.Heading(title).Paragraph(1, text, chart.Dim) }
}

// dressed returns the timeline with its bounds and the pin's name filled in.
func (m *screen) dressed() plots.Timeline {
	t := m.timeline
	if t.Bounds = m.bounds().Bounds; t.Pinned != nil {
		t.Pinned = &plots.Pin{Snapshot: t.Pinned.Snapshot, Name: pinName(&t)}
	}
	return t
}

// timed returns the panel of a chart over time, where a click places the cursor.
func (m *screen) timed(build func(*plots.Timeline) chart.Chart) panel {
	return func(on chart.Canvas) {
		t := m.dressed()
		c := build(&t)
		plot, xAt := c.Draw(on)
		m.clickable(plot, func(column int) { m.placeCursor(t.Origin() + int64(math.Round(xAt(column)))) })
	}
}

// target is an area that the mouse may click.
type target struct {
	area  chart.Canvas
	click func(column int)
}

func (m *screen) clickable(area chart.Canvas, click func(column int)) {
	m.targets = append(m.targets, target{area, click})
}

func (m *screen) click(x, y int) {
	for _, t := range m.targets {
		if column, inside := t.area.Holds(x, y); inside && m.overlay == nil {
			t.click(column)
		}
	}
}
