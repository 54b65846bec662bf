package tui

import (
	"slices"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
)

// page is lines of text that may be more than fit.
type page []line

type line []span

type span struct {
	text string
	ink  chart.Ink
	from int // the least column that it starts at
}

func (l line) draw(on chart.Canvas, y int) {
	x := 0
	for _, s := range l {
		x = on.Fit(max(x, s.from), y, s.text, s.ink) + 1
	}
}

// draw shows the page from a line on, which it first keeps within the page.
func (p page) draw(on chart.Canvas, scroll *int) {
	*scroll = max(min(*scroll, len(p)-on.Height), 0)
	for y, l := range p[*scroll:min(len(p), *scroll+on.Height)] {
		l.draw(on, y)
	}
	if *scroll > 0 {
		on.Set(on.Width-1, 0, '▲', chart.Dim)
	}
	if *scroll+on.Height < len(p) {
		on.Set(on.Width-1, on.Height-1, '▼', chart.Dim)
	}
}

func (p page) paragraph(on chart.Canvas, text string, ink chart.Ink) page {
	for _, wrapped := range on.Wrap(text) {
		p = append(p, line{{wrapped, ink, 0}})
	}
	return p
}

// table adds a table, with one row marked unless marked is 0.
func (p page) table(on chart.Canvas, t format.Table, marked int) page {
	for i, text := range t.Lines(on.Spell) {
		switch i {
		case 0:
			p = append(p, line{{text, chart.Dim, 0}})
		case marked:
			p = append(p, line{{text + " ◀", chart.Orange, 0}})
		default:
			p = append(p, line{{text, chart.Plain, 0}})
		}
	}
	return p
}

func sideBySide(columns []page, width int) (joined page) {
	for c, column := range columns {
		for y, l := range column {
			if y == len(joined) {
				joined = append(joined, nil)
			}
			for _, s := range l {
				s.from += c * width
				joined[y] = append(slices.Clip(joined[y]), s)
			}
		}
	}
	return joined
}

func pick[T any](condition bool, ifSo, ifNot T) T {
	if condition {
		return ifSo
	}
	return ifNot
}
