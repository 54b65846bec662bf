package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/solve/method"
	"driftscope/tui/internal/page"
)

// maxOptionsShown is how many of a long list's options the slot view shows.
const maxOptionsShown = 8

func slot() View {
	return View{
		Name:         "slot",
		About:        "one slot worked by hand: the state, each option's score, and each queue's update",
		Hint:         "n one slot  ↑↓ scroll  +/- V  o objective",
		NeedsWorking: true,
		Panels:       slotPanels,
		Arrange:      func(_ *Scene, body chart.Canvas) Places { return halves(body, "choice", "update") },
		Sentence:     slotSentence,
	}
}

func slotPanels(s *Scene) []Panel {
	t := s.Timeline
	switch {
	case t.Setup.Layout.Policy != nil:
		return []Panel{remark("choice", "One slot", "The marginal scheme has no queues and no scores: each node moves part of the way to its best reply.")}
	case s.Working == nil && t.Cursor > 0 && t.Cursor < t.Start:
		return []Panel{remark("choice", "One slot", "That slot is in an earlier segment. Enter rewinds to it.")}
	case s.Working == nil:
		return []Panel{remark("choice", "One slot", "")}
	}
	return []Panel{
		{Name: "choice", Draw: func(on chart.Canvas) { drawChoices(s, on) }},
		{Name: "update", Draw: func(on chart.Canvas) { drawUpdates(s, on) }},
	}
}

// tabulated aligns a table, with one row marked unless marked is 0.
func tabulated(on chart.Canvas, table format.Table, marked int) page.Page {
	rows := []page.Line{page.Row(chart.Dim, table[0]...)}
	for i, cells := range table[1:] {
		if i+1 == marked {
			rows = append(rows, page.Row(chart.Orange, append(cells, "◀")...))
		} else {
			rows = append(rows, page.Row(chart.Plain, cells...))
		}
	}
	return page.Table(on, rows, 1)
}

func number(v float64) string { return format.Number(v, 4) }

func drawChoices(s *Scene, on chart.Canvas) {
	w, form := s.Working, s.Timeline.Setup.Form
	var drawn []string
	for i, input := range form.Program.Inputs {
		drawn = append(drawn, input.Name+" = "+number(w.Inputs[i]))
	}
	lines := page.Page{{page.Strong("1 See the state of slot " + format.Count(w.Slot))}}
	lines = append(lines, page.Paragraph(on, cmp.Or(strings.Join(drawn, ", "), "Nothing is random here."), chart.Plain)...)
	lines = append(lines, nil, page.Line{page.Strong("2 Choose the least V·f + Σ Q·g")})
	for i := 0; i < len(w.Choices) && len(lines) <= s.Scroll+on.Height; i++ {
		lines = explainChoice(on, lines, form, &w.Choices[i])
	}
	// Both panels scroll together, each as far as it goes.
	scroll := lines.Draw(on, s.Scroll)
	if s.Scroll > len(w.Updates)+2-on.Height {
		s.Scroll = max(scroll, len(w.Updates)+2-on.Height)
	}
}

func explainChoice(on chart.Canvas, lines page.Page, form *method.Form, c *method.Choice) page.Page {
	var names []string
	for _, v := range c.Vars[:min(len(c.Vars), 6)] {
		names = append(names, form.Slot.Vars[v].Name)
	}
	if len(names) < len(c.Vars) {
		names = append(names, "…")
	}
	name, chosen := format.Group(names), format.Tuple(c.X[:min(len(c.X), 6)], 4)
	switch r := form.Slot.Vars[c.Vars[0]].Range; {
	case c.Options != nil:
		table, winner := optionTable(name, c)
		return append(lines, tabulated(on, table, winner)...)
	case c.Shape != nil:
		lines = append(lines, page.Paragraph(on, fmt.Sprintf("%s on [%s, %s]: %s", name, number(r.Lo), number(r.Hi), formula(c, name)), chart.Dim)...)
	default:
		lines = append(lines, page.Paragraph(on, name+" = "+chosen+" ◀", chart.Orange)...)
		return append(lines, tabulated(on, termTable(form, c), 0)...)
	}
	return append(lines, page.Paragraph(on, name+" = "+chosen+" ◀", chart.Orange)...)
}

