package tui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/plots"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
)

// studyView measures the study on show, a point at a time, while it is open.
type studyView struct {
	showsSweep, cancelled bool

	subject study.Subject
	rates   study.Rates
	sweep   study.Sweep
	stop    context.CancelFunc // of the point being measured
}

func (s *studyView) name() string {
	return pick(s.showsSweep, "sweep", "rates")
}

func (s *studyView) isDone() bool {
	return s.showsSweep && s.sweep.Done() || !s.showsSweep && s.rates.Done()
}

func (s *studyView) interrupt() {
	if s.stop != nil {
		s.stop()
	}
}

func (m *screen) otherStudy() {
	if m.view == studyViewID {
		m.study.showsSweep = !m.study.showsSweep
	}
	m.study.interrupt()
	m.study.cancelled, m.zoom = false, 0
	m.show(studyViewID)
}

func (m *screen) toggleStudy() { m.study.cancelled = !m.study.cancelled }

// aimStudy starts the studies afresh if the settings that they depend on have changed.
func (m *screen) aimStudy() {
	s, now := &m.study, study.Subject{Cache: m.timeline.Cache, Settings: m.timeline.Settings}
	now.Settings.Average, now.Settings.Rescale = setting.Full, false
	changes := setting.Differences(s.subject.Settings, now.Settings)
	if s.subject.Cache == now.Cache && changes == nil && len(s.subject.Settings.Params) == len(now.Settings.Params) {
		return
	}
	s.interrupt()
	if s.subject.Cache != now.Cache || len(changes) != 1 || !strings.HasPrefix(changes[0], "V =") { // rates sets its own V
		s.rates = study.Rates{Eps: study.DefaultEps(m.timeline.Setup.Program), VScale: 1}
	}
	s.subject, s.sweep, s.cancelled = now, study.Sweep{Vs: study.VsAround(now.Settings.V)}, false
}

// withRuns returns the subject with the ensemble that the study on show calls for.
func (s *studyView) withRuns() study.Subject {
	subject := s.subject
	if subject.Settings.Runs == 1 {
		subject.Settings.Runs = pick(s.showsSweep, study.SweepRuns, study.RatesRuns)
	}
	return subject
}

func (m *screen) runStudy() {
	s := &m.study
	if m.view == studyViewID {
		m.aimStudy()
	}
	if m.view != studyViewID || s.cancelled {
		s.interrupt()
		return
	}
	if s.stop != nil || s.isDone() {
		return
	}
	next, subject, cut := *s, s.withRuns(), false
	cancel := m.jobs.start(func(ctx context.Context) outcome {
		var err error
		if next.showsSweep {
			next.sweep, err = next.sweep.Next(ctx, subject)
		} else {
			next.rates, err = next.rates.Next(ctx, subject)
		}
		return func(m *screen) {
			if s.stop = nil; !cut && err != nil {
				s.cancelled = true
				m.complain(err)
			} else if !cut {
				s.rates, s.sweep = next.rates, next.sweep
			}
		}
	})
	s.stop = func() { cut = true; cancel() }
}

func (s *studyView) report() (format.Table, []string) {
	if s.showsSweep {
		return report.Sweep(s.sweep)
	}
	return report.Rates(s.rates)
}

func (m *screen) studyPanels() []panel {
	drawn := func(c chart.Chart) panel { return func(on chart.Canvas) { c.Draw(on) } }
	switch s := &m.study; {
	case s.subject.Cache == nil:
		return []panel{words("Study", "")}
	case s.showsSweep:
		return []panel{m.drawStudyTable, drawn(plots.TradeOff(s.sweep)), drawn(plots.Sweep(s.sweep))}
	default:
		return []panel{m.drawStudyTable, drawn(plots.Rates(s.rates))}
	}
}

func (m *screen) arrangeStudy(body chart.Canvas) []chart.Canvas {
	rows := 8
	if body.Height >= 26 {
		rows = 13
	}
	table, charts := aboveAndBelow(body, rows)
	switch {
	case charts.Height < 6:
		return []chart.Canvas{body}
	case m.study.showsSweep && body.Width >= roomForTwo:
		left, right := leftAndRight(charts)
		return []chart.Canvas{table, left, right}
	}
	return []chart.Canvas{table, charts}
}

func (m *screen) drawStudyTable(on chart.Canvas) {
	s := &m.study
	table, notes := s.report()
	title := "Rates: slots until gap and violation stay ≤ ε, with " + report.RatesV(s.rates)
	if s.showsSweep {
		title = "Sweep: the steady state at each V"
	}
	on = on.Heading(title)
	// The columns that matter least give way first.
	for _, column := range pick(s.showsSweep, []int{3, 2, 4}, []int{1, 4, 2}) {
		if slices.ContainsFunc(table.Lines(on.Spell), func(line string) bool { return format.Width(line) > on.Width }) {
			for i, row := range table {
				table[i] = slices.Delete(row, column, column+1)
			}
		}
	}
	if y := on.Table(0, table) + 1; y < on.Height {
		on.Paragraph(y, strings.Join(notes, " "), chart.Dim)
	}
}

func (m *screen) studySentence() string {
	s := &m.study
	done, points, name := len(s.rates.Rows), s.rates.Eps, "ε"
	if s.showsSweep {
		done, points, name = len(s.sweep.Rows), s.sweep.Vs, "V"
	}
	switch _, notes := s.report(); {
	case s.isDone() && m.height >= 32:
		return "Done. g shows the other study; the commands rates and sweep take any ε or V."
	case s.isDone():
		return strings.Join(notes, " ")
	case s.cancelled:
		return fmt.Sprintf("Cancelled after %d of %d points. G goes on.", done, len(points))
	}
	return fmt.Sprintf("Measuring %s = %s, point %d of %d. G or esc cancels.", name, format.Number(points[done], 6), done+1, len(points))
}
