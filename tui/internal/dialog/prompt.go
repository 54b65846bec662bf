package tui

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// prompt asks for one line of text. A refused answer stays there to be mended.
type prompt struct {
	question string
	input    textinput.Model
	accept   func(answer string) error
	holds    bool    // the run waits meanwhile
	back     overlay // what it was opened from
}

func (m *screen) ask(question, proposal string, accept func(string) error) *prompt {
	p := &prompt{question: question, input: textinput.New(), accept: accept}
	p.input.CharLimit, p.input.ShowSuggestions = 1000, true
	p.input.SetVirtualCursor(false)
	p.input.Focus()
	p.input.SetValue(proposal)
	m.overlay = p
	return p
}

func (p *prompt) press(m *screen, key tea.KeyPressMsg) {
	switch answer := strings.TrimSpace(p.input.Value()); {
	case key.String() == "esc", key.String() == "enter" && answer == "":
		m.overlay = p.back
	case key.String() == "enter":
		m.overlay = p.back
		if err := p.accept(answer); err != nil {
			m.overlay = p
			m.complain(err)
		}
	default:
		p.input, _ = p.input.Update(key)
	}
}

func (p *prompt) draw(m *screen, body chart.Canvas) {
	if p.back != nil {
		p.back.draw(m, body)
	} else {
		m.drawView(body)
	}
}

func (p *prompt) hint() string { return "" }

// drawLine draws the prompt in place of the keys, scrolled to show its cursor.
func (p *prompt) drawLine(on chart.Canvas) {
	on = on.Part(on.Part(0, 0, on.Width/2, 1).Fit(0, 0, p.question, chart.Strong)+1, 0, on.Width, 1)
	typed := []rune(syntax.Printable(p.input.Value()))
	at := min(p.input.Position(), len(typed))
	rest := append(typed[at:len(typed):len(typed)], ' ')
	if suggestion := []rune(p.input.CurrentSuggestion()); at == len(typed) && len(suggestion) > at {
		rest = suggestion[at:]
	}
	x := on.Text(min(0, on.Width-2-on.Measure(string(typed[:at]))), 0, string(typed[:at]), chart.Plain)
	x = on.Text(x, 0, string(rest[:1]), chart.Selected)
	x = on.Text(x, 0, string(rest[1:]), pick(at == len(typed), chart.Dim, chart.Plain))
	if keys := "enter ok  esc cancel"; x+len(keys)+2 < on.Width {
		on.Right(on.Width, 0, keys, chart.Dim)
	}
}

// trySet refuses what cannot be read at once, so that the prompt can stay open.
func (m *screen) trySet(statement string) error {
	_, err := m.timeline.Problem.ParseChange(statement)
	if err == nil {
		m.set(statement)
	}
	return err
}

func (m *screen) askSetting(name string, back overlay) {
	m.ask(name+" =", "", func(value string) error { return m.trySet(name + " = " + value) }).back = back
}

func (m *screen) askStatement() {
	var statements []string
	offer := func(name string, values ...string) {
		for _, value := range values {
			statements = append(statements, name+" = "+value)
		}
	}
	for _, name := range m.settingNames() {
		offer(name, "")
	}
	for _, entry := range setting.Table {
		offer(entry.Name, entry.Choices(m.timeline.Problem.Scope())...)
	}
	for _, queue := range m.timeline.Setup.Form.QueueNames() {
		offer("queue "+queue, "")
	}
	m.ask("set", "", m.trySet).input.SetSuggestions(statements)
	m.tell("Type NAME = VALUE, such as V = 500, runs = 64 or queue NAME = 0. Tab completes.")
}

// confirmation asks a question that y alone answers with yes.
type confirmation struct {
	question string
	yes      func()
}

func (c *confirmation) press(m *screen, key tea.KeyPressMsg) {
	if m.overlay = nil; strings.EqualFold(key.String(), "y") {
		c.yes()
	} else {
		m.tell("Nothing was written.")
	}
}

func (c *confirmation) draw(m *screen, body chart.Canvas) { m.drawView(body) }

func (c *confirmation) hint() string { return "y replace  n keep it" }
