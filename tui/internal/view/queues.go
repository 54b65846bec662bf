package view

import (
	"math"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/expr"
	"driftscope/internal/language/format"
)

func queues() View {
	return View{
		Name:    "queues",
		About:   "each queue against its target, as a curve and as a bar",
		Hint:    "+/- V  k knock  u Q/V  ↑↓ queues  o objective",
		Applies: func(now *run.Snapshot) bool { return len(now.Setup.Form.Queues()) > 0 },
		Panels:  queuePanels,
		Arrange: arrangeQueues,
	}
}

func queuePanels(s *Scene) []Panel {
	count := len(s.Timeline.Setup.Form.Queues())
	if count == 0 {
		return []Panel{remark("queues", "Queues", "Nothing here needs a queue: there is no constraint, or the scheme uses none.")}
	}
	s.Scroll = min(s.Scroll, count-1)
	var which []int
	for k := s.Scroll; k < min(count, s.Scroll+len(chart.SeriesInks)); k++ {
		which = append(which, k)
	}
	return []Panel{
		s.overTime("queues", func() chart.Chart { return s.Timeline.QueueCurves(which) }),
		{Name: "levels", Draw: func(on chart.Canvas) { drawBars(s, on) }},
	}
}

func arrangeQueues(s *Scene, body chart.Canvas) Places {
	if body.Height < 12 {
		return Places{"queues": body}
	}
	rows := min(len(s.Timeline.Setup.Form.Queues())+2, body.Height*2/5)
	curves, bars := aboveAndBelow(body, body.Height-rows)
	return Places{"queues": curves, "levels": bars}
}

// drawBars shows each queue as a bar from zero, with a mark on its target.
func drawBars(s *Scene, on chart.Canvas) {
	t := s.Timeline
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
	first := min(s.Scroll, len(levels))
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
