package format

import (
	"strings"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/runenames"
)

var spelled = strings.NewReplacer(
	"x̄", "avg x", "‖", "|", "−", "-", "–", "-", "—", "-", "≤", "<=", "≥", ">=", "·", "*", "×", "x", "²", "^2", "√", "sqrt", "∞", "inf",
	"±", "+-", "↑↓", "up/down", "←→", "left/right", "←", "<-", "→", "->", "↑", "up", "↓", "down", "…", "...", "≈", "~", "Σ", "sum", "ε", "eps", "Δ", "d", "µ", "u",
	"“", `"`, "”", `"`, "’", "'", "§", "sec. ", "∈", "in", "½", "1/2", "∝", "~",
)

// glyphs pairs what charts draw with one ASCII character each.
var glyphs = func() map[rune]rune {
	table := map[rune]rune{}
	for from, to := range map[string]rune{
		"─": '-', "╌": '~', "│╎": '|', "╭╮┌┐": '.', "╰╯└┘": '\'', "┤├┬┴┼": '+', "━┃┏┓┗┛█": '#', "◆": 'X', "◉": 'O', "⠒": '+', "⠤": '.', "╍╏": '%', "═║╔╗╚╝": '=',
		"·░╵╷": '.', "▴": '^', "●": '@', "○": 'o', "▸": '>', "◀": '<', "▼": 'v', "▲": '^', "★": '*',
	} {
		for _, r := range from {
			table[r] = to
		}
	}
	return table
}()

// Glyph returns the ASCII stand-in for a drawing character.
func Glyph(r rune) rune {
	if r <= unicode.MaxASCII {
		return r
	}
	if plain, known := glyphs[r]; known {
		return plain
	}
	return '?'
}

// ASCII spells text in ASCII alone: λ becomes lambda, and é becomes e.
func ASCII(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return text
	}
	var out strings.Builder
	for _, r := range norm.NFD.String(spelled.Replace(text)) {
		switch {
		case unicode.Is(unicode.Mn, r):
		case unicode.Is(unicode.Greek, r):
			words := strings.Fields(strings.ToLower(runenames.Name(r)))
			out.WriteString(strings.Replace(words[len(words)-1], "lamda", "lambda", 1))
		default:
			out.WriteRune(Glyph(r))
		}
	}
	return out.String()
}

// Width returns how many cells text takes.
func Width(text string) int { return ansi.StringWidth(text) }

// Wrap breaks text into lines of at most the given width, at spaces if it can.
func Wrap(text string, width int) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && Width(line)+1+Width(word) <= width {
			line += " " + word
			continue
		}
		if line != "" {
			lines = append(lines, line)
		}
		pieces := strings.Split(ansi.Hardwrap(word, max(width, 2), false), "\n")
		lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
	}
	return append(lines, line)
}

// Shorten cuts text to a width, and marks the cut.
func Shorten(text string, width int) string { return ansi.Truncate(text, max(width, 0), "…") }

// Table is rows of cells, the first of them the heading.
type Table [][]string

// Lines aligns a table: the first column to the left, the others to the right.
// Each cell passes through spell first.
func (t Table) Lines(spell func(string) string) (lines []string) {
	var widths []int
	for _, row := range t {
		for c, cell := range row {
			if c == len(widths) {
				widths = append(widths, 0)
			}
			widths[c] = max(widths[c], Width(spell(cell)))
		}
	}
	for _, row := range t {
		line := ""
		for c, cell := range row {
			cell = spell(cell)
			if pad := strings.Repeat(" ", widths[c]-Width(cell)); c == 0 {
				line = cell + pad
			} else {
				line += "  " + pad + cell
			}
		}
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return lines
}
