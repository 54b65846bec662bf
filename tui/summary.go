package tui

import (
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
)

// summaryOf returns what stays in the terminal when the screen has gone.
func summaryOf(s *run.Snapshot, ascii bool) string {
	if s.End == 0 {
		return ""
	}
	lines := []string{report.Caption(s)}
	if s.Phase != run.Preparing && s.Last() != nil {
		lines = append(lines, report.Outcome(&s.Segment), "")
		lines = append(lines, report.Averages(&s.Segment, s.Last()).Lines(chart.NewCanvas(0, 0, ascii).Spell)...)
	}
	if words := launch.Command(s); words != nil {
		lines = append(lines, "", "To repeat this run:", "  "+strings.Join(words, " "))
	} else {
		lines = append(lines, "", "This run left its script. To repeat such a run, save it with w before you quit.")
	}
	return strings.Join(lines, "\n") + "\n"
}
