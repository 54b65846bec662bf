package tui

import (
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/syntax"
)

// summaryOf returns what stays in the terminal when the screen has gone.
func summaryOf(s *run.Snapshot, ascii bool) string {
	if s.End == 0 && s.Halted == nil {
		return ""
	}
	spell := chart.NewCanvas(0, 0, ascii).Spell
	summary := report.Summarize(s)
	paragraphs := []string{spell(strings.Join(summary.Heading, "\n"))}
	for _, table := range summary.Tables {
		paragraphs = append(paragraphs, strings.Join(table.Lines(spell), "\n"))
	}
	for _, remark := range summary.Remarks {
		paragraphs = append(paragraphs, spell(remark))
	}
	if s.Halted != nil {
		paragraphs = append(paragraphs, spell(whyHalted(s)))
	}
	return strings.Join(append(paragraphs, howToRepeat(s, ascii)), "\n\n") + "\n"
}

func whyHalted(s *run.Snapshot) string { return "The run has stopped: " + syntax.Brief(s.Halted) }

func howToRepeat(s *run.Snapshot, ascii bool) string {
	words := launch.Command(s)
	if ascii {
		words = launch.ASCIICommand(s)
	}
	if words == nil {
		return "This run left its script. To repeat such a run, save it with w before you quit."
	}
	return "To repeat this run:\n  " + strings.Join(words, " ")
}
