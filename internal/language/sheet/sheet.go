// Package sheet reads columns of numbers from CSV as spreadsheets save it.
package sheet

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"driftscope/internal/language/syntax"
)

// MissingColumn reports that no header holds one of the wanted names.
type MissingColumn struct {
	Index  int      // of the name
	Header []string // the names that the likeliest header offers
}

func (*MissingColumn) Error() string { return "a column is missing" }

// Read returns the named columns. Any other error is a *syntax.Error.
func Read(source *syntax.Source, names []string, maxRows int) (_ [][]float64, err error) {
	defer syntax.Catch(&err)
	h := findHeader(source, names)
	if missing := slices.Index(h.places, -1); missing >= 0 {
		return nil, &MissingColumn{missing, h.keys()}
	}
	r := newReader(source, h.separator)
	for range h.row + 1 {
		r.next()
	}
	h.refuseTwins(r)
	columns := make([]column, len(names))
	for row := r.next(); row != nil; row = r.next() {
		if len(columns[0].cells) == maxRows {
			panic(source.Errorf(r.span(0), "the trace has more than the limit of 1,000,000 rows"))
		}
		h.checkShape(r, row)
		for c, place := range h.places {
			if place >= len(row) || row[place] == "" {
				panic(source.Errorf(r.span(min(place, len(row)-1)), "the cell of column %s is empty", names[c]).Fix("fill it in, or delete the row"))
			}
			columns[c].cells = append(columns[c].cells, cell{row[place], r.span(place)})
		}
	}
	if len(columns[0].cells) == 0 {
		panic(source.Errorf(syntax.Span{}, "the trace has no rows below its header"))
	}
	values := make([][]float64, len(names))
	for c := range columns {
		values[c] = columns[c].numbers(source, h.separator == ';' && len(h.cells) > 1)
	}
	return values, nil
}

type reader struct {
	*csv.Reader
	source     *syntax.Source
	row        []string
	line, from int // a line number, and where that line starts
}

func newReader(source *syntax.Source, separator rune) *reader {
	r := csv.NewReader(strings.NewReader(source.Text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = separator, -1, true, true
	r.TrimLeadingSpace = separator != '\t'
	return &reader{Reader: r, source: source, line: 1}
}

// next returns the next row that is not blank, trimmed, or nil at the end.
func (r *reader) next() []string {
	for {
		start := r.InputOffset()
		row, err := r.Read()
		if err != nil {
			return nil
		}
		for i := range row {
			row[i] = strings.TrimSpace(row[i])
		}
		r.row = row
		// A lone quote would silently swallow every row below it.
		raw := strings.TrimSpace(r.source.Text[start:r.InputOffset()])
		if strings.Contains(raw, "\n") && strings.Count(raw, `"`)%2 == 1 {
			panic(r.source.Errorf(r.span(0), "a quote in this row is never closed"))
		}
		if slices.ContainsFunc(row, func(text string) bool { return text != "" }) {
			return row
		}
	}
}

// span returns where a cell of the last row stands.
func (r *reader) span(field int) syntax.Span {
	line, column := r.FieldPos(field)
	for ; r.line < line; r.line++ {
		r.from += strings.IndexByte(r.source.Text[r.from:], '\n') + 1
	}
	for ; r.line > line; r.line-- {
		r.from = strings.LastIndexByte(r.source.Text[:r.from-1], '\n') + 1
	}
	start := min(r.from+column-1, len(r.source.Text))
	return syntax.Span{Start: start, End: min(start+len(r.row[field]), len(r.source.Text))}
}

type header struct {
	separator rune
	row       int // among the rows that are not blank
	cells     []string
	places    []int // of the wanted names; −1 where missing
	found     int
}

// findHeader tries each separator on the rows above the first numbers. The best
// header has the most wanted names, then the most cells; a later row beats a title.
func findHeader(source *syntax.Source, names []string) header {
	best := header{places: slices.Repeat([]int{-1}, len(names))}
	for _, separator := range ";\t,|" {
		r := newReader(source, separator)
		for i := range 50 {
			row := r.next()
			if row == nil {
				break
			}
			h := header{separator: separator, row: i, cells: slices.Clone(row)}
			h.locate(names)
			holdsData := slices.ContainsFunc(row, func(text string) bool { return looksNumeric.MatchString(text) })
			if holdsData && h.found < len(names) && best.found == len(names) {
				break
			}
			wider := len(h.keys()) - len(best.keys())
			if h.found > best.found || h.found == best.found && (wider > 0 || wider == 0 && h.found > 0 && separator == best.separator) {
				best = h
			}
		}
	}
	return best
}

var (
	looksNumeric = regexp.MustCompile(`^[-+−]?[\d.,]+$`)
	unit         = regexp.MustCompile(`\s*[(\[].*[)\]]$`)
)

// key spells a header cell as a name: "Spot Price" is spot_price.
func key(text string) string {
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(text)), isBreak), "_")
}

func bareKey(text string) string { return key(unit.ReplaceAllString(text, "")) }

func (h *header) keys() (keys []string) {
	for _, text := range h.cells {
		if k := bareKey(text); k != "" && !unicode.IsDigit(rune(k[0])) {
			keys = append(keys, k)
		}
	}
	return keys
}

func (h *header) locate(names []string) {
	for _, name := range names {
		place := slices.IndexFunc(h.cells, func(text string) bool { return key(text) == key(name) })
		if place < 0 {
			place = slices.IndexFunc(h.cells, func(text string) bool { return bareKey(text) == key(name) })
		}
		if h.places = append(h.places, place); place >= 0 {
			h.found++
		}
	}
}

func (h *header) refuseTwins(r *reader) {
	for _, place := range h.places {
		chosen := h.cells[place]
		for other, text := range h.cells {
			if other != place && (key(text) == key(chosen) || key(chosen) != bareKey(chosen) && bareKey(text) == bareKey(chosen) && place < other) {
				panic(r.source.Errorf(r.span(other), "two columns are called %s", bareKey(chosen)).Fix("rename one of them"))
			}
		}
	}
}

var summary = regexp.MustCompile(`(?i)^(grand total|totals?|sum|summe|average|mean):?$`)

func (h *header) checkShape(r *reader, row []string) {
	for i, text := range row {
		if i >= len(h.cells) && text != "" {
			panic(r.source.Errorf(r.span(i), "this row has more cells than the header").Fix("with decimal commas, separate the cells by ; or put them in quotes"))
		}
	}
	if first := row[0]; len(first) >= 3 && first[0] > '9' && summary.MatchString(first) {
		panic(r.source.Errorf(r.span(0), "this row is a summary, not a slot").Fix("delete it"))
	}
}
