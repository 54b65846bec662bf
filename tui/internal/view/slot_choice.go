package view

import (
	"cmp"
	"fmt"
	"slices"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
	"driftscope/tui/internal/page"
)

const (
	mostOptions    = 8 // of a long list, only the best are shown
	mostOfAFamily  = 3 // of many choices alike, only those that matter most
	mostInOneTuple = 4 // more variables are told by those that are not 0
)

// choiceWriter turns a slot's choices into lines.
type choiceWriter struct {
	on      chart.Canvas
	form    *method.Form
	isAlone bool // one choice is the whole slot
	hasCost bool // V·f is part of the score
}

func drawChoices(s *Scene, on chart.Canvas) {
	w, form := s.Working, s.Timeline.Setup.Form
	writer := choiceWriter{form: form, isAlone: len(w.Choices) == 1, hasCost: w.V > 0 && !form.Program.NoObjective}
	if writer.hasCost {
		writer.on = page.Box(on, "2 Choose the least V·f + Σ Q·g")
		page.Footnote(on, page.Line{page.Dim("V·f: penalty  Σ Q·g: drift")})
	} else {
		writer.on = page.Box(on, "2 Choose the least Σ Q·g")
	}
	s.Scroll = writer.all(w, s.Scroll+on.Height).Draw(writer.on, s.Scroll)
}

// all explains the choices, the weightiest first, until it has enough lines.
func (cw *choiceWriter) all(w *method.Working, enough int) (lines page.Page) {
	seen := map[string]int{}
	var skipped []string
	for _, i := range w.Order {
		c := &w.Choices[i]
		family, _ := model.SplitName(cw.form.Slot.Vars[c.Vars[0]].Name)
		seen[family]++
		switch {
		case len(lines) > enough:
			return lines
		case seen[family] <= mostOfAFamily:
			lines = append(lines, cw.one(c)...)
		case !slices.Contains(skipped, family):
			skipped = append(skipped, family)
		}
	}
	for _, family := range skipped {
		text := fmt.Sprintf("%d more of %s are chosen alike.", seen[family]-mostOfAFamily, family)
		lines = append(lines, page.Paragraph(cw.on, text, chart.Dim)...)
	}
	return append(lines, cw.total(w)...)
}

// total adds up the parts of a slot's score, if it has several.
func (cw *choiceWriter) total(w *method.Working) page.Page {
	if len(w.Choices) < 2 {
		return nil
	}
	rows := []page.Line{page.Row(chart.Dim, cw.sumHeadings("")...)}
	if w.Fixed != (method.Sum{}) {
		rows = append(rows, page.Row(chart.Plain, cw.sumCells("constants", w.Fixed)...))
	}
	rows = append(rows, page.Row(chart.Strong, cw.sumCells("whole slot", w.Score)...))
	return append(page.Page{nil}, page.Table(cw.on, rows, 1)...)
}

func (cw *choiceWriter) sumHeadings(first string) []string {
	if !cw.hasCost {
		return []string{first, "Σ Q·g"}
	}
	return []string{first, "V·f", "Σ Q·g", "score"}
}

func (cw *choiceWriter) sumCells(first string, sum method.Sum) []string {
	if !cw.hasCost {
		return []string{first, precise(sum.Score)}
	}
	return []string{first, precise(sum.Cost), precise(sum.Pressure), precise(sum.Score)}
}

func (cw *choiceWriter) names(c *method.Choice) (names []string) {
	for _, v := range c.Vars {
		names = append(names, cw.form.Slot.Vars[v].Name)
	}
	return names
}

func (cw *choiceWriter) one(c *method.Choice) page.Page {
	switch {
	case c.Options != nil && c.Spread == 0 && !cw.isAlone:
		return cw.chosen(c, "all options score "+number(c.Score))
	case c.Options != nil && len(c.Vars) == 1 && !cw.isAlone && cw.across(c).Width(cw.on) <= cw.on.Width:
		return cw.across(c)
	case c.Options != nil:
		return cw.options(c)
	case c.RunnerUp != nil:
		return cw.contest(c)
	case c.Shape != nil:
		return append(cw.chosen(c, "scores "+formula(c.Shape, cw.names(c)[0])), cw.slope(c)...)
	}
	return append(cw.chosen(c, ""), cw.terms(c)...)
}

