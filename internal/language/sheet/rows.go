package sheet

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"
)

// This file tells the rows that are slots from those that only stand among them.

var (
	summary = regexp.MustCompile(`(?i)^(grand total|subtotal|totals?|totale|sum|summe|gesamt|somme|suma|итого|合计|average|mean):?$`)
	credit  = regexp.MustCompile(`(?i)^((data )?sources?|notes?|quelle|hinweis|fuente|источник|copyright)\s*:|^©`)
	remark  = regexp.MustCompile(`^# |^\*|^\pL+ \pL+ \pL`)

	missingValue = regexp.MustCompile(`(?i)^(n\.?/?a\.?|nan|nul+|nil|none|missing|error|unknown|inf(inity)?|#.*|[-–—?.]+)$`)
	plainlyUnit  = regexp.MustCompile(`^[(\[].*[)\]]$|[/%°\p{Sc}]`)
)

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

func startsWithDigit(text string) bool { return strings.IndexFunc(text, unicode.IsDigit) == 0 }

// isUnits reports whether the row under a header gives units, as in "h; EUR/MWh".
// A first slot whose numbers are missing must not pass for one.
func (h header) isUnits(row []string) bool {
	if row == nil || slices.ContainsFunc(row, isNumeral) || slices.ContainsFunc(row, startsWithDigit) {
		return false
	}
	isUnit := func(text string) bool { return plainlyUnit.MatchString(text) && !missingValue.MatchString(text) }
	isLacking := func(place int) bool {
		text := cellAt(row, place)
		return text == "" || missingValue.MatchString(text) || hasDigit(text)
	}
	return slices.ContainsFunc(row, isUnit) || !slices.ContainsFunc(h.places, isLacking)
}

// isNote reports whether a row is words about the table, such as its source.
func (h header) isNote(row []string) bool {
	first := row[0]
	if first == "" || startsWithDigit(first) {
		return false
	}
	if h.separator == ' ' {
		row = []string{strings.Join(row, " ")}
	}
	isAlone := !slices.ContainsFunc(row[1:], func(text string) bool { return text != "" })
	return credit.MatchString(row[0]) || isAlone && remark.MatchString(row[0])
}

// refuseRowsBelowNote lets notes stand only at the foot, where no slot is lost to them.
func (h header) refuseRowsBelowNote(r *reader) {
	note := r.span(0)
	for row := r.next(); row != nil; row = r.next() {
		if !h.isNote(row) && h.holdsNumbers(row) {
			panic(r.source.Errorf(note, "this row is a note, but more rows of numbers follow it").Fix("delete it, or move it to the end"))
		}
	}
}

// refuseOddRow stops at a row that would be misread.
func (h header) refuseOddRow(r *reader) {
	label := firstFilled(r.row)
	if !startsWithDigit(label) && summary.MatchString(label) {
		panic(r.source.Errorf(r.span(0), "this row is a summary, not a slot").Fix("delete it"))
	}
	cells := filled(r.row)
	switch {
	case h.separator == ' ' && cells != filled(h.cells):
		panic(r.source.Errorf(r.span(0), "spaces part this row into %d cells, and the header into %d", cells, filled(h.cells)).Fix("separate the cells by , or ;"))
	case cells > len(h.cells):
		panic(r.source.Errorf(r.span(cells-1), "this row has more cells than the header").Fix("with decimal commas, separate the cells by ; or put them in quotes"))
	}
	h.refuseSwallowedRows(r)
}

func firstFilled(row []string) string {
	return row[slices.IndexFunc(row, func(text string) bool { return text != "" })]
}

// filled counts a row's cells up to the last that is not empty.
func filled(row []string) int {
	count := len(row)
	for count > 0 && row[count-1] == "" {
		count--
	}
	return count
}

// refuseSwallowedRows stops where two stray quotes have made one cell of whole
// rows. Text that truly spans lines leaves only one of them looking like a row.
func (h header) refuseSwallowedRows(r *reader) {
	if !strings.Contains(r.raw, "\n") {
		return
	}
	rows := 0
	for line := range strings.Lines(r.raw) {
		cells := strings.Split(strings.TrimSpace(line), string(h.separator))
		if len(cells) >= filled(h.cells) && h.holdsNumbers(cells) {
			rows++
		}
	}
	if rows > 1 {
		quoted := slices.IndexFunc(r.row, func(text string) bool { return strings.ContainsAny(text, "\n"+string(h.separator)) })
		panic(r.source.Errorf(r.span(max(quoted, 0)), "this quote closes only on a later line, and so makes one row of %d", rows).Fix("delete the stray quotes"))
	}
}

// refuseUnnamedTotal stops at a last row that is the sum of the others, and whose
// label breaks their pattern.
func (t *table) refuseUnnamedTotal(columns [][]float64) {
	last := len(columns[0]) - 1
	before, label := t.labels[0], t.labels[1]
	if last < 2 || before == "" || label != "" && (hasDigit(label) || !hasDigit(before)) {
		return
	}
	for _, values := range columns {
		if values[last] == 0 || math.Abs(floats.Sum(values[:last])/values[last]-1) > 1e-4 {
			return
		}
	}
	panic(t.source.Errorf(t.columns[0][last].at, "this row is the total of those above it, not a slot").Fix("delete it"))
}
