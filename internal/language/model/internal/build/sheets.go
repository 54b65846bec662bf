package build

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"driftscope/internal/language/model/internal/limit"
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

// Sheets holds the CSV files that a problem names.
type Sheets map[*syntax.Sheet]*sheetFile

// ReadSheets fetches them. It panics with a *syntax.Error.
func ReadSheets(file *syntax.File, read func(string) ([]byte, error)) Sheets {
	sheets := Sheets{}
	for _, param := range file.Params {
		if param.Sheet != nil {
			sheets[param.Sheet] = &sheetFile{source: readSheet(file, param.Sheet.Path, "sheet", read)}
		}
	}
	hasSubscripts := func(name syntax.Member) bool { return name.Subscripts != nil }
	for _, r := range file.Randoms {
		if r.Sheet != nil {
			indexed := r.If != nil || slices.ContainsFunc(r.Names, hasSubscripts)
			sheets[r.Sheet] = &sheetFile{source: readSheet(file, r.Sheet.Path, "trace", read), indexed: indexed}
		}
	}
	return sheets
}

// Fixed returns the columns that every build reads from a sheet, or nil if an index picks them.
func (s Sheets) Fixed(declared *syntax.Sheet) [][]float64 {
	file := s[declared]
	if file.indexed {
		return nil
	}
	return file.columns
}

func readSheet(file *syntax.File, path syntax.Name, what string, read func(string) ([]byte, error)) *syntax.Source {
	raw, err := read(path.Text)
	if err != nil {
		panic(file.Errorf(path.At, "cannot read the %s %s: %v", what, path.Text, err).Fix("the path is relative to this file"))
	}
	if len(raw) > limit.SheetBytes {
		panic(file.Errorf(path.At, "the %s %s is larger than the limit of 256 MiB", what, path.Text))
	}
	source, err := syntax.Decode(path.Text, raw)
	if err != nil {
		panic(file.Errorf(path.At, "the %s %s is not a text file", what, path.Text).Fix("save the sheet as CSV"))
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
	request := sheet.Request{Names: names, MaxRows: limit.SheetRows, Decimal: decimalMarks[declared.Decimal]}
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
	syntax.Abort(err)
	file.names = names
	file.columns = columns
	if !file.indexed {
		file.source = nil
	}
	return columns
}
