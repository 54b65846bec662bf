package tui

import (
	"slices"
	"strings"

	"driftscope/internal/language/setting"

	tea "charm.land/bubbletea/v2"
)

// binding is one line of the key table, which drives dispatch, the help and the manual.
type binding struct {
	keys  string // separated by spaces; do is told which one it was
	label string // if the keys read badly
	help  string
	do    func(m *screen, which int)
}

type keyGroup struct {
	title    string
	bindings []binding
}

func plainly(do func(*screen)) func(*screen, int) { return func(m *screen, _ int) { do(m) } }

// either passes −1 for the first key of a pair, and 1 for the second.
func either(do func(*screen, int)) func(*screen, int) {
	return func(m *screen, which int) { do(m, 2*(which%2)-1) }
}

func stepping(setting string) func(*screen, int) {
	return func(m *screen, _ int) { m.stepSetting(setting, 1) }
}

// toggling flips an option, and says what it now is.
func toggling(option func(*screen) *bool, on, off string) func(*screen, int) {
	return func(m *screen, _ int) {
		flag := option(m)
		*flag, m.timeline.Cursor = !*flag, 0
		m.tell(pick(*flag, on, off))
	}
}

func keyTable() []keyGroup {
	return []keyGroup{
		{"Time", []binding{
			{"space", "", "pause or resume", plainly((*screen).togglePause)},
			{"n", "", "run one slot", plainly((*screen).step)},
			{"< >", "", "slower, faster", either((*screen).changePace)},
			{"0", "", "back to slot 0", plainly((*screen).backToStart)},
			{"left right", "← →", "move the cursor", either((*screen).moveCursor)},
			{"shift+left shift+right", "shift ← →", "the same, finely", either((*screen).nudgeCursor)},
			{"enter pgdown", "enter", "rewind to cursor; next stop", plainly((*screen).enter)},
			{"backspace pgup", "backspace", "previous stop of a lesson", plainly((*screen).previousStop)},
			{"esc", "", "drop the cursor or the zoom", plainly((*screen).escape)},
		}},
		{"Settings", []binding{
			{"- + _ =", "- +", "halve, double V", either(func(m *screen, by int) { m.stepSetting("V", by) })},
			{"v V", "v", "type V", func(m *screen, _ int) { m.askSetting("V", nil) }},
			{"o", "", "next objective", stepping("objective")},
			{"a", "", "next average", stepping("average")},
			{"s", "", "next restart schedule", stepping("restart")},
			{"[ ]", "", "shorter, longer frames", either((*screen).resizeFrames)},
			{"r", "", "restart the average now", plainly((*screen).restart)},
			{"k", "", "knock the queues off target", plainly((*screen).knock)},
			{"m", "", "next network scheme", stepping("scheme")},
			{"D d", "", "less, more delay", either(func(m *screen, by int) { m.stepSetting("delay", by) })},
			{",", "", "all settings and params", func(m *screen, _ int) { m.overlay = &settingsPanel{} }},
			{":", "", "type a set statement", plainly((*screen).askStatement)},
		}},
		{"Looking", []binding{
			{"1 2 3 4 5 6", "1…6", "pick a view", func(m *screen, which int) { m.show(viewID(which)) }},
			{"shift+tab tab", "tab", "next view", either(func(m *screen, by int) { m.show(setting.Cycle(m.view, by, viewID(len(views)))) })},
			{"z", "", "enlarge the next panel", plainly((*screen).nextZoom)},
			{"up down", "↑ ↓", "scroll a list", either(func(m *screen, by int) { m.scroll = max(m.scroll+by, 0) })},
			{"x y", "", "plane: next variable", (*screen).nextVariable},
			{"X Y", "", "plane: next queue", (*screen).nextQueue},
			{"g", "", "study: rates or sweep", plainly((*screen).otherStudy)},
			{"G", "", "study: cancel or go on", plainly((*screen).toggleStudy)},
			{"c", "", "pin this run to compare with", plainly((*screen).togglePin)},
			{"l", "", "log or linear axes", toggling(func(m *screen) *bool { return &m.timeline.Linear }, "Linear axes.", "Log axes.")},
			{"h", "", "segment or whole history", toggling(func(m *screen) *bool { return &m.timeline.Whole },
				"The whole run; ◆ marks each change.", "The time since the last change.")},
			{"u", "", "Q or Q/V", toggling(func(m *screen) *bool { return &m.timeline.PerV }, "Queues as prices, Q/V.", "Queues as they are, Q.")},
			{"b", "", "lines or braille", toggling(func(m *screen) *bool { return &m.timeline.Braille }, "Braille lines.", "Plain lines.")},
			{"t", "", "theory bounds", func(m *screen, _ int) { m.theory = !m.theory }},
		}},
		{"Files", []binding{
			{"p", "", "problems and lessons", plainly((*screen).pickProblem)},
			{"w", "", "save the run as .dpp", plainly((*screen).askSave)},
			{"e", "", "export CSV or a figure", plainly((*screen).askExport)},
			{"? f1", "?", "help and glossary", func(m *screen, _ int) { m.overlay = &helpPage{} }},
			{"q", "", "quit", func(m *screen, _ int) { m.command = tea.Quit }},
		}},
	}
}

func (b binding) name() string {
	if b.label != "" {
		return b.label
	}
	return b.keys
}

func (m *screen) press(key tea.KeyPressMsg) {
	m.notice = notice{}
	switch name := key.String(); {
	case name == "ctrl+c":
		m.command = tea.Quit
	case name == "ctrl+z":
		m.suspend()
	case m.overlay != nil:
		m.overlay.press(m, key)
	default:
		for _, group := range keyTable() {
			for _, b := range group.bindings {
				if which := slices.Index(strings.Fields(b.keys), name); which >= 0 {
					b.do(m, which)
				}
			}
		}
	}
}
