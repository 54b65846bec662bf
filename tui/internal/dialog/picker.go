package tui

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/launch"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
	"driftscope/presets"
)

// picker lists the presets, the lessons and the .dpp files at hand.
type picker struct {
	title   string
	entries []entry
	filter  string
	at      int
}

type entry struct{ name, title, about string }

var builtIn = sync.OnceValue(func() (entries []entry) {
	for i, name := range launch.BuiltIn() {
		if p, err := launch.Open(context.TODO(), name); err == nil {
			kind := pick(i >= len(presets.Problems()), "Lesson: ", "")
			entries = append(entries, entry{name, kind + p.Title, strings.Join(p.About, " ")})
		}
	}
	return entries
})

func (m *screen) pickProblem() {
	p := &picker{title: "Problems and lessons", entries: slices.Clone(builtIn())}
	paths, _ := filepath.Glob("*.dpp")
	for _, path := range paths {
		p.entries = append(p.entries, entry{path, "A file in this folder", ""})
	}
	p.at = max(0, slices.IndexFunc(p.entries, func(e entry) bool { return e.name == m.timeline.Problem.Name }))
	m.overlay = p
}

// pickLesson proposes the lesson after the one just finished.
func (m *screen) pickLesson() {
	p := &picker{title: "Lessons, in the order to take them", entries: builtIn()[len(presets.Problems()):]}
	if m.script.stop > 0 {
		p.at = setting.Cycle(slices.Index(presets.Lessons(), m.timeline.Problem.Name), 1, len(p.entries))
	}
	m.overlay = p
}

func (p *picker) matches() []entry {
	return slices.DeleteFunc(slices.Clone(p.entries), func(e entry) bool {
		return !strings.Contains(strings.ToLower(e.name+" "+e.title), strings.ToLower(p.filter))
	})
}

func (p *picker) press(m *screen, key tea.KeyPressMsg) {
	matches := p.matches()
	switch name := key.String(); {
	case name == "esc", name == "q" && p.filter == "":
		m.overlay = nil
	case name == "backspace":
		p.filter, p.at = string([]rune(p.filter)[:max(len([]rune(p.filter))-1, 0)]), 0
	case key.Text != "":
		p.filter, p.at = p.filter+syntax.Printable(key.Text), 0
	case len(matches) == 0:
	case name == "up":
		p.at = setting.Cycle(p.at, -1, len(matches))
	case name == "down", name == "tab":
		p.at = setting.Cycle(p.at, 1, len(matches))
	case name == "enter":
		m.overlay = nil
		m.load(matches[p.at].name)
	}
}

func (m *screen) load(name string) {
	m.jobs.start(func(context.Context) outcome {
		var plan launch.Plan
		p, err := launch.Open(context.TODO(), name)
		if err == nil {
			plan, err = launch.Flags{}.Plan(context.TODO(), p)
		}
		if err != nil {
			return func(m *screen) { m.complain(err) }
		}
		return func(m *screen) {
			m.config.Flags, m.timeline.Pinned = launch.Flags{}, nil
			m.open(plan)
		}
	})
}

func (p *picker) draw(_ *screen, body chart.Canvas) {
	title, matches := p.title, p.matches()
	if p.filter != "" {
		title += ", with \"" + p.filter + "\""
	}
	body = body.Heading(title)
	list := body.Part(0, 0, body.Width, max(body.Height-5, min(body.Height, 4)))
	drawList(list, len(matches), p.at, func(i int) (string, string) { return syntax.Printable(matches[i].name), matches[i].title })
	if len(matches) == 0 {
		body.Text(2, 0, "Nothing matches.", chart.Dim)
	} else {
		body.Below(min(list.Height, len(matches))+1).Paragraph(0, matches[p.at].about, chart.Dim)
	}
}

func (p *picker) hint() string { return "↑↓ choose  enter open  letters search  esc back" }

// drawList draws rows of a name and a detail, scrolled to show the chosen one.
func drawList(on chart.Canvas, count, chosen int, row func(i int) (name, detail string)) {
	first := max(min(chosen-on.Height/2, count-on.Height), 0)
	for y := range min(on.Height, count) {
		name, detail := row(first + y)
		ink := chart.Plain
		if first+y == chosen {
			ink = chart.Strong
			on.Set(0, y, '▸', chart.Orange)
		}
		on.Fit(max(on.Fit(2, y, name, ink)+2, min(21, max(13, on.Width/3))), y, detail, ink)
	}
	if first+on.Height < count {
		on.Set(on.Width-1, on.Height-1, '▼', chart.Dim)
	}
}
