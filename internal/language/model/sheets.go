package model

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"driftscope/internal/language/sheet"
	"driftscope/internal/language/syntax"
)

// sheetFile is a CSV file that a problem names, and the columns last read from it.
type sheetFile struct {
	source  *syntax.Source // dropped after the first reading, unless an index picks the columns
	indexed bool

	mu      sync.Mutex
	names   []string
	columns [][]float64
}

// readSheets fetches every CSV file. It panics with a *syntax.Error.
func (p *Problem) readSheets(read func(string) ([]byte, error)) {
	p.sheets = map[*syntax.Sheet]*sheetFile{}
	for _, param := range p.file.Params {
		if param.Sheet != nil {
			p.sheets[param.Sheet] = &sheetFile{source: p.readSheet(param.Sheet.Path, "sheet", read)}
		}
	}
	hasSubscripts := func(name syntax.Member) bool { return name.Subscripts != nil }
	for _, r := range p.file.Randoms {
		if r.Sheet != nil {
			indexed := r.If != nil || slices.ContainsFunc(r.Names, hasSubscripts)
			p.sheets[r.Sheet] = &sheetFile{source: p.readSheet(r.Sheet.Path, "trace", read), indexed: indexed}
		}
	}
}

func (p *Problem) readSheet(path syntax.Name, what string, read func(string) ([]byte, error)) *syntax.Source {
	raw, err := read(path.Text)
	if err != nil {
		panic(p.file.Errorf(path.At, "cannot read the %s %s: %v", what, path.Text, err).Fix("the path is relative to this file"))
	}
	if len(raw) > maxTraceBytes {
		panic(p.file.Errorf(path.At, "the %s %s is larger than the limit of 256 MiB", what, path.Text))
	}
	source, err := syntax.Decode(path.Text, raw)
	if err != nil {
		panic(p.file.Errorf(path.At, "the %s %s is not a text file", what, path.Text).Fix("save the sheet as CSV"))
	}
	return source
}

var decimalMarks = map[string]sheet.Mark{"comma": sheet.Comma, "point": sheet.Point}

// unbracketed spells load[1] as load1.
var unbracketed = strings.NewReplacer("[", "", ",", "", "]", "")

// columns returns the named columns of a sheet. The caller must not change them.
func (b *builder) columns(declared *syntax.Sheet, wanted []syntax.Name) [][]float64 {
	var names, plain []string
	for _, name := range wanted {
		names = append(names, name.Text)
		plain = append(plain, unbracketed.Replace(name.Text))
	}
	file := b.sheets[declared]
	file.mu.Lock()
	defer file.mu.Unlock()
	if slices.Equal(names, file.names) {
		return file.columns
	}
	request := sheet.Request{Names: names, MaxRows: MaxTraceRows, Decimal: decimalMarks[declared.Decimal]}
	columns, err := sheet.Columns(b.ctx, file.source, request)
	missing, isMissing := errors.AsType[*sheet.MissingColumn](err)
	if isMissing && missing.Index == 0 && !slices.Equal(names, plain) {
		request.Names = plain
		columns, err = sheet.Columns(b.ctx, file.source, request)
		missing, isMissing = errors.AsType[*sheet.MissingColumn](err)
	}
	if isMissing {
		name := wanted[missing.Index]
		panic(b.Errorf(name.At, "%s has no column called %s", declared.Path.Text, name.Text).Suggest(name.Text, missing.Header))
	}
	b.must(err)
	file.names = names
	file.columns = columns
	if !file.indexed {
		file.source = nil
	}
	return columns
}
