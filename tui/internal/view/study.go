package view

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/export"
	"driftscope/internal/display/plots"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
	"driftscope/tui/internal/job"
	"driftscope/tui/internal/page"
)

// studyView measures the study on show, a point at a time, while it is open.
type studyView struct {
	showsSweep bool
	cancelled  bool
	failure    error

	subject study.Subject
	rates   study.Rates
	sweep   study.Sweep
	stop    context.CancelFunc // of the measuring under way
	turn    int                // counts interruptions, so that a late result is dropped
}

func studies() View {
	v := &studyView{}
	return View{
		Name:  "study",
		About: "rates or sweep for the present settings, filling in live",
		Hint:  "g rates/sweep  G cancel/go on  o objective  e export",
		Keys: []Key{
			{"g", "rates or sweep", func(int) { v.showOther() }},
			{"G", "cancel, or go on", func(int) { v.cancelled = !v.cancelled }},
		},
		Prepare:  v.prepare,
		Leave:    v.interrupt,
		Escape:   func() { v.cancelled = true },
		Panels:   v.panels,
		Arrange:  v.arrange,
		Sentence: v.sentence,
		Export:   v.export,
	}
}

func (v *studyView) isDone() bool {
	if v.showsSweep {
		return v.sweep.Done()
	}
	return v.rates.Done()
}

func (v *studyView) interrupt() {
	if v.stop != nil {
		v.stop()
		v.stop = nil
		v.turn++
	}
}

func (v *studyView) showOther() {
	v.interrupt()
	v.showsSweep = !v.showsSweep
	v.cancelled = false
	v.failure = nil
}

// aim starts the studies afresh if the settings that they depend on have changed.
func (v *studyView) aim(t *plots.Timeline) {
	now := study.Subject{Cache: t.Cache, Settings: t.Settings}
	now.Settings.Average = setting.Full
	now.Settings.Rescale = false
	changes := setting.Differences(v.subject.Settings, now.Settings)
	sameProblem := v.subject.Cache == now.Cache
	if sameProblem && changes == nil && setting.Differences(now.Settings, v.subject.Settings) == nil {
		return
	}
	v.interrupt()
	onlyV := sameProblem && len(changes) == 1 && v.subject.Settings.V != now.Settings.V
	if !onlyV { // rates sets its own V
		v.rates = study.Rates{Eps: study.DefaultEps(t.Setup.Program), VScale: 1}
	}
	v.sweep = study.Sweep{Vs: study.VsAround(now.Settings.V)}
	v.subject = now
	v.cancelled = false
	v.failure = nil
}

func (v *studyView) prepare(s *Scene, pool *job.Pool) {
	v.aim(s.Timeline)
	switch {
	case v.cancelled:
		v.interrupt()
	case v.stop == nil && !v.isDone():
		v.measure(pool)
	}
}

func (v *studyView) measure(pool *job.Pool) {
	next := *v
	if next.subject.Settings.Runs == 1 && v.showsSweep {
		next.subject.Settings.Runs = study.SweepRuns
	} else if next.subject.Settings.Runs == 1 {
		next.subject.Settings.Runs = study.RatesRuns
	}
	v.failure = nil
	v.stop = pool.Start(func(ctx context.Context) job.Outcome {
		var err error
		if next.showsSweep {
			next.sweep, err = next.sweep.Next(ctx, next.subject)
		} else {
			next.rates, err = next.rates.Next(ctx, next.subject)
		}
		return func() {
			if v.turn != next.turn {
				return
			}
			v.stop = nil
			v.failure = err
			v.cancelled = v.cancelled || err != nil
			if err == nil {
				v.rates = next.rates
				v.sweep = next.sweep
			}
		}
	})
}

func (v *studyView) report() (format.Table, []string) {
	if v.showsSweep {
		return report.Sweep(v.sweep)
	}
	return report.Rates(v.rates)
}

func (v *studyView) panels(*Scene) []Panel {
	table := Panel{Name: "table", Draw: v.drawTable}
	switch {
	case v.subject.Cache == nil:
		return []Panel{remark("table", "Study", "")}
	case v.showsSweep:
		return []Panel{
			table,
			charted("tradeoff", func() chart.Chart { return plots.TradeOff(v.sweep) }),
			charted("growth", func() chart.Chart { return plots.Sweep(v.sweep) }),
		}
	}
	return []Panel{table, charted("rates", func() chart.Chart { return plots.Rates(v.rates) })}
}

func (v *studyView) arrange(_ *Scene, body chart.Canvas) Places {
	rows := 9
	if body.Height >= 26 {
		rows = 14
	}
	table, charts := aboveAndBelow(body, rows)
	switch {
	case charts.Height < 6:
		return Places{"table": body}
	case body.Width >= roomForTwo:
		left, right := leftAndRight(charts, charts.Width/2)
		return Places{"table": table, "rates": charts, "tradeoff": left, "growth": right}
	}
	return Places{"table": table, "rates": charts, "tradeoff": charts}
}

func (v *studyView) drawTable(on chart.Canvas) {
	table, notes := v.report()
	title := "Rates: slots until gap and violation stay ≤ ε, with " + report.RatesV(v.rates)
	expendable := []int{1, 4, 2}
	if v.showsSweep {
		title = "Sweep: the steady state at each V"
		expendable = []int{3, 2, 4}
	}
	on = page.Box(on, title)
	isTooWide := func(line string) bool { return format.Width(line) > on.Width }
	for _, column := range expendable {
		if slices.ContainsFunc(table.Lines(on.Spell), isTooWide) {
			for i, row := range table {
				table[i] = slices.Delete(row, column, column+1)
			}
		}
	}
	y := on.Table(0, table) + 1
	if y < on.Height {
		on.Paragraph(y, strings.Join(notes, " "), chart.Dim)
	}
}

func (v *studyView) sentence(*Scene) string {
	done, points, name := len(v.rates.Rows), v.rates.Eps, "ε"
	if v.showsSweep {
		done, points, name = len(v.sweep.Rows), v.sweep.Vs, "V"
	}
	switch {
	case v.failure != nil:
		return syntax.Brief(v.failure)
	case v.isDone():
		_, notes := v.report()
		return strings.Join(notes, " ")
	case v.cancelled:
		return fmt.Sprintf("Cancelled after %d of %d points. G goes on.", done, len(points))
	}
	return fmt.Sprintf("Measuring %s = %s, point %d of %d. G or esc cancels.", name, format.Number(points[done], 6), done+1, len(points))
}

func (v *studyView) export(*Scene) (export.Result, error) {
	switch {
	case v.showsSweep && len(v.sweep.Rows) > 0:
		return export.OfSweep(v.subject, v.sweep), nil
	case !v.showsSweep && len(v.rates.Rows) > 0:
		return export.OfRates(v.subject, v.rates), nil
	}
	return export.Result{}, errNothingYet
}
