package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"driftscope/internal/display/export"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// freeName proposes a file name that is not taken.
func (m *screen) freeName(kind, extension string) string {
	stem := strings.TrimSuffix(filepath.Base(m.timeline.Problem.Name), ".dpp") + "-" + kind
	name := stem + extension
	for n := 2; export.WouldReplace(name); n++ {
		name = fmt.Sprint(stem, "-", n, extension)
	}
	return name
}

func (m *screen) askSave() {
	m.askFile("Save the run as", m.freeName("run", ".dpp"), func(path string) (func() error, error) {
		s := m.timeline.Snapshot
		end := model.Event{Slot: s.End, Kind: model.SayEvent, Text: "This run was saved here, after " + format.Of(s.End, "slot") + "."}
		events := slices.Insert(slices.Clone(s.Events), s.Next, end)
		model.SortEvents(events)
		return func() error { return export.WriteRun(path, s.Problem, s.Initial, events) }, nil
	})
}

func (m *screen) askExport() {
	kind := "run"
	if m.view == studyViewID {
		kind = m.study.name()
	}
	m.askFile("Export (.csv .svg .png .pdf) to", m.freeName(kind, ".png"), func(path string) (func() error, error) {
		result, err := m.exportable()
		if strings.EqualFold(filepath.Ext(path), ".csv") {
			return func() error { return result.WriteCSV(path) }, err
		}
		if _, unknown := export.FigureKind(path); unknown != nil {
			return nil, errors.New("end the name with .csv, .svg, .png or .pdf")
		}
		return func() error { return result.WriteFigure(path) }, err
	})
}

func (m *screen) exportable() (export.Result, error) {
	switch s := &m.study; {
	case m.view != studyViewID && m.timeline.Last() != nil:
		return export.OfRun(m.dressed()), nil
	case m.view == studyViewID && s.showsSweep && len(s.sweep.Rows) > 0:
		return export.OfSweep(s.subject, s.sweep), nil
	case m.view == studyViewID && !s.showsSweep && len(s.rates.Rows) > 0:
		return export.OfRates(s.subject, s.rates), nil
	}
	return export.Result{}, errors.New("there is nothing to export yet")
}

// askFile holds the run while it asks for a name, and for leave to replace a file.
func (m *screen) askFile(question, proposal string, prepare func(path string) (write func() error, err error)) {
	m.stale = true
	m.ask(question, proposal, func(path string) error {
		if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
			path = filepath.Join(home, path[2:])
		}
		write, err := prepare(path)
		if err != nil {
			return err
		}
		if !export.WouldReplace(path) {
			m.write(path, write)
			return nil
		}
		m.overlay = &confirmation{syntax.Printable(path) + " exists. Replace it?", func() { m.write(path, write) }}
		return nil
	}).holds = true
}

func (m *screen) write(path string, write func() error) {
	m.jobs.writing.Add(1)
	m.jobs.start(func(context.Context) outcome {
		defer m.jobs.writing.Done()
		if err := write(); err != nil {
			return func(m *screen) { m.complain(err) }
		}
		return func(m *screen) { m.tell("Wrote " + syntax.Printable(path) + ".") }
	})
}

// fileWatch reloads the open file, and its traces, when they are saved.
type fileWatch struct {
	problem *model.Problem // the one being watched
	cancel  context.CancelFunc
	mistake string // in the file as it now is
}

const pollEvery = 200 * time.Millisecond

func fingerprint(p *model.Problem) (print string) {
	for _, path := range append([]string{p.Path}, p.TracePaths...) {
		if info, err := os.Stat(path); err == nil {
			print += fmt.Sprintln(path, info.Size(), info.ModTime().UnixNano())
		}
	}
	return print
}

func (m *screen) watchFile() {
	p := m.config.Plan.Cache.Problem
	if m.file.problem == p {
		return
	}
	if m.file.cancel != nil {
		m.file.cancel()
	}
	if m.file.problem = p; p.Path != "" {
		m.awaitSave(p, fingerprint(p))
	}
}

// awaitSave waits until the files differ from what was seen and have stopped changing.
func (m *screen) awaitSave(p *model.Problem, seen string) {
	flags := m.config.Flags
	m.file.cancel = m.jobs.start(func(ctx context.Context) outcome {
		last := seen
		for now := seen; now == seen || now != last; now, last = fingerprint(p), now {
			select {
			case <-ctx.Done():
				return func(*screen) {}
			case <-time.After(pollEvery):
			}
		}
		var plan launch.Plan
		edited, err := model.Load(ctx, p.Path)
		if err == nil {
			plan, err = flags.Plan(ctx, edited)
		}
		return func(m *screen) {
			if m.file.problem == p && err != nil {
				m.file.mistake = syntax.Brief(err) + " (the last good version keeps running)"
				m.awaitSave(p, last)
			} else if m.file.problem == p {
				m.reload(plan)
			}
		}
	})
}

// reload starts the edited problem with the settings made by hand, but for those
// that the edit changed or ruled out.
func (m *screen) reload(plan launch.Plan) {
	old, edited := m.timeline.Problem, plan.Cache.Problem
	for _, name := range setting.Names() {
		mine := m.timeline.Initial.Text(name)
		for _, e := range m.timeline.Events {
			if e.ByHand && e.Change.Kind == setting.OfSetting && e.Change.Name == name {
				mine = e.Change.Value
			}
		}
		change, err := edited.ParseChange(name + " = " + mine)
		if err != nil || mine == old.Settings.Text(name) || old.Settings.Text(name) != edited.Settings.Text(name) {
			continue
		}
		kept := plan
		kept.Settings = plan.Settings.With(change)
		if _, err := kept.Start(context.TODO(), run.Options{}); err == nil {
			plan = kept
		}
	}
	paused := m.paused && !m.resting
	m.open(plan)
	m.paused = paused
	m.tell("Reloaded " + syntax.Printable(filepath.Base(edited.Path)) + ".")
}
