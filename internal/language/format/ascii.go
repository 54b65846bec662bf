package format

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/runenames"
)

var spelled = strings.NewReplacer(
	"x̄", "avg x", "‖", "|", "−", "-", "–", "-", "—", "-", "≤", "<=", "≥", ">=", "≠", "!=", "·", "*", "×", "x",
	"²", "^2", "³", "^3", "√", "sqrt", "∞", "inf", "±", "+-", "≈", "~", "∝", "~", "∈", "in", "½", "1/2",
	"↑↓", "up/down", "←→", "left/right", "←", "<-", "→", "->", "↔", "<->", "↑", "up", "↓", "down",
	"Σ", "sum", "ε", "eps", "Δ", "d", "µ", "u", "…", "...", "“", `"`, "”", `"`, "‘", "'", "’", "'", "§", "sec. ",
	"ß", "ss", "æ", "ae", "Æ", "AE", "ø", "o", "Ø", "O", "ł", "l", "Ł", "L", "€", "EUR", "\u00a0", " ",
)

// glyphs pairs what charts draw with one ASCII character each.
var glyphs = func() map[rune]rune {
	table := map[rune]rune{}
	for from, to := range map[string]rune{
		"─": '-', "╌": '~', "│╎": '|', "┊": '!', "╭╮┌┐": '.', "╰╯└┘": '\'', "┤├┬┴┼": '+',
		"━┃┏┓┗┛█▇▆▅▄": '#', "╍╏": '%', "═║╔╗╚╝": '=', "▁▂▃": '_', "░": ':', "▒": '%', "▓": '&',
		"·┄╵╷⠤": '.', "⠒": '+', "⠶": '"', "◆": 'X', "◉": 'O', "●": '@', "○": 'o', "★": '*', "Δ": 'D',
		"▴▲↑": '^', "▼↓": 'v', "▸→": '>', "◀←": '<', "↗↙": '/', "↖↘": '\\',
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
	plain, known := glyphs[r]
	if known {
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
			out.WriteString(greekName(r))
		default:
			out.WriteRune(Glyph(r))
		}
	}
	return out.String()
}

func greekName(letter rune) string {
	words := strings.Fields(strings.ToLower(runenames.Name(letter)))
	return strings.Replace(words[len(words)-1], "lamda", "lambda", 1)
}
