package plots

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/run"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/optimum"
)

func plain(v float64) string { return format.Number(v, 3) }

// small writes a gap or a violation, which cannot be known below the floor.
func (t *Timeline) small(v float64) string { return format.Small(v, t.Floor(), 2) }

// Unit returns what a segment's queues are divided by.
func (t *Timeline) Unit(r *run.Segment) float64 {
	if t.PerV {
		return r.Settings.V
	}
	return 1
}

// Symbols returns how the queues and their target are written.
func (t *Timeline) Symbols() (queues, target string) {
	if t.PerV {
		return "Q/V", "λ*"
	}
	return "Q", "Vλ*"
}

func scaled(s run.Spread, unit float64) run.Spread {
	return run.Spread{Mean: s.Mean / unit, Lo: s.Lo / unit, Hi: s.Hi / unit}
}

// Overview returns the four main charts.
func (t *Timeline) Overview() []chart.Chart {
	return []chart.Chart{t.Norm(), t.Distance(), t.Gap(), t.Violation()}
}

// Norm charts ‖Q‖ and its target.
func (t *Timeline) Norm() chart.Chart {
	c := t.chart("Queue norm")
	if len(t.Setup.Form.Queues()) == 0 {
		c.Note = "Nothing here needs a queue."
		return c
	}
	spread := func(r *run.Segment, s *run.Sample) run.Spread { return scaled(s.Norm, t.Unit(r)) }
	norm := func(r *run.Segment, s *run.Sample) float64 { return s.Norm.Mean / t.Unit(r) }
	queues, target := t.Symbols()
	c.Series = slices.Concat(t.behind(norm, plain), t.edges(spread, chart.Blue), t.bounds(study.OfNorm, t.Unit(&t.Segment), plain),
		[]chart.Series{t.named("‖"+queues+"‖", norm, chart.Blue, chart.Thin, plain)})
	c.Y = chart.Axis{Label: "‖" + queues + "‖", Max: 1e-9}
	if t.Target == nil {
		return c
	}
	name := "target ‖" + target + "‖"
	if t.ByDualGap {
		name = "one target"
	}
	c.Series = append(c.Series, t.level(name, func(r *run.Segment) float64 { return floats.Norm(r.Target, 2) / t.Unit(r) }))
	if len(t.Bounds) > 0 {
		c.Y.Max = 3 * floats.Norm(t.Target, 2) / t.Unit(&t.Segment)
	}
	return c
}

// level returns a reference that is constant in each segment.
func (t *Timeline) level(name string, of func(*run.Segment) float64) chart.Series {
	if len(t.Shown()) == 1 {
		return chart.Level(name, plain(of(&t.Segment)), of(&t.Segment), chart.Green)
	}
	return t.named(name, func(r *run.Segment, _ *run.Sample) float64 {
		if r.Target == nil {
			return math.NaN()
		}
		return of(r)
	}, chart.Green, chart.Dotted, plain)
}

// Distance charts how far the queues are from their target, and their band.
func (t *Timeline) Distance() chart.Chart {
	c := t.chart("Distance to target")
	if math.IsNaN(t.Band) {
		c.Note = map[run.Phase]string{
			run.Infeasible: "The problem is infeasible, so the queues have no target.",
			run.Queueless:  "Without queues there is no transient.",
			run.Unmeasured: "There is no known target to measure against.",
		}[t.Phase]
		return c
	}
	unit := func(r *run.Segment) float64 {
		if r.ByDualGap != t.ByDualGap { // another quantity altogether
			return math.NaN()
		} else if r.ByDualGap {
			return 1
		}
		return t.Unit(r)
	}
	queues, target := t.Symbols()
	name, noise := "‖"+queues+" − "+target+"‖", 1e-11*floats.Norm(t.Target, 2)/t.Unit(&t.Segment)
	if t.ByDualGap {
		c.Title, c.Note, name, noise = "Dual gap", "(λ* is not unique)", "f* − d(Q/V)", t.Floor()
	}
	c.Y = chart.Axis{Label: name, Log: !t.Linear, Floor: max(noise, t.Band/unit(&t.Segment)/100, 1e-15)}
	write := func(v float64) string { return format.Known(v, noise, 3) }
	spread := func(r *run.Segment, s *run.Sample) run.Spread { return scaled(s.Distance, unit(r)) }
	distance := func(r *run.Segment, s *run.Sample) float64 { return s.Distance.Mean / unit(r) }
	c.Series = slices.Concat(t.behind(distance, write), t.edges(spread, chart.Blue), []chart.Series{t.named(name, distance, chart.Blue, chart.Thin, write)})
	if t.Band/unit(&t.Segment) > noise {
		c.Series = append(c.Series, t.level("band", func(r *run.Segment) float64 { return r.Band / unit(r) }))
	}
	return c
}

