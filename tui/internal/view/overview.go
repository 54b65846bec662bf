package tui

import (
	"driftscope/internal/display/chart"
	"driftscope/internal/display/plots"
)

func (m *screen) overviewPanels() []panel {
	// Where rows are scarce, the upper charts use the time labels of the lower ones.
	upper := func(build func(*plots.Timeline) chart.Chart) panel {
		return m.timed(func(t *plots.Timeline) chart.Chart {
			c := build(t)
			c.NoLabels = m.zoom == 0 && m.height >= 20 && m.height < 30
			return c
		})
	}
	return []panel{
		upper((*plots.Timeline).Norm), upper((*plots.Timeline).Distance),
		m.timed((*plots.Timeline).Gap), m.timed((*plots.Timeline).Violation),
	}
}

// arrangeOverview gives up the right column first, and then the queues.
func (m *screen) arrangeOverview(body chart.Canvas) []chart.Canvas {
	var none chart.Canvas
	above, below := aboveAndBelow(body, (body.Height-1)/2)
	switch wide, tall := body.Width >= roomForTwo, body.Height >= 14; {
	case wide && tall:
		norm, distance := leftAndRight(above)
		gap, violation := leftAndRight(below)
		return []chart.Canvas{norm, distance, gap, violation}
	case wide:
		norm, gap := leftAndRight(body)
		return []chart.Canvas{norm, none, gap}
	case tall:
		return []chart.Canvas{above, none, below}
	}
	return []chart.Canvas{none, none, body}
}
