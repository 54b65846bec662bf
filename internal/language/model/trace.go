package model

import (
	"errors"

	"driftscope/internal/language/sheet"
	"driftscope/internal/language/syntax"
)

const maxTraceBytes = 256 << 20

func (p *Problem) readTrace(r syntax.Random, read func(string) ([]byte, error)) [][]float64 {
	raw, err := read(r.Path.Text)
	if err != nil {
		panic(p.file.Errorf(r.Path.At, "cannot read the trace %s: %v", r.Path.Text, err).Fix("the path is relative to this file"))
	}
	if len(raw) > maxTraceBytes {
		panic(p.file.Errorf(r.Path.At, "the trace %s is larger than the limit of 256 MiB", r.Path.Text))
	}
	source, err := syntax.Decode(r.Path.Text, raw)
	if err != nil {
		panic(p.file.Errorf(r.Path.At, "the trace %s is not a text file", r.Path.Text).Fix("save the sheet as CSV"))
	}
	var names []string
	for _, name := range r.Names {
		names = append(names, name.Text)
	}
	columns, err := sheet.Read(source, names, MaxTraceRows)
	if missing, ok := errors.AsType[*sheet.MissingColumn](err); ok {
		name := r.Names[missing.Index]
		panic(p.file.Errorf(name.At, "the trace %s has no column called %s", r.Path.Text, name.Text).Suggest(name.Text, missing.Header))
	}
	if err != nil {
		panic(err)
	}
	return columns
}
