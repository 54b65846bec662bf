package tui

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/tui/internal/page"
)

// mathematics is a problem's objective and rows, as the header writes them.
type mathematics struct {
	verb      string
	objective string
	rows      []string
}

func mathematicsOf(program *model.Program, written []model.Statement) mathematics {
	var terms, queues, rows []string
	for _, statement := range written {
		switch statement.Kind {
		case model.ObjectiveStatement:
			terms = append(terms, statement.Math)
		case model.ConstraintStatement:
			rows = append(rows, statement.Math)
		case model.AlwaysStatement:
			rows = append(rows, "always "+statement.Math)
		case model.QueueStatement:
			queues = append(queues, statement.Name+" stable")
		case model.StoreStatement:
			walls, _, _ := strings.Cut(statement.Math, "]")
			rows = append(rows, statement.Name+" "+walls+"]")
		}
	}
	objective := withSigmas(strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- "))
	switch {
	case program.NoObjective && queues != nil:
		return mathematics{"keep", strings.Join(queues, ", "), rows}
	case program.NoObjective:
		return mathematics{"find", "any averages", rows}
	case program.Maximize:
		return mathematics{"maximize", objective, append(queues, rows...)}
	}
	return mathematics{"minimize", objective, append(queues, rows...)}
}

// plainSum matches a sum of one product, which needs no brackets after a Σ, unless
// something binds it more tightly.
var plainSum = regexp.MustCompile(`\bsum\(((?:[^()+\[-]|\[[^\]]*\]|\([^()]*\))+?) for (\w+)(?:, (\w+))?\)($|[ ),])`)

// withSigmas writes sum(p[i] for i) as Σ_i p[i].
func withSigmas(text string) string {
	if !strings.Contains(text, "sum(") {
		return text
	}
	return plainSum.ReplaceAllString(text, "Σ_$2$3 $1$4")
}

// lines sets the problem in one line if it fits, and else in two. Where rows are
// scarce, one line serves if it holds the objective and some constraint.
func (m mathematics) lines(on chart.Canvas, hasRoom bool) page.Page {
	goal := page.Line{page.Dim(m.verb), page.Strong(format.Shorten(on.Spell(m.objective), on.Width-len(m.verb)-1))}
	if len(m.rows) == 0 {
		return page.Page{goal}
	}
	for _, lead := range []string{"subject to", "s.t."} {
		if one, shown := m.withRows(on, goal, lead); shown == len(m.rows) {
			return page.Page{one}
		}
	}
	one, shown := m.withRows(on, goal, "s.t.")
	if !hasRoom && shown > 0 || on.Height < 20 {
		return page.Page{one}
	}
	second, _ := m.withRows(on, nil, "subject to")
	return page.Page{goal, second}
}

// withRows adds to a line as many whole rows as fit, and counts the rest. If none
// does, the first is left to be cut.
func (m mathematics) withRows(on chart.Canvas, line page.Line, lead string) (_ page.Line, shown int) {
	label := page.Dim(lead)
	if line != nil {
		label = label.At(line.Width(on) + 2)
	}
	line = append(slices.Clip(line), label)
	best := append(slices.Clip(line), page.Plain(withSigmas(m.rows[0])))
	var texts []string
	for _, row := range m.rows {
		texts = append(texts, withSigmas(row))
		longer := append(slices.Clip(line), page.Plain(strings.Join(texts, ", ")))
		if longer.Width(on) > on.Width {
			break
		}
		if len(texts) < len(m.rows) {
			longer = append(longer, page.Dim(fmt.Sprintf("and %d more", len(m.rows)-len(texts))))
		}
		if longer.Width(on) <= on.Width {
			best = longer
			shown = len(texts)
		}
	}
	return best, shown
}
