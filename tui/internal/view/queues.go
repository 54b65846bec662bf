package tui

import (
	"math"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/plots"
	"driftscope/internal/language/expr"
	"driftscope/internal/language/format"
)

func (m *screen) queuePanels() []panel {
	count := len(m.timeline.Setup.Form.Queues())
	if count == 0 {
		return []panel{words("Queues", "Nothing here needs a queue: there is no constraint, or the scheme uses none.")}
	}
	m.scroll = min(m.scroll, count-1)
	var charted []int
	for k := m.scroll; k < min(count, m.scroll+len(chart.SeriesInks)); k++ {
		charted = append(charted, k)
	}
	return []panel{m.timed(func(t *plots.Timeline) chart.Chart { return t.QueueCurves(charted) }), m.drawBars}
}

func (m *screen) arrangeQueues(body chart.Canvas) []chart.Canvas {
	if body.Height < 12 {
		return []chart.Canvas{body}
	}
	traces, bars := aboveAndBelow(body, body.Height-min(len(m.timeline.Setup.Form.Queues())+2, body.Height*2/5))
	return []chart.Canvas{traces, bars}
}

// drawBars shows each queue as a bar from zero, with a mark on its target.
func (m *screen) drawBars(on chart.Canvas) {
	t := &m.timeline
	r, sample := t.Focus()
	levels, unit, names := r.Queues, t.Unit(r), r.Setup.Form.QueueNames()
	if t.Cursor > 0 && sample != nil {
		levels = sample.Queues
	}
	queues, target := t.Symbols()
	table, span := format.Table{{"queue", queues, target}}, expr.Point(0)
	for k, level := range levels {
		if span = span.Hull(expr.Point(level)); r.Target != nil {
			span = span.Hull(expr.Point(1.25 * r.Target[k]))
		}
	}
	first := min(m.scroll, len(levels))
	for k := first; k < min(len(levels), first+on.Height-1); k++ {
		row := []string{format.Shorten(names[k], 16), padded(format.Number(levels[k]/unit, 4)), "n/a"}
		if r.Target != nil {
			row[2] = format.Number(r.Target[k]/unit, 4)
		}
		table = append(table, row)
	}
	on.Table(0, table)
	bars := on.Part(format.Width(table.Lines(on.Spell)[0])+2, 0, on.Width, on.Height)
	bars.Fit(0, 0, "█ now  ◆ target  ("+format.Count(first+1)+"–"+format.Count(first+len(table)-1)+" of "+format.Count(len(names))+")", chart.Dim)
	column := func(v float64) int {
		return int(math.Round((v - span.Lo) / max(span.Width(), 1e-300) * float64(bars.Width-1)))
	}
	for y := 1; y < len(table); y++ {
		k, ink := first+y-1, chart.Dim
		if y <= len(chart.SeriesInks) {
			ink = chart.SeriesInks[y-1]
		}
		for x := min(column(0), column(levels[k])); x <= max(column(0), column(levels[k])); x++ {
			bars.Set(x, y, '█', ink)
		}
		if bars.Set(column(0), y, '│', chart.Dim); r.Target != nil {
			bars.Set(column(r.Target[k]), y, '◆', chart.Strong)
		}
	}
}

// padded keeps a changing number from moving the columns after it.
func padded(number string) string { return "         "[:max(0, 9-len(number))] + number }
