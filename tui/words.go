package tui

import (
	"fmt"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/language/syntax"
	"driftscope/tui/internal/dialog"
	"driftscope/tui/internal/page"
	"driftscope/tui/internal/view"
)

// words returns the lines under the body: the most pressing of what there is to say.
// The usual two are kept even when blank, so that the charts do not jump.
func (m *screen) words(scene *view.Scene, footer dialog.Footer, room chart.Canvas) page.Page {
	usual := 2
	if m.terminal.height < 20 {
		usual = 1
	}
	say := func(text string, ink chart.Ink, most int) page.Page {
		return page.Paragraph(room, text, ink).Cut(most)
	}
	var lines page.Page
	news, ink := m.news()
	share, isTuning := m.session.Tuning()
	switch {
	case isTuning && m.dialog == nil:
		lines = page.Page{progressBar(share, room.Width), {page.Dim("Short trial runs look for a V and weights that suit this problem.")}}.Cut(usual)
	case m.dialog != nil && ink != chart.Red && footer.Text == "":
		return nil
	case m.dialog != nil && ink != chart.Red, footer.Ink == chart.Red:
		lines = say(footer.Text, footer.Ink, 4)
	case m.session.StopText() != "" && m.dialog == nil:
		lines = quoted(room, m.session.StopText())
		if news != "" {
			lines = append(lines, say(news, ink, 3)...)
		}
	case news != "":
		lines = say(news, ink, 4)
	default:
		lines = m.sentence(scene, room, usual)
	}
	for len(lines) < usual {
		lines = append(lines, nil)
	}
	return lines.Cut(max(usual, room.Height-4))
}

// news returns what has happened that the user did not see, if anything.
func (m *screen) news() (string, chart.Ink) {
	s := m.session
	switch {
	case s.Notice.IsError:
		return s.Notice.Text, chart.Red
	case s.Doing() != "":
		return s.Doing() + "…", chart.Orange
	case s.Mistake() != "":
		return s.Mistake(), chart.Red
	case s.Notice.Text == "" && s.Snapshot.Halted != nil:
		return "The run has stopped: " + syntax.Brief(s.Snapshot.Halted), chart.Red
	}
	return s.Notice.Text, chart.Orange
}

func progressBar(share float64, width int) page.Line {
	cells := min(width-14, 60)
	done := min(max(int(share*float64(cells)), 0), cells)
	return page.Line{
		page.Strong("Tuning"), page.In(chart.Orange, strings.Repeat("█", done)+strings.Repeat("░", cells-done)),
		page.Plain(fmt.Sprintf("%.0f%%", 100*share)),
	}
}

// quoted sets a stop's text off from the screen's own words.
func quoted(room chart.Canvas, text string) page.Page {
	lines := page.Hanging(room, page.Span{}, page.Plain(text).At(2))
	for _, line := range lines {
		line[0] = page.In(chart.Orange, "┃")
	}
	return lines
}

// sentence says what the view or the run shows.
func (m *screen) sentence(scene *view.Scene, room chart.Canvas, rows int) page.Page {
	t := scene.Timeline
	shown := m.deck.Shown()
	if t.Seeking && t.Last() != nil && !m.session.IsPaused() {
		return page.Paragraph(room, "Replaying…", chart.Dim)
	}
	if notes := m.theory().Notes; notes != nil && shown.Sentence == nil {
		return page.Paragraph(room, strings.Join(notes, " "), chart.Sand).Cut(rows + 1)
	}
	text := ""
	if shown.Sentence != nil {
		text = shown.Sentence(scene)
	}
	if text == "" {
		segment, sample := t.Focus()
		text = report.Sentence(segment, sample, t.Unit(segment))
	}
	return page.Paragraph(room, text, chart.Plain).Cut(rows)
}
