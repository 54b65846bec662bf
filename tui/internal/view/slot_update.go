package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
	"driftscope/tui/internal/page"
)

// update is one row of the table of updates.
type update struct {
	method.Update
	queue model.Row
}

func drawUpdates(s *Scene, on chart.Canvas) {
	queues := s.Timeline.Setup.Form.Queues()
	on = page.Box(on, "3 Update each queue")
	if len(queues) == 0 {
		on.Paragraph(0, "There is none.", chart.Dim)
		return
	}
	all := make([]update, len(queues))
	for k, queue := range queues {
		all[k] = update{s.Working.Updates[k], queue}
	}
	shown := busiest(all, max(on.Height-5, 1))
	var lines page.Page
	for detail := weighed; detail >= terse; detail-- {
		lines = updateTable(on, shown, len(all)-len(shown), s.Working.Score.Pressure, detail)
		if lines.Width(on) <= on.Width {
			break
		}
	}
	if len(lines)+3 < on.Height {
		lines = append(lines, nil)
	}
	lines = append(lines, page.Paragraph(on, strings.Join(updateNotes(s, shown), " "), chart.Dim)...)
	lines.Cut(on.Height).Draw(on, 0)
}

// busiest keeps the queues that move most, if there is no room for all. They stay in order.
func busiest(all []update, room int) []update {
	if len(all) <= room+1 {
		return all
	}
	order := placesUpTo(len(all))
	motion := func(k int) float64 { return math.Abs(all[k].After-all[k].Before) + all[k].Served }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(motion(b), motion(a)) })
	var kept []update
	for _, k := range slices.Sorted(slices.Values(order[:room])) {
		kept = append(kept, all[k])
	}
	return kept
}

// How much a table of updates holds.
const (
	terse   = iota // fewer digits
	bare           // each queue's step
	scored         // and its part of the score
	weighed        // and its weight in the choice, where that is not its level
)

func updateTable(on chart.Canvas, shown []update, hidden int, pressure float64, detail int) page.Page {
	hasFlows := slices.ContainsFunc(shown, func(u update) bool { return u.queue.Backlog != nil })
	hasExcess := slices.ContainsFunc(shown, func(u update) bool { return u.queue.Backlog == nil })
	isWeighed := slices.ContainsFunc(shown, func(u update) bool { return u.Weight != u.Before || u.Expected != u.Arrival })
	hasProducts := detail == weighed || detail == scored && !isWeighed
	digits := 5
	if detail == terse {
		digits = 3
	}
	// cells keeps the columns that this table has.
	cells := func(ink chart.Ink, name, before, out, in, g, after, weight, expected, product string) page.Line {
		row := page.Row(ink, format.Shorten(name, max(on.Width/3, 6)), before)
		if hasFlows {
			row = append(row, page.Row(ink, out, in)...)
		}
		if hasExcess {
			row = append(row, page.In(ink, g))
		}
		row = append(row, page.In(ink, after))
		if hasProducts && isWeighed {
			row = append(row, page.Row(chart.Dim, weight, expected)...)
		}
		if hasProducts {
			row = append(row, page.Dim(product))
		}
		return row
	}
	rows := []page.Line{cells(chart.Dim, "queue", "Q", "− out", "+ in", "+ g", "→ Q", "counts", "× g", "Q·g")}
	for _, u := range shown {
		out, in, g := "", "", excess(u, digits-1)
		if u.queue.Backlog != nil {
			out, in, g = number(u.Out), number(u.In), ""
		}
		after := format.Number(u.After, digits)
		if u.Floored {
			after = after + "*"
		}
		rows = append(rows, cells(chart.Plain, u.queue.Name, format.Number(u.Before, digits), out, in, g, after,
			precise(u.Weight), number(u.Expected), precise(u.Weight*u.Expected)))
	}
	if hidden > 0 {
		rows = append(rows, page.Row(chart.Dim, fmt.Sprint(hidden, " more")))
	}
	if hasProducts {
		rows = append(rows, cells(chart.Dim, "Σ Q·g", "", "", "", "", "", "", "", precise(pressure)))
	}
	return page.Table(on, rows, 1)
}

// excess writes a queue's g, and no digits of what is only rounding.
func excess(u update, digits int) string {
	if u.Arrival != 0 && math.Abs(u.Arrival) < 1e-12*math.Abs(u.Before) {
		return "≈0"
	}
	return format.Number(u.Arrival+0, digits)
}

// updateNotes explains what the table shows, the most needed first.
func updateNotes(s *Scene, shown []update) (notes []string) {
	t := s.Timeline
	has := func(is func(update) bool) bool { return slices.ContainsFunc(shown, is) }
	switch {
	case has(func(u update) bool { return u.queue.Backlog != nil }):
		notes = append(notes, "A real queue's g is in − out.")
	case t.Settings.Delay > 0:
		notes = append(notes, "g is the excess of the choice "+format.Of(t.Settings.Delay, "slot")+" ago.")
	default:
		notes = append(notes, "g is the constraint's excess in this slot.")
	}
	if has(func(u update) bool { return u.Floored }) {
		notes = append(notes, "* stopped at the floor, 0.")
	}
	if has(func(u update) bool { return u.queue.Backlog != nil && u.queue.Backlog.IsStore }) {
		notes = append(notes, "A store counts as its level − its middle − V·worth.")
	}
	if t.Weights() != nil {
		notes = append(notes, "A queue counts its weight times Q.")
	}
	if tied := t.Setup.Form.Tied; len(tied) > 0 {
		const standIn = "y.# stands in for the average of #; z.# ties the two, with g = # − y.#."
		notes = append(notes, strings.ReplaceAll(standIn, "#", t.Setup.Program.Vars[tied[0]].Name))
	}
	return notes
}
