package page

import (
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
)

// Table aligns the spans of some lines in columns. The first few columns hold
// words, and are set to the left; the others hold numbers, and are set to the right.
func Table(on chart.Canvas, rows []Line, words int) Page { return aligned(on, rows, words, 2) }

func aligned(on chart.Canvas, rows []Line, words, gap int) Page {
	var widths []int
	for _, row := range rows {
		for c, cell := range row {
			if c == len(widths) {
				widths = append(widths, 0)
			}
			widths[c] = max(widths[c], on.Measure(cell.Text))
		}
	}
	table := make(Page, len(rows))
	for r, row := range rows {
		x := 0
		for c, cell := range row {
			cell.From = x
			if c >= words {
				cell.From += widths[c] - on.Measure(cell.Text)
			}
			table[r] = append(table[r], cell)
			if widths[c] > 0 {
				x += widths[c] + gap
			}
		}
	}
	return table
}

// Row returns cells of one ink.
func Row(ink chart.Ink, cells ...string) (row Line) {
	for _, text := range cells {
		row = append(row, In(ink, text))
	}
	return row
}

// Squeezed is a table of a name and some numbers in each row. If it is too wide, the
// columns close up, and then the names give way, as far as they can still be told apart.
func Squeezed(on chart.Canvas, rows []Line) Page {
	const leastName = 11
	table := Fitted(on, 1, func(closer int) Page { return aligned(on, rows, 1, 2-closer) })
	excess := table.Width(on) - on.Width
	if excess <= 0 {
		return table
	}
	widest := 0
	for _, row := range rows {
		widest = max(widest, on.Measure(row[0].Text))
	}
	for _, row := range rows {
		row[0].Text = shortenInside(on, row[0].Text, max(widest-excess, leastName))
	}
	return aligned(on, rows, 1, 1)
}

// shortenInside keeps both ends of a name, for members of a family differ at the end.
func shortenInside(on chart.Canvas, name string, width int) string {
	name = on.Spell(name)
	if format.Width(name) <= width {
		return name
	}
	mark := on.Spell("…")
	end := []rune(name)
	for format.Width(string(end)) > (width-format.Width(mark))*2/3 {
		end = end[1:]
	}
	start := format.Shorten(name, width-format.Width(mark+string(end))+1)
	return strings.TrimSuffix(start, "…") + mark + string(end)
}
