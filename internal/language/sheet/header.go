package sheet

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"driftscope/internal/language/syntax"
)

// maxRowsAbove is how far down a header is looked for.
const maxRowsAbove = 50

type header struct {
	separator rune
	row       int // among the rows that are not blank
	cells     []string
	places    []int // of the wanted names; −1 where missing
	found     int
	twin      *twin
}

// twin is a second column that a wanted name could mean.
type twin struct {
	name  string
	place int
}

// findHeader tries each separator. Spaces come last, for a title has them too.
func findHeader(source *syntax.Source, wanted []string) header {
	var names []string
	for _, name := range wanted {
		names = append(names, key(name))
	}
	best := header{places: slices.Repeat([]int{-1}, len(names))}
	for _, separator := range ";\t,|" {
		best = best.improved(newReader(source, separator), names)
	}
	if best.found == len(names) {
		return best
	}
	spaced := header{}.improved(newReader(source, ' '), names)
	if spaced.found == len(names) && spaced.headsNumbers(source) {
		return spaced
	}
	return best
}

// improved returns the best of h and the rows above the first numbers.
func (h header) improved(r *reader, names []string) header {
	for i := range maxRowsAbove {
		row := r.next()
		if row == nil {
			break
		}
		candidate := header{separator: r.Comma, row: i, cells: slices.Clone(row)}
		candidate.locate(names)
		if slices.ContainsFunc(row, isNumeral) && candidate.found < len(names) && h.found == len(names) {
			break
		}
		if candidate.beats(h) {
			h = candidate
		}
	}
	return h
}

// beats prefers the most wanted names, then the most cells; a later row beats a title.
func (h header) beats(other header) bool {
	if h.found != other.found {
		return h.found > other.found
	}
	if h.separator == ' ' { // every word of a title is a cell
		return h.found > 0
	}
	wider := len(h.keys()) - len(other.keys())
	return wider > 0 || wider == 0 && h.found > 0 && h.separator == other.separator
}

// below returns a reader that has just read the header.
func (h header) below(source *syntax.Source) *reader {
	r := newReader(source, h.separator)
	for range h.row + 1 {
		r.next()
	}
	return r
}

func (h header) headsNumbers(source *syntax.Source) bool {
	r := h.below(source)
	row := r.next()
	if h.isUnits(row) {
		row = r.next()
	}
	return h.holdsNumbers(row)
}

// holdsNumbers reports whether a row has a number in every wanted place.
func (h header) holdsNumbers(row []string) bool {
	return !slices.ContainsFunc(h.places, func(place int) bool { return !isNumeral(cellAt(row, place)) })
}

func cellAt(row []string, place int) string {
	if place >= len(row) {
		return ""
	}
	return row[place]
}

// refuseHeadless stops at a file whose very first row already holds numbers.
func refuseHeadless(source *syntax.Source, names []string) {
	first, _, _ := strings.Cut(strings.TrimSpace(source.Text), "\n")
	if first == "" {
		panic(source.Errorf(syntax.Span{}, "the trace is empty"))
	}
	cells := strings.FieldsFunc(first, func(r rune) bool { return strings.ContainsRune(";\t,|\"", r) })
	isWord := func(text string) bool { return !isNumeral(text) }
	if slices.ContainsFunc(cells, isNumeral) || !slices.ContainsFunc(strings.Fields(first), isWord) {
		panic(source.Errorf(syntax.Span{}, "the trace has no header with a column called %s: its first row holds numbers", strings.Join(names, " or ")).
			Fix("add a row above it that names the columns"))
	}
}

var unitInName = regexp.MustCompile(`\s*[(\[].*[)\]]$`)

// key spells a header cell as a name: "Spot Price" is spot_price.
func key(text string) string {
	isBreak := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(text)), isBreak), "_")
}

func bareKey(text string) string { return key(unitInName.ReplaceAllString(text, "")) }

func (h header) keys() (keys []string) {
	for _, text := range h.cells {
		k := bareKey(text)
		if k != "" && !unicode.IsDigit(rune(k[0])) {
			keys = append(keys, k)
		}
	}
	return keys
}

// locate finds each name among the cells: as it stands, or else with a unit after it.
func (h *header) locate(keys []string) {
	whole := placesByKey(h.cells, key)
	bare := placesByKey(h.cells, bareKey)
	for _, name := range keys {
		places := whole[name]
		if places == nil {
			places = bare[name]
		}
		if places == nil {
			h.places = append(h.places, -1)
			continue
		}
		h.places = append(h.places, places[0])
		h.found++
		if len(places) > 1 && h.twin == nil {
			h.twin = &twin{name, places[1]}
		}
	}
}

func placesByKey(cells []string, keyOf func(string) string) map[string][]int {
	places := map[string][]int{}
	for place, text := range cells {
		k := keyOf(text)
		places[k] = append(places[k], place)
	}
	return places
}

func (h header) refuseTwins(r *reader) {
	if h.twin != nil {
		panic(r.source.Errorf(r.span(h.twin.place), "two columns are called %s", h.twin.name).Fix("rename one of them"))
	}
}
