package tui

import (
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/language/format"
)

const minWidth, minHeight = 40, 12

func (m *screen) canvas(width, height int) chart.Canvas {
	return chart.NewCanvas(width, height, m.config.ASCII)
}

func (m *screen) View() tea.View {
	return tea.View{Content: m.frame().Render(m.theme), AltScreen: true, MouseMode: tea.MouseModeCellMotion}
}

// frame draws the header, the body, a few lines of words, and the keys.
func (m *screen) frame() chart.Canvas {
	whole := m.canvas(m.width, m.height)
	if m.targets = m.targets[:0]; m.width < minWidth || m.height < minHeight {
		whole.Paragraph(0, fmt.Sprintf("Too small: driftscope needs %d×%d. The run is kept; q quits.", minWidth, minHeight), chart.Plain)
		return whole
	}
	top := m.drawHeader(whole)
	if m.height >= 30 {
		top++
	}
	words := m.words(whole)
	bottom := m.height - 1 - len(words)
	words.draw(whole.Part(0, bottom, m.width, len(words)), new(0))
	if body := whole.Part(0, top, m.width, bottom-top); m.overlay != nil {
		m.overlay.draw(m, body)
	} else {
		m.drawView(body)
	}
	m.drawKeys(whole.Below(m.height - 1))
	return whole
}

// words returns the lines under the body: the most pressing of what there is to say.
func (m *screen) words(on chart.Canvas) page {
	text, ink, most := m.message()
	least := min(2, m.height/10)
	if m.overlay != nil && text == "" {
		return nil
	}
	lines := page{}.paragraph(on, text, ink)
	if most = max(least, min(most, m.height-4)); len(lines) > most {
		lines[most-1][0].text += " " + lines[most][0].text // too long, so it is cut with a mark
		lines = lines[:most]
	}
	for len(lines) < least {
		lines = append(lines, nil)
	}
	if m.height >= 30 {
		lines = append(page{nil}, lines...)
	}
	return lines
}

func (m *screen) message() (text string, ink chart.Ink, mostLines int) {
	t := &m.timeline
	confirming, isConfirming := m.overlay.(*confirmation)
	switch notes := m.bounds().Notes; {
	case isConfirming:
		return confirming.question, chart.Strong, 3
	case m.notice.isError:
		return m.notice.text, chart.Red, 4
	case m.file.mistake != "":
		return m.file.mistake, chart.Red, 4
	case m.notice.text != "":
		return m.notice.text, chart.Orange, 2
	case m.overlay != nil:
		return "", chart.Plain, 0
	case t.AtStop && t.Cursor == 0:
		return t.Events[t.Next-1].Text, chart.Strong, 12
	case t.Seeking && t.Last() != nil && !m.paused:
		return "Replaying…", chart.Dim, 1
	case notes != nil && m.view == overview:
		return strings.Join(notes, " "), chart.Cyan, 3
	case views[m.view].sentence != nil:
		return views[m.view].sentence(m), chart.Plain, 2
	}
	r, sample := t.Focus()
	return report.Sentence(r, sample, t.Unit(r)), chart.Plain, 2
}

// drawKeys shows as many of the keys that matter now as fit, and always the last two.
func (m *screen) drawKeys(on chart.Canvas) {
	if p, isPrompt := m.overlay.(*prompt); isPrompt {
		p.drawLine(on)
		return
	}
	badge, hint := m.hint()
	x, hints := 0, strings.Split(hint, "  ")
	if badge != "" {
		x = on.Text(0, 0, " "+badge+" ", chart.Selected) + 1
	}
	for len(hints) > 2 && x+on.Measure(strings.Join(hints, "  ")) > on.Width {
		hints = append(hints[:len(hints)-3], hints[len(hints)-2:]...)
	}
	for _, hint := range hints {
		key, does, _ := strings.Cut(hint, " ")
		x = on.Text(on.Text(x, 0, key, chart.Strong)+1, 0, does, chart.Dim) + 2
	}
}

func (m *screen) hint() (badge, hint string) {
	if m.overlay != nil {
		return "", m.overlay.hint()
	}
	const last = "  ? help  q quit"
	switch t := &m.timeline; {
	case t.Cursor > 0:
		return "CURSOR " + format.Count(t.Cursor), "←→ move  enter rewind here  esc drop" + last
	case t.AtStop:
		return fmt.Sprintf("STOP %d/%d", m.script.stop, m.stops()), "enter next  backspace back  +/- V  o objective" + last
	case m.isScriptAside():
		badge, hint = "EXPERIMENT", "enter next stop  backspace undo  "
	case m.script.stop < m.stops():
		hint = "enter skip ahead  "
	}
	if m.paused {
		return "PAUSED", hint + "space resume  n one slot  " + views[m.view].hint + last
	}
	if badge == "" && m.pace != defaultPace {
		badge = paces[m.pace].name
	}
	return badge, hint + "space pause  " + views[m.view].hint + last
}
