package dialog

import (
	"driftscope/internal/display/chart"
	"driftscope/tui/internal/page"
)

// list is headings and items, of which one is chosen.
type list struct {
	lines  page.Page
	group  string
	chosen int // a line
}

// add appends an item, under a new heading if it starts a group.
func (l *list) add(group string, isChosen bool, item page.Line) {
	if group != l.group {
		l.group = group
		l.lines = append(l.lines, page.Line{page.In(chart.Blue, group)})
	}
	mark := page.Span{}
	if isChosen {
		l.chosen = len(l.lines)
		mark = page.In(chart.Orange, "▸")
		item[0].Ink = chart.Orange
	}
	l.lines = append(l.lines, append(page.Line{mark}, item...))
}

// draw scrolls the list to show the chosen item.
func (l *list) draw(on chart.Canvas) {
	first := l.lines.Draw(on, l.chosen-on.Height*2/3)
	on.Part(0, l.chosen-first, on.Width, 1).Shade()
}
