package view

import (
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/tui/internal/page"
)

func problem() View {
	return View{
		Name:   "problem",
		About:  "the problem as written, with each average, slack and price beside its optimal value",
		Hint:   "E edit  ↑↓ scroll  +/- V  o objective",
		Panels: func(s *Scene) []Panel { return []Panel{problemPanel(s)} },
	}
}

// problemPanel also stands beside the overview on a wide screen.
func problemPanel(s *Scene) Panel {
	return Panel{Name: "problem", Draw: func(on chart.Canvas) { drawProblem(s, on) }}
}

func drawProblem(s *Scene, on chart.Canvas) {
	on = page.Box(on, "The problem")
	var lines page.Page
	for line := range strings.Lines(s.Timeline.Problem.Text(".")) {
		lines = append(lines, page.Paragraph(on, line, chart.Plain)...)
	}
	s.Scroll = lines.Draw(on, s.Scroll)
}
