package view

import (
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
	"driftscope/tui/internal/page"
)

func slot() View {
	return View{
		Name:         "slot",
		About:        "one slot worked by hand: the state, each option's score, and each queue's update",
		Hint:         "n one slot  ↑↓ scroll  +/- V  z enlarge",
		NeedsWorking: true,
		Panels:       slotPanels,
		Arrange:      arrangeSlot,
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
	case s.Working != nil && s.Working.Stuck != nil:
		return []Panel{
			remark("choice", "2 Choose", "No choice satisfies "+strings.Join(s.Working.Stuck.Rows, " and ")+" in this state."),
			remark("update", "3 Update each queue", "Without a choice there is no update."),
			{Name: "state", Draw: func(on chart.Canvas) { drawState(s, on) }},
		}
	case s.Working == nil:
		return []Panel{{Name: "choice", Draw: blank}, {Name: "update", Draw: blank}, {Name: "state", Draw: blank}}
	}
	return []Panel{
		{Name: "choice", Draw: func(on chart.Canvas) { drawChoices(s, on) }},
		{Name: "update", Draw: func(on chart.Canvas) { drawUpdates(s, on) }},
		{Name: "state", Draw: func(on chart.Canvas) { drawState(s, on) }},
	}
}

func blank(on chart.Canvas) { on.Box("") }

// arrangeSlot gives the state as many rows as its names need, whatever their values.
func arrangeSlot(s *Scene, body chart.Canvas) Places {
	if body.Height < 12 {
		return halves(body, "choice", "update")
	}
	names, _ := drawnInputs(s.Timeline.Setup.Program, nil)
	width := 0
	for _, family := range model.Families(names) {
		width += min(len(family.Members)*(len(family.Name)+12), 56)
	}
	state, rest := aboveAndBelow(body, 3+min(width/max(body.Width-4, 1), body.Height/8))
	places := halves(rest, "choice", "update")
	rows := rest.Height - len(s.Timeline.Queues) - 5
	if w := s.Working; w != nil && len(w.Choices) == 1 && rows >= linesOf(&w.Choices[0])+2 {
		places["choice"], places["update"] = aboveAndBelow(rest, max(rows*2/3, linesOf(&w.Choices[0])+2))
	}
	places["state"] = state
	return places
}

// linesOf returns the rows that one choice needs at the full width.
func linesOf(c *method.Choice) int {
	if c.Options != nil {
		return max(len(c.Options), 4) + 1
	}
	return min(len(c.Terms), mostOptions) + 3
}

// drawnInputs returns the random inputs, and their values if some are given.
func drawnInputs(program *model.Program, all []float64) (names []string, values []float64) {
	for i, input := range program.Inputs {
		if input.Kind == model.Level {
			continue
		}
		if input.Kind == model.Unseen {
			input.Name = "(unseen) " + input.Name
		}
		names = append(names, input.Name)
		if all != nil {
			values = append(values, all[i])
		}
	}
	return names, values
}

func drawState(s *Scene, on chart.Canvas) {
	on = page.Box(on, "1 See the state of slot "+format.Count(s.Working.Slot))
	names, values := drawnInputs(s.Timeline.Setup.Program, s.Working.Inputs)
	if len(names) == 0 {
		on.Paragraph(0, "Nothing is random here: every slot offers the same options.", chart.Dim)
		return
	}
	on.Paragraph(0, strings.Join(describeValues(names, values), "; "), chart.Plain)
}

func slotSentence(s *Scene) string {
	t := s.Timeline
	switch {
	case t.Setup.Layout.Policy != nil:
		return "Press m for a scheme with queues."
	case s.Working == nil:
		return ""
	case t.Runs > 1:
		return "This is the whole method, for the first run of the ensemble. Press n to run this slot and see the next."
	case hasTie(s.Working):
		return "This is the whole method. Press n to run this slot and see the next. Of equal scores the first option wins, or the largest value on an interval."
	}
	return "This is the whole method: the longer a queue Q, the more its constraint's excess g counts. Press n to run this slot and see the next."
}

// hasTie reports whether some choice was as good as the one that was made.
func hasTie(w *method.Working) bool {
	for _, c := range w.Choices {
		if c.Spread == 0 {
			return true
		}
		for i, option := range c.Options {
			if i != c.Chosen && option.Score == c.Score {
				return true
			}
		}
	}
	return false
}
