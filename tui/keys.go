package tui

import (
	"fmt"
	"strings"

	tea "charm.land/bubbletea/v2"

	"driftscope/tui/internal/dialog"
)

// binding is one line of the key table, which drives dispatch, the help and the manual.
type binding struct {
	keys  string // separated by spaces; do is told which one it was
	label string // if the keys read badly
	help  string
	do    func(which int)
}

type keyGroup struct {
	title    string
	bindings []binding
}

func (b binding) name() string {
	if b.label != "" {
		return b.label
	}
	return b.keys
}

// always does one thing, whichever key it was.
func always(do func()) func(int) { return func(int) { do() } }

// eitherWay passes −1 for the first key of a pair, and 1 for the second.
func eitherWay(do func(by int)) func(int) { return func(which int) { do(2*(which%2) - 1) } }

func (m *screen) keyTable() []keyGroup {
	s := m.session
	next := func(name string) func(int) { return func(int) { s.StepSetting(name, 1) } }
	step := func(name string) func(int) { return eitherWay(func(by int) { s.StepSetting(name, by) }) }
	return []keyGroup{
		{"Time", []binding{
			{"space", "", "pause or resume", always(m.togglePause)},
			{"n", "", "run one slot", always(s.Step)},
			{"< >", "", "slower, faster", eitherWay(s.ChangePace)},
			{"0", "", "back to slot 0", always(s.BackToStart)},
			{"left right", "← →", "move the cursor", eitherWay(m.moveCursor)},
			{"shift+left shift+right", "shift ←→", "the same, finely", eitherWay(m.nudgeCursor)},
			{"enter pgdown", "enter", "rewind to the cursor, or go to a lesson's next stop", always(m.enter)},
			{"backspace pgup", "backspace", "a lesson's previous stop", always(s.PreviousStop)},
			{"esc", "", "drop the cursor or the enlarged panel", always(m.escape)},
		}},
		{"Settings", []binding{
			{"- + _ =", "+ -", "double, halve V", step("V")},
			{"v V", "v", "type V", func(int) { m.dialog = dialog.AskSetting(s, "V") }},
			{"o", "", "next objective", next("objective")},
			{"a", "", "next kind of average", next("average")},
			{"s", "", "next schedule of restarts", always(s.NextSchedule)},
			{"[ ]", "", "restart more, less often", eitherWay(s.ResizeFrames)},
			{"r", "", "restart the average now", always(s.Restart)},
			{"k", "", "knock the queues off target", always(s.Knock)},
			{"m", "", "next network scheme", next("scheme")},
			{"D d", "d D", "more, less delay", step("delay")},
			{",", "", "all params and settings", func(int) { m.dialog = &dialog.Settings{Session: s} }},
			{":", "", "type a set or vary statement", func(int) { m.dialog = dialog.AskStatement(s) }},
		}},
		{"Comparing and tuning", []binding{
			{"c", "", "keep this run, to compare the next change with", always(s.Keep)},
			{"C", "", "clear the comparison", always(s.ClearComparison)},
			{"T", "", "tune V and the queues' weights", always(s.Tune)},
		}},
		{"Looking", []binding{
			m.viewNumbers(),
			{"shift+tab tab", "tab", "next view", eitherWay(func(by int) { m.deck.Turn(by, s.Snapshot) })},
			{"z", "", "enlarge each panel in turn", func(int) { m.deck.EnlargeNext(m.scene()) }},
			{"up down", "↑ ↓", "scroll a list", eitherWay(m.deck.Scroll)},
			{"l", "", "log or linear axes", m.toggle(&m.look.linear, "Linear axes.", "Log axes.")},
			{"h", "", "the whole run, or the time since the last change", m.toggle(&m.look.whole,
				"The whole run; Δ marks each change.", "The time since the last change.")},
			{"u", "", "queues Q, or prices Q/V", m.toggle(&m.look.perV, "Queues as prices, Q/V.", "Queues as they are, Q.")},
			{"t", "", "the theory's bounds", func(int) { m.look.theory = !m.look.theory }},
			{"b", "", "braille or plain lines", m.toggle(&m.look.braille, "Braille lines.", "Plain lines.")},
			{"B", "", "colours for a dark or a light background", always(m.switchBackground)},
		}},
		{"Problems and files", []binding{
			{"L", "", "lessons, which explain the method step by step", func(int) { m.dialog = dialog.PickLesson("", s.Open) }},
			{"p", "", "open another problem", func(int) { m.dialog = dialog.PickProblem(s.Snapshot.Problem.Name, s.Open) }},
			{"E", "", "edit the problem", always(m.edit)},
			{"w", "", "save the run as .dpp", always(m.askSave)},
			{"e", "", "export what is on show", always(m.askExport)},
			{"? f1", "?", "help and glossary", always(m.openHelp)},
			{"q", "", "quit", func(int) { m.command = tea.Quit }},
		}},
		{"In one view", m.viewKeys()},
	}
}

func (m *screen) viewNumbers() binding {
	var keys []string
	for place := range m.deck.Views {
		keys = append(keys, fmt.Sprint(place+1))
	}
	return binding{strings.Join(keys, " "), fmt.Sprint("1…", len(keys)), "pick a view", m.deck.Show}
}

func (m *screen) viewKeys() (bindings []binding) {
	for place, v := range m.deck.Views {
		for _, key := range v.Keys {
			do := func(which int) {
				if m.deck.Shown().Name == v.Name {
					key.Do(which)
				} else {
					m.deck.Show(place)
				}
			}
			bindings = append(bindings, binding{key.Keys, "", v.Name + ": " + key.Help, do})
		}
	}
	return bindings
}

// toggle flips an option, and says what it now is.
func (m *screen) toggle(option *bool, on, off string) func(int) {
	return func(int) {
		*option = !*option
		m.session.DropCursor()
		if *option {
			m.session.Tell(on)
		} else {
			m.session.Tell(off)
		}
	}
}
