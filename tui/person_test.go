package tui

import (
	"regexp"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/chart"
	"driftscope/internal/fixture"
	"driftscope/internal/lab/launch"
)

// person uses the screen's model. Time passes only when a test says so, and after
// each action the person waits until the screen has nothing left to do.
type person struct {
	testing.TB
	*screen
	inbox chan tea.Msg
	hasty bool // cancels every study
}

func sitDown(t testing.TB, name string, sets ...string) *person {
	flags := launch.Flags{Sets: sets}
	m := fixture.Must(newScreen(Config{Plan: fixture.Must(flags.Plan(t.Context(), fixture.Must(launch.Open(t.Context(), name)))), Flags: flags}))
	p := &person{TB: t, screen: m, inbox: make(chan tea.Msg, 1024)}
	m.jobs.send = func(msg tea.Msg) { p.inbox <- msg }
	t.Cleanup(func() {
		if !m.jobs.stop() {
			t.Error("a goroutine was left running")
		}
	})
	p.idle()
	return p
}

// until handles messages until something is so.
func (p *person) until(isSo func() bool) {
	p.Helper()
	for !isSo() {
		select {
		case msg := <-p.inbox:
			p.Update(msg)
		case <-time.After(time.Minute):
			p.Fatalf("the screen hangs:\n%s", p.text())
		}
	}
}

// idle freezes time, and waits for all work but the watch on the file.
func (p *person) idle() {
	p.Helper()
	paused := p.paused
	p.paused = true
	p.catchUp()
	p.until(func() bool {
		if paused, p.paused = paused && p.paused, true; p.hasty {
			p.study.cancelled = true
			p.study.interrupt()
		}
		return p.jobs.waiting == min(len(p.file.problem.Path), 1) && !p.stale && p.edits == nil
	})
	p.paused = paused
}

var namedKeys = map[string]rune{
	"space": tea.KeySpace, "enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "backspace": tea.KeyBackspace, "f1": tea.KeyF1,
	"left": tea.KeyLeft, "right": tea.KeyRight, "up": tea.KeyUp, "down": tea.KeyDown, "pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown,
}

func keyOf(name string) tea.KeyPressMsg {
	name, shifted := strings.CutPrefix(name, "shift+")
	switch code, isNamed := namedKeys[name]; {
	case shifted:
		return tea.KeyPressMsg{Code: code, Mod: tea.ModShift}
	case name == "clear":
		return tea.KeyPressMsg{Code: 'u', Mod: tea.ModCtrl}
	case isNamed:
		return tea.KeyPressMsg{Code: code}
	}
	return tea.KeyPressMsg{Code: []rune(name)[0], Text: name}
}

// hits presses keys, given with spaces between them.
func (p *person) hits(keys string) *person {
	p.Helper()
	for name := range strings.FieldsSeq(keys) {
		p.press(keyOf(name))
		p.idle()
	}
	return p
}

func (p *person) types(text string) *person {
	p.Helper()
	p.press(keyOf("clear"))
	for _, r := range text {
		p.press(keyOf(string(r)))
	}
	return p.hits("enter")
}

// waits lets some slots pass, or fewer if a say stops the run.
func (p *person) waits(slots int64) *person {
	p.Helper()
	p.do(func(s *session) error { return s.run.AdvanceTo(p.Context(), s.run.Slot()+slots) })
	p.idle()
	return p
}

func (p *person) resizes(width, height int) *person {
	p.width, p.height = width, height
	return p
}

func (p *person) text() string { return p.frame().Render(&chart.Theme{}) }

// sees looks for patterns, across the ends of lines.
func (p *person) sees(patterns ...string) *person {
	p.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(strings.Join(strings.Fields(p.text()), " ")) {
			p.Fatalf("the screen does not show %q:\n%s", pattern, p.text())
		}
	}
	return p
}