// Gap charts the objective's gap, or its value if there is no optimum.
func (t *Timeline) Gap() chart.Chart {
	if t.Optimum != nil && t.Optimum.Status != optimum.Optimal {
		c := t.averages("Objective value", func(a *run.Reading) run.Spread {
			return run.Spread{Mean: a.Objective, Lo: math.NaN(), Hi: math.NaN()}
		}, func(v float64) string { return format.Number(v, 5) })
		c.Note, c.Y = "(no optimum)", chart.Axis{Label: "objective"}
		return c
	}
	c := t.averages("Objective gap", func(a *run.Reading) run.Spread { return a.Gap }, t.small)
	if c.Series = append(t.bounds(study.OfGap, 1, t.small), c.Series...); c.Y.Log && t.Last() != nil {
		c.Note = "(dashed: below optimum)"
	}
	return c
}

// Violation charts the worst constraint violation.
func (t *Timeline) Violation() chart.Chart {
	c := t.averages("Constraint violation", func(a *run.Reading) run.Spread { return a.Violation }, t.small)
	c.Series = append(t.bounds(study.OfViolation, 1, t.small), c.Series...)
	return c
}

// Disagreement charts the largest difference between tied copies.
func (t *Timeline) Disagreement() chart.Chart {
	if !t.Setup.Layout.HasTies() {
		c := t.chart("Disagreement")
		c.Note = "Under " + t.Settings.Scheme.String() + " there are no copies that could disagree."
		return c
	}
	return t.averages("Disagreement", func(a *run.Reading) run.Spread {
		return run.Spread{Mean: a.Disagreement, Lo: math.NaN(), Hi: math.NaN()}
	}, t.small)
}

// averages charts one figure of the full average and of the chosen one.
func (t *Timeline) averages(title string, of func(*run.Reading) run.Spread, write func(float64) string) chart.Chart {
	c, chosen := t.chart(title), t.Settings.Average
	c.Y = chart.Axis{Label: strings.ToLower(title), Log: !t.Linear, Floor: t.Floor()}
	mean := func(kind setting.Average) measure {
		return func(_ *run.Segment, s *run.Sample) float64 { return of(&s.Averages[kind]).Mean }
	}
	ink := chart.Orange
	if chosen == setting.Full {
		ink = chart.Blue
	}
	c.Series = slices.Concat(t.behind(mean(chosen), write),
		t.edges(func(_ *run.Segment, s *run.Sample) run.Spread { return of(&s.Averages[chosen]) }, ink),
		[]chart.Series{t.named("full", mean(setting.Full), chart.Blue, chart.Thin, write)})
	if chosen != setting.Full {
		c.Series = append(c.Series, t.named(chosen.String(), mean(chosen), chart.Orange, chart.Heavy, write))
	}
	if chosen == setting.Staggered || chosen == setting.Held {
		c.Marks = append(t.restarts(), c.Marks...)
	}
	return c
}

func (t *Timeline) restarts() (marks []chart.Mark) {
	origin := t.Origin()
	for _, r := range t.Shown() {
		last := r.Start
		for i := range r.Samples {
			if from := r.Samples[i].Averages[setting.Staggered].From; from != last {
				last, marks = from, append(marks, chart.Mark{X: float64(from - origin)})
			}
		}
	}
	return marks
}

// QueueCurves charts some queues, each against its target.
func (t *Timeline) QueueCurves(which []int) chart.Chart {
	queues, _ := t.Symbols()
	c := t.chart("Queues " + queues)
	if c.Y.Label = queues; len(which) == 0 {
		c.Note = "Nothing here needs a queue."
	} else if t.Target != nil {
		c.Note = "(dotted: targets)"
	}
	for i, k := range which {
		name, ink := t.Setup.Form.Queues()[k].Name, chart.SeriesInks[i%len(chart.SeriesInks)]
		level := func(r *run.Segment, s *run.Sample) float64 {
			if rows := r.Setup.Form.Queues(); k >= len(rows) || rows[k].Name != name {
				return math.NaN()
			}
			return s.Queues[k] / t.Unit(r)
		}
		if t.Target != nil {
			c.Series = append(c.Series, chart.Level("", "", t.Target[k]/t.Unit(&t.Segment), ink))
		}
		c.Series = append(c.Series, t.named(name, level, ink, chart.Strokes[i%len(chart.Strokes)], plain))
	}
	return c
}

// Variable charts one variable's decisions and averages.
func (t *Timeline) Variable(v int) chart.Chart {
	variable := t.Setup.Original.Vars[v]
	c := t.averages("Averages of "+variable.Name, func(a *run.Reading) run.Spread {
		return run.Spread{Mean: a.X[v], Lo: math.NaN(), Hi: math.NaN()}
	}, plain)
	c.Y = chart.Axis{Label: variable.Name, Min: variable.Range.Lo, Max: variable.Range.Hi}
	c.Series = append(c.Series, t.named("chosen", func(_ *run.Segment, s *run.Sample) float64 { return s.Decision[v] }, chart.Purple, chart.Dotted, plain))
	if t.Optimum != nil && t.Optimum.X != nil {
		c.Series = append(c.Series, chart.Level("x*", plain(t.Optimum.X[v]), t.Optimum.X[v], chart.Green))
	}
	return c
}
