package tui

import (
	"fmt"
	"math"
	"slices"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
)

// settingsPanel lists every setting and param, beside the run that they steer.
type settingsPanel struct{ at int }

var settingHelp = map[string]string{
	"V":         "The weight of the objective. A larger V ends nearer the optimum, with longer queues and a longer transient.",
	"objective": "Which of the problem's objectives to optimize.",
	"average":   "Which average to draw beside the full one: staggered, held, shifted or adaptive.",
	"restart":   "When the staggered average restarts: geometric R, every N, steady or manual.",
	"seed":      "The seed of the random states.",
	"runs":      "How many runs to take the mean over. The theorems speak of such means.",
	"scheme":    "How a network's nodes share the work.",
	"delay":     "How many slots pass before the queues hear of a decision.",
	"start":     "Where the queues start: zero, or optimum, which removes the transient.",
	"rescale":   "Whether a change of V scales the queues too, which keeps the prices Q/V.",
}

func (m *screen) settingNames() []string {
	names := slices.Clone(model.SettingNames)
	for _, p := range m.timeline.Setup.Original.Params {
		names = append(names, p.Name)
	}
	return names
}

func (p *settingsPanel) press(m *screen, key tea.KeyPressMsg) {
	names := m.settingNames()
	switch p.at = min(p.at, len(names)-1); key.String() {
	case "up":
		p.at = cycle(p.at, -1, len(names))
	case "down", "tab":
		p.at = cycle(p.at, 1, len(names))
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
		if i < len(model.SettingNames) {
			return names[i], m.timeline.Settings.Text(names[i])
		}
		return names[i], format.Number(params[i-len(model.SettingNames)].Value, 8)
	})
	help := settingHelp[names[at]]
	if at >= len(model.SettingNames) {
		help = "A param of the problem."
		if r := params[at-len(model.SettingNames)].Range; !math.IsInf(r.Width(), 0) {
			help = fmt.Sprintf("A param of the problem, from %g to %g.", r.Lo, r.Hi)
		}
	}
	body.Below(list.Height+1).Paragraph(0, help, chart.Dim)
}

func (p *settingsPanel) hint() string { return "↑↓ choose  ←→ change  enter type  esc back" }
