package view

import (
	"cmp"
	"slices"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/solve/method"
	"driftscope/tui/internal/page"
)

// optionName writes a few values as a tuple, and many by those that are not 0.
func optionName(names []string, x []float64) string {
	if len(x) <= mostInOneTuple {
		return format.Tuple(x, 4)
	}
	return cmp.Or(listed(switchedOn(names, x, nil), 8), "all 0")
}

// switchedOn names the variables that are not 0 in x, but for those that are the
// same in another choice.
func switchedOn(names []string, x, other []float64) (phrases []string) {
	for i, value := range x {
		switch {
		case value == 0 || other != nil && other[i] == value:
		case value == 1:
			phrases = append(phrases, names[i])
		default:
			phrases = append(phrases, names[i]+" = "+number(value))
		}
	}
	return phrases
}

// contest explains a selection or a matching by its winner and the runner-up.
func (cw *choiceWriter) contest(c *method.Choice) page.Page {
	names := cw.names(c)
	lines := page.Table(cw.on, []page.Line{
		page.Row(chart.Dim, cw.sumHeadings("")...),
		page.Row(chart.Orange, append(cw.sumCells("winner", c.Sum), "◀")...),
		page.Row(chart.Plain, cw.sumCells("runner-up", c.RunnerUp.Sum)...),
	}, 1)
	winner := "The winner takes " + cmp.Or(listed(switchedOn(names, c.X, nil), 8), "none") + "."
	lines = append(lines, page.Paragraph(cw.on, winner, chart.Orange)...)
	lines = append(lines, page.Paragraph(cw.on, runnerUpWords(names, c), chart.Plain)...)
	return append(lines, cw.candidates(names, c)...)
}

// candidates lists the switches that lower the score most, each by itself.
func (cw *choiceWriter) candidates(names []string, c *method.Choice) page.Page {
	if c.Margins == nil {
		return nil
	}
	order := placesUpTo(len(c.Margins))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.Margins[a], c.Margins[b]) })
	rows := []page.Line{page.Row(chart.Dim, "best candidates", "each adds")}
	for _, i := range order[:min(len(order), mostOptions)] {
		if c.X[i] != 0 {
			rows = append(rows, page.Row(chart.Orange, names[i], number(c.Margins[i]), "◀"))
		} else {
			rows = append(rows, page.Row(chart.Plain, names[i], number(c.Margins[i])))
		}
	}
	return page.Table(cw.on, rows, 1)
}

func runnerUpWords(names []string, c *method.Choice) string {
	gained := listed(switchedOn(names, c.RunnerUp.X, c.X), 4)
	lost := listed(switchedOn(names, c.X, c.RunnerUp.X), 4)
	switch {
	case gained == "":
		return "The runner-up leaves out " + lost + "."
	case lost == "":
		return "The runner-up also takes " + gained + "."
	}
	return "The runner-up takes " + gained + " in place of " + lost + "."
}
