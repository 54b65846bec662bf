package model

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// edit replaces a span of the source.
type edit struct {
	at   syntax.Span
	text string
}

// Text returns the source as it must read to work from a file in dir.
func (p *Problem) Text(dir string) string { return p.edited(p.traceEdits(dir)) }

// Save returns a file for dir that replays the given settings and events.
func (p *Problem) Save(dir string, settings setting.Settings, events []Event) string {
	edits := p.traceEdits(dir)
	for _, command := range p.file.Commands {
		at, text := command.At, p.file.Text
		if (at.Start == 0 || text[at.Start-1] == '\n') && strings.HasPrefix(text[at.End:], "\n") {
			at.End++
		}
		edits = append(edits, edit{at: at})
	}
	lines := []string{strings.TrimRight(p.edited(edits), " \t\n"), ""}
	for _, name := range setting.Names() {
		lines = append(lines, "set "+name+" = "+settings.Text(name))
	}
	for _, param := range p.file.Params {
		if change, isSet := settings.Params[param.Name.Text]; isSet {
			lines = append(lines, "set "+change.String())
		}
	}
	for _, queue := range slices.Sorted(maps.Keys(settings.Weights)) { // a family before its members
		lines = append(lines, "set "+settings.Weights[queue].String())
	}
	lines = append(lines, "")
	for _, e := range events {
		lines = append(lines, e.String())
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n") + "\n"
}

// traceEdits keep traces within reach: a file on disk by its path from dir, a
// preset's by writing out its rows.
func (p *Problem) traceEdits(dir string) (edits []edit) {
	for i, r := range p.file.Randoms {
		if r.Path != nil && p.Path == "" {
			edits = append(edits, edit{r.Path.At, inline(p.traces[i])})
		} else if r.Path != nil && !filepath.IsAbs(r.Path.Text) {
			found, _ := findTrace(p.Path, r.Path.Text)
			edits = append(edits, edit{r.Path.At, `"` + pathFrom(dir, found) + `"`})
		}
	}
	return edits
}

func inline(columns [][]float64) string {
	var rows []string
	for row := range columns[0] {
		var values []string
		for _, column := range columns {
			values = append(values, setting.Exact(column[row]))
		}
		if text := strings.Join(values, ", "); len(columns) > 1 {
			rows = append(rows, "("+text+")")
		} else {
			rows = append(rows, text)
		}
	}
	var lines []string
	for line := range slices.Chunk(rows, 6) {
		lines = append(lines, "  "+strings.Join(line, ", "))
	}
	return "{\n" + strings.Join(lines, ",\n") + "\n}"
}

func (p *Problem) edited(edits []edit) string {
	slices.SortFunc(edits, func(a, b edit) int { return a.at.Start - b.at.Start })
	var out strings.Builder
	done := 0
	for _, e := range edits {
		out.WriteString(p.file.Text[done:e.at.Start] + e.text)
		done = e.at.End
	}
	return out.String() + p.file.Text[done:]
}
