// Package chart turns numbers into text: a canvas of cells, and line charts on it.
package chart

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"driftscope/internal/language/format"
)

// Canvas is a rectangle of cells. What is drawn outside it is dropped, so a
// frame can never be larger than its terminal.
type Canvas struct {
	*sheet
	left, top     int
	Width, Height int
}

type sheet struct {
	cells  []cell
	stride int
	ascii  bool
}

type cell struct {
	r   rune // 0 is blank
	ink Ink
}

// covered marks the second cell of a wide character.
const covered = -1

// NewCanvas returns a blank canvas. An ASCII one spells everything in ASCII.
func NewCanvas(width, height int, ascii bool) Canvas {
	width, height = max(width, 0), max(height, 0)
	return Canvas{sheet: &sheet{make([]cell, width*height), width, ascii}, Width: width, Height: height}
}

// Part returns a rectangle of the canvas, with its own origin.
func (c Canvas) Part(x, y, width, height int) Canvas {
	x, y = min(max(x, 0), c.Width), min(max(y, 0), c.Height)
	return Canvas{c.sheet, c.left + x, c.top + y, max(min(width, c.Width-x), 0), max(min(height, c.Height-y), 0)}
}

// Below returns the canvas without its first rows.
func (c Canvas) Below(rows int) Canvas { return c.Part(0, rows, c.Width, c.Height) }

// Holds reports whether a cell of the whole sheet lies in this part, and where.
func (c Canvas) Holds(x, y int) (column int, inside bool) {
	return x - c.left, c.sheet != nil && c.at(x-c.left, y-c.top) != nil
}

func (c Canvas) at(x, y int) *cell {
	if x < 0 || y < 0 || x >= c.Width || y >= c.Height {
		return nil
	}
	return &c.cells[(c.top+y)*c.stride+c.left+x]
}

// Set draws one narrow character.
func (c Canvas) Set(x, y int, r rune, ink Ink) {
	if c.ascii {
		r = format.Glyph(r)
	}
	if to := c.at(x, y); to != nil {
		*to = cell{r, ink}
	}
}

// Under draws a character only where the cell is blank.
func (c Canvas) Under(x, y int, r rune, ink Ink) {
	if to := c.at(x, y); to != nil && to.r == 0 {
		c.Set(x, y, r, ink)
	}
}

// Spell returns text as this canvas would draw it.
func (c Canvas) Spell(text string) string {
	if c.ascii {
		return format.ASCII(text)
	}
	return text
}

// Measure returns how many cells text takes on this canvas.
func (c Canvas) Measure(text string) int { return format.Width(c.Spell(text)) }

// Text draws text, and returns the column after it.
func (c Canvas) Text(x, y int, text string, ink Ink) int {
	for _, r := range c.Spell(text) {
		width := 1
		if r >= 0x300 {
			width = ansi.StringWidth(string(r))
		}
		switch {
		case width == 0 || r < ' ':
			continue
		case width == 1:
			c.Set(x, y, r, ink)
		case c.at(x, y) != nil && c.at(x+1, y) != nil:
			c.Set(x, y, r, ink)
			c.Set(x+1, y, covered, ink)
		}
		x += width
	}
	return x
}

// Fit draws text cut to the rest of its row, and returns the column after it.
func (c Canvas) Fit(x, y int, text string, ink Ink) int {
	return c.Text(x, y, format.Shorten(c.Spell(text), c.Width-x), ink)
}

// Right draws text that ends at column x.
func (c Canvas) Right(x, y int, text string, ink Ink) { c.Text(x-c.Measure(text), y, text, ink) }

// Wrap breaks text to the canvas's width.
func (c Canvas) Wrap(text string) []string { return format.Wrap(c.Spell(text), c.Width) }

// Paragraph draws wrapped text from row y, and returns the row after it.
func (c Canvas) Paragraph(y int, text string, ink Ink) int {
	lines := c.Wrap(text)
	for i, line := range lines {
		if y == c.Height-1 && i < len(lines)-1 {
			c.Fit(0, y, line+" "+lines[i+1], ink)
		} else {
			c.Text(0, y, line, ink)
		}
		y++
	}
	return y
}

// Heading draws a title and a rule across the first row, and returns the rest.
func (c Canvas) Heading(title string) Canvas {
	for x := c.Fit(0, 0, title, Strong) + 1; x < c.Width; x++ {
		c.Set(x, 0, '─', Faint)
	}
	return c.Below(1)
}

// Table draws a table with a dim heading from row y, and returns the row after it.
func (c Canvas) Table(y int, table format.Table) int {
	for i, line := range table.Lines(c.Spell) {
		if i == 0 {
			c.Fit(0, y, line, Dim)
		} else {
			c.Fit(0, y+i, line, Plain)
		}
	}
	return y + len(table)
}

// Render returns the whole canvas as lines of text.
func (c Canvas) Render(theme *Theme) string {
	var out strings.Builder
	out.Grow(3 * len(c.cells))
	for y := range c.Height {
		row, ink := c.cells[(c.top+y)*c.stride+c.left:][:c.Width], Plain
		for len(row) > 0 && row[len(row)-1].r == 0 {
			row = row[:len(row)-1]
		}
		if y > 0 {
			out.WriteByte('\n')
		}
		for x, cell := range row {
			if cell.ink != ink && (cell.r != 0 || ink.fills()) {
				out.WriteString(theme.close[ink])
				ink = cell.ink
				out.WriteString(theme.open[ink])
			}
			wide := x+1 < len(row) && row[x+1].r == covered
			switch {
			case cell.r == covered && x > 0 && isWide(row[x-1].r):
			case cell.r <= 0, !wide && isWide(cell.r): // half of it was drawn over
				out.WriteByte(' ')
			default:
				out.WriteRune(cell.r)
			}
		}
		out.WriteString(theme.close[ink])
	}
	return out.String()
}

func isWide(r rune) bool {
	isDrawing := r >= 0x2500 && r < 0x25a0 || r >= brailleBlank && r <= brailleBlank+0xff
	return r >= 0x1100 && !isDrawing && ansi.StringWidth(string(r)) > 1
}
