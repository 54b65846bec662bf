// Package sheet reads columns of numbers from CSV as spreadsheets save it.
package sheet

import (
	"context"
	"slices"

	"driftscope/internal/language/format"
	"driftscope/internal/language/syntax"
)

// Request says what to read.
type Request struct {
	Names   []string // of the columns
	MaxRows int
	Decimal Mark // if the user has said which it is
}

// MissingColumn reports that no header holds one of the wanted names.
type MissingColumn struct {
	Index  int      // of the name
	Header []string // the names that the likeliest header offers
}

func (*MissingColumn) Error() string { return "a column is missing" }

// Columns returns the wanted columns. An error is a *MissingColumn, a
// *syntax.Error or that of ctx.
func Columns(ctx context.Context, source *syntax.Source, request Request) (_ [][]float64, err error) {
	defer syntax.Catch(&err)
	t := table{source: source, request: request, header: findHeader(source, request.Names)}
	missing := slices.Index(t.header.places, -1)
	if missing >= 0 {
		if t.header.found == 0 {
			refuseHeadless(source, request.Names)
		}
		return nil, &MissingColumn{missing, t.header.keys()}
	}
	if err := t.readRows(ctx); err != nil {
		return nil, err
	}
	var values [][]float64
	for _, column := range t.columns {
		numbers, err := t.numbers(ctx, column)
		if err != nil {
			return nil, err
		}
		values = append(values, numbers)
	}
	t.refuseUnnamedTotal(values)
	return values, nil
}

// table is a sheet being read. Its methods panic with a *syntax.Error.
type table struct {
	source  *syntax.Source
	request Request
	header  header
	columns [][]cell  // the wanted ones
	labels  [2]string // the first cells of the last two rows
	marks   *evidence // of the whole file, once a column has needed it
}

type cell struct {
	text string
	at   syntax.Span
}

func (t *table) readRows(ctx context.Context) error {
	r := t.header.below(t.source)
	t.header.refuseTwins(r)
	t.columns = make([][]cell, len(t.request.Names))
	row := r.next()
	if t.header.isUnits(row) {
		row = r.next()
	}
	for row != nil && !t.header.isNote(row) {
		if err := ctx.Err(); err != nil {
			return err
		}
		t.header.refuseOddRow(r)
		t.add(r)
		row = r.next()
	}
	if row != nil {
		t.header.refuseRowsBelowNote(r)
	}
	if len(t.columns[0]) == 0 {
		panic(t.source.Errorf(syntax.Span{}, "the trace has no rows below its header"))
	}
	return nil
}

func (t *table) add(r *reader) {
	if len(t.columns[0]) == t.request.MaxRows {
		panic(t.source.Errorf(r.span(0), "the trace has more than the limit of %s", format.Of(t.request.MaxRows, "row")))
	}
	for c, place := range t.header.places {
		if cellAt(r.row, place) == "" {
			at := r.span(min(place, len(r.row)-1))
			panic(t.source.Errorf(at, "the cell of column %s is empty", t.request.Names[c]).Fix("fill it in, or delete the row"))
		}
		t.columns[c] = append(t.columns[c], cell{r.row[place], r.span(place)})
	}
	t.labels = [2]string{t.labels[1], r.row[0]}
}