// optionTable lists the options in their own order; of a long list, only the best.
func optionTable(name string, c *method.Choice) (table format.Table, winner int) {
	score := func(o method.Option) float64 { return o.Cost + o.Pressure }
	options := c.Options
	if len(options) > maxOptionsShown {
		options = slices.Clone(options)
		slices.SortStableFunc(options, func(a, b method.Option) int { return cmp.Compare(score(a), score(b)) })
		options, name = options[:maxOptionsShown], fmt.Sprintf("%s, best of %d", name, len(options))
	}
	table = format.Table{{name, "V·f", "Σ Q·g", "score"}}
	for _, o := range options {
		if winner == 0 && slices.Equal(o.X, c.X) {
			winner = len(table)
		}
		table = append(table, []string{format.Tuple(o.X, 4), number(o.Cost), number(o.Pressure), number(score(o))})
	}
	return table, winner
}

// termTable adds up the score of a choice that was found by a search.
func termTable(form *method.Form, c *method.Choice) format.Table {
	table, score := format.Table{{"scores least:", "weight", "× value", "="}}, 0.0
	for i, term := range c.Terms {
		name := "V·f"
		if term.Row > 0 {
			name = format.Shorten(form.Queues()[term.Row-1].Name, 13)
		}
		if score += term.Weight * term.Value; i < maxOptionsShown {
			table = append(table, []string{name, number(term.Weight), number(term.Value), number(term.Weight * term.Value)})
		}
	}
	return append(table, []string{"in all", "", "", number(score)})
}

func formula(c *method.Choice, x string) string {
	text := number(c.Shape.Linear) + "·" + x
	switch s := c.Shape; {
	case s.Square != 0:
		text += " + " + number(s.Square) + "·" + x + "²"
	case s.Worth != 0 && s.Shift == 0:
		text += " − " + number(s.Worth) + "·log(" + x + ")"
	case s.Worth != 0:
		text += " − " + number(s.Worth) + "·log(" + x + " + " + number(s.Shift) + ")"
	}
	return text
}

func drawUpdates(s *Scene, on chart.Canvas) {
	w, rows := s.Working, s.Timeline.Setup.Form.Queues()
	on.Fit(0, 0, "3 Update each queue", chart.Strong)
	if len(rows) == 0 {
		on.Paragraph(1, "There is none.", chart.Dim)
		return
	}
	table, floored := format.Table{{"queue", "Q", "+ g", "→ new Q"}}, false
	first := max(min(s.Scroll, len(rows)+2-on.Height), 0)
	for k := first; k < min(len(rows), first+on.Height-2); k++ {
		u := w.Updates[k]
		arrival := format.Number(u.Arrival, 3)
		if u.Arrival != 0 && math.Abs(u.Arrival) < 1e-12*math.Abs(u.Before) {
			arrival = "≈0"
		}
		floored = floored || !rows[k].Equality && u.Before+u.Arrival < 0
		table = append(table, []string{format.Shorten(rows[k].Name, max(on.Width-27, 6)), format.Number(u.Before, 5), arrival, format.Number(u.After, 5)})
	}
	notes := []string{"g is by how much this choice overshoots the constraint."}
	if floored {
		notes = append(notes, "An inequality's queue stops at 0.")
	}
	if tied := s.Timeline.Setup.Form.Tied; len(tied) > 0 {
		notes = append(notes, strings.ReplaceAll("Cost and constraints see y.#, a stand-in for the average of #. The queue z.# adds # − y.#, and so ties the two.", "#", s.Timeline.Setup.Program.Vars[tied[0]].Name))
	}
	if delay := s.Timeline.Settings.Delay; delay > 0 {
		notes[0] = "g is the overshoot of the choice " + format.Of(delay, "slot") + " ago."
	}
	on.Paragraph(on.Table(1, table)+1, strings.Join(notes, " "), chart.Dim)
}

func slotSentence(s *Scene) string {
	switch t := s.Timeline; {
	case t.Phase == run.Preparing:
		return "Waiting for the optimum."
	case t.Setup.Layout.Policy != nil:
		return "Press m for a scheme with queues."
	case t.Runs > 1:
		return "This is the whole method, for the first run of the ensemble. Press n to run this slot and see the next."
	}
	return "This is the whole method. Press n to run this slot and see the next. Of equal scores the first option wins, or the largest value on an interval."
}
