package format

import "strings"

// Table is rows of cells, the first of them the heading.
type Table [][]string

// Lines aligns a table: the first column to the left, the others to the right.
// Each cell passes through spell first.
func (t Table) Lines(spell func(string) string) (lines []string) {
	widths := t.widths(spell)
	for _, row := range t {
		line := ""
		for c, cell := range row {
			cell = spell(cell)
			pad := strings.Repeat(" ", widths[c]-Width(cell))
			if c == 0 {
				line = cell + pad
			} else {
				line += "  " + pad + cell
			}
		}
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return lines
}

func (t Table) widths(spell func(string) string) (widths []int) {
	for _, row := range t {
		for c, cell := range row {
			if c == len(widths) {
				widths = append(widths, 0)
			}
			widths[c] = max(widths[c], Width(spell(cell)))
		}
	}
	return widths
}