// chosen states a choice, and beside or under it why.
func (cw *choiceWriter) chosen(c *method.Choice, why string) page.Page {
	what := listed(describeValues(cw.names(c), c.X), 6) + " ◀"
	line := page.Line{page.In(chart.Orange, what), page.Dim(why)}
	if line.Width(cw.on) <= cw.on.Width {
		return page.Page{line}
	}
	lines := page.Paragraph(cw.on, what, chart.Orange)
	if why == "" {
		return lines
	}
	return append(lines, page.Hanging(cw.on, page.Span{}, page.Dim(why).At(2))...)
}

// across sets one variable's options side by side, where others need the rows.
func (cw *choiceWriter) across(c *method.Choice) page.Page {
	values := page.Row(chart.Plain, cw.names(c)[0]+" =")
	scores := page.Row(chart.Dim, "  scores")
	for i, option := range c.Options[:min(len(c.Options), cw.on.Width)] {
		if i == c.Chosen {
			values = append(values, page.In(chart.Orange, "▸"+number(option.X[0])))
			scores = append(scores, page.In(chart.Orange, number(option.Score)))
		} else {
			values = append(values, page.Plain(number(option.X[0])))
			scores = append(scores, page.Dim(number(option.Score)))
		}
	}
	return page.Table(cw.on, []page.Line{values, scores}, 1)
}

// options lists the options in their own order; of a long list, only the best.
// Where there is room, it shows the g that each would give each queue.
func (cw *choiceWriter) options(c *method.Choice) page.Page {
	table := cw.optionTable(c, true)
	if table.Width(cw.on) > cw.on.Width {
		table = cw.optionTable(c, false)
	}
	if len(c.Options) > mostOptions {
		table = append(table, page.Line{page.Dim(fmt.Sprintf("the best %d of %s", mostOptions, format.Of(len(c.Options), "option")))})
	}
	return table
}

func (cw *choiceWriter) optionTable(c *method.Choice, withEachG bool) page.Page {
	names := cw.names(c)
	heading := "option"
	if len(names) <= mostInOneTuple {
		heading = format.Group(names)
	}
	var eachG []int // places among the terms
	headings := cw.sumHeadings(heading)
	for i, term := range c.Terms {
		if withEachG && term.Row > 0 {
			eachG = append(eachG, i)
			headings = slices.Insert(headings, len(eachG), "g "+cw.form.Queues()[term.Row-1].Name)
		}
	}
	rows := []page.Line{page.Row(chart.Dim, headings...)}
	for _, i := range bestOptions(c) {
		option := c.Options[i]
		cells := cw.sumCells(format.Shorten(optionName(names, option.X), max(cw.on.Width-26, 10)), option.Sum)
		for column, term := range eachG {
			cells = slices.Insert(cells, 1+column, number(option.Values[term]))
		}
		if i == c.Chosen {
			rows = append(rows, page.Row(chart.Orange, append(cells, "◀")...))
		} else {
			rows = append(rows, page.Row(chart.Plain, cells...))
		}
	}
	return page.Table(cw.on, rows, 1)
}

// bestOptions returns the places of the options to show. The chosen one is among them.
func bestOptions(c *method.Choice) []int {
	if len(c.Options) <= mostOptions {
		return placesUpTo(len(c.Options))
	}
	best := []int{c.Chosen}
	for i, option := range c.Options {
		if i == c.Chosen || len(best) == mostOptions && option.Score >= c.Options[best[mostOptions-1]].Score {
			continue
		}
		best = append(best, i)
		slices.SortStableFunc(best[1:], func(a, b int) int { return cmp.Compare(c.Options[a].Score, c.Options[b].Score) })
		best = best[:min(len(best), mostOptions)]
	}
	return best
}
