// Package tui is the live screen of the driftscope program. It draws snapshots
// of a run and turns keys into events; it does no mathematics of its own.
// Other programs should use package engine.
package tui

import (
	"context"
	"runtime"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/report"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
)

// Config says what the screen opens with.
type Config struct {
	Plan         launch.Plan
	Flags        launch.Flags // applied again when the file is reloaded
	ASCII        bool
	ChooseLesson bool // begin at the list of lessons
}

// Run shows the screen until the user quits or ctx ends, and returns a summary to
// print. It leaves the terminal restored and no goroutine running.
func Run(ctx context.Context, config Config) (summary string, err error) {
	m, err := newScreen(config)
	if err != nil {
		return "", err
	}
	// With every thread busy on an ensemble, a key would wait for Go to preempt one.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 2))
	program := tea.NewProgram(m, tea.WithoutSignalHandler(), tea.WithFPS(120))
	m.jobs.send = program.Send
	defer context.AfterFunc(ctx, program.Quit)()
	_, err = program.Run()
	if m.jobs.stop() {
		settling, cancel := context.WithTimeout(context.Background(), 200*time.Millisecond)
		defer cancel()
		m.session.run.Settle(settling) // if that takes too long, the last checkpoint serves
		m.timeline.Snapshot = m.session.run.Snapshot()
	}
	if err != nil && ctx.Err() == nil {
		return "", err
	}
	return m.summary(), nil
}

func (m *screen) summary() string {
	s := m.timeline.Snapshot
	if s.End == 0 {
		return ""
	}
	lines := []string{report.Caption(s)}
	if s.Phase != run.Preparing && s.Last() != nil {
		lines = append(lines, report.Outcome(&s.Segment), "")
		lines = append(lines, report.Averages(&s.Segment, s.Last()).Lines(m.canvas(0, 0).Spell)...)
	}
	if words := launch.Command(s); words != nil {
		return strings.Join(append(lines, "", "To repeat this run:", "  "+strings.Join(words, " "), ""), "\n")
	}
	return strings.Join(append(lines, "", "This run left its script. To repeat such a run, save it with w before you quit.", ""), "\n")
}
