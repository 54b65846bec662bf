package tui

import (
	"fmt"
	"math"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
)

// settingsPanel lists every setting and param, beside the run that they steer.
type settingsPanel struct{ at int }

func (m *screen) settingNames() []string {
	names := setting.Names()
	for _, p := range m.timeline.Setup.Original.Params {
		names = append(names, p.Name)
	}
	return names
}

func (p *settingsPanel) press(m *screen, key tea.KeyPressMsg) {
	names := m.settingNames()
	switch p.at = min(p.at, len(names)-1); key.String() {
	case "up":
		p.at = setting.Cycle(p.at, -1, len(names))
	case "down", "tab":
		p.at = setting.Cycle(p.at, 1, len(names))
	case "left", "-":
		m.stepSetting(names[p.at], -1)
	case "right", "+":
		m.stepSetting(names[p.at], 1)
	case "enter":
		m.askSetting(names[p.at], p)
	case "space":
		m.togglePause()
	case "esc", ",", "q":
		m.overlay = nil
	}
}

func (p *settingsPanel) draw(m *screen, body chart.Canvas) {
	if body.Width >= 76 {
		m.drawView(body.Part(38, 0, body.Width, body.Height))
		body = body.Part(0, 0, 36, body.Height)
	}
	body = body.Heading("Settings and params")
	names, params := m.settingNames(), m.timeline.Setup.Original.Params
	at := min(p.at, len(names)-1)
	list := body.Part(0, 0, body.Width, min(len(names), max(body.Height-5, 3)))
	drawList(list, len(names), at, func(i int) (string, string) {
		if i < len(setting.Table) {
			return names[i], m.timeline.Settings.Text(names[i])
		}
		return names[i], format.Number(params[i-len(setting.Table)].Value, 8)
	})
	help := "A param of the problem."
	if at < len(setting.Table) {
		help = setting.Table[at].Help
	} else {
		if r := params[at-len(setting.Table)].Range; !math.IsInf(r.Width(), 0) {
			help = fmt.Sprintf("A param of the problem, from %g to %g.", r.Lo, r.Hi)
		}
	}
	body.Below(list.Height+1).Paragraph(0, help, chart.Dim)
}

func (p *settingsPanel) hint() string { return "↑↓ choose  ←→ change  enter type  esc back" }
