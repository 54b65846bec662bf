package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// Sweep is the steady state at several V, for each of some variants if it has any.
type Sweep struct {
	Vs       []float64
	Varied   string     // what the variants set, such as "load"
	Variants []string   // their names, such as "load = 0.5"
	Rows     []SweepRow // through Vs for each variant, as far as they are done
	Runs     int

	ByDualGap    bool    // the band is in units of the dual gap
	Optimum      float64 // as the user wrote it; NaN if unknown, or if the variants differ in it
	Accuracy     float64 // of the optimum
	HasObjective bool
	HasWait      bool // there are real queues
	IsBound      bool // the optimum is only a bound
	IsEstimate   bool // or an estimate

	changes []model.Variant
}

// SweepRow is the steady state at one point. What could not be measured is NaN.
type SweepRow struct {
	V              float64
	Variant        string
	Place          int     // of the variant
	Value          float64 // the variant's number, if it sets just one
	Phase          run.Phase
	IsOverloaded   bool
	From, To       int64 // the slots that were averaged
	Optimum        float64
	Objective, Gap float64
	GapError       float64 // the standard error of both, for an ensemble
	Violation      float64
	Backlog        float64 // the mean of Σ|Q|; with real queues, of those alone
	Wait           float64 // in the real queues, all together
	TransientEnd   float64
	Band           float64
}

// NewSweep returns the sweep around the V of some settings. At V = 0 it takes the
// default V in its place.
func NewSweep(settings setting.Settings) Sweep {
	if settings.V == 0 {
		settings = setting.Defaults(setting.Scope{})
	}
	var vs []float64
	for _, factor := range []float64{1.0 / 64, 1.0 / 16, 1.0 / 4, 1, 4} {
		vs = append(vs, min(max(factor*settings.V, setting.MinV), setting.MaxV))
	}
	return Sweep{Vs: slices.Compact(vs)}
}

// Over returns the sweep for each of some variants. It refuses a variant that
// could not run, by its name.
func (w Sweep) Over(ctx context.Context, s Subject, variants []model.Variant) (Sweep, error) {
	w.changes = variants
	var subjects []string
	for _, change := range variants[0] {
		subjects = append(subjects, change.Subject())
	}
	w.Varied = strings.Join(subjects, ", ")
	for _, variant := range variants {
		if _, err := s.with(variant).start(ctx); err != nil {
			return w, fmt.Errorf("the variant %s is refused: %w", variant, err)
		}
		w.Variants = append(w.Variants, variant.String())
	}
	return w, nil
}

func (s Subject) with(variant model.Variant) Subject {
	for _, change := range variant {
		s.Settings, s.Script = run.Override(s.Settings, s.Script, change)
		s.RunsGiven = s.RunsGiven || change.Subject() == "runs"
	}
	return s
}

// Done reports whether every row is there.
func (w Sweep) Done() bool { return len(w.Rows) == len(w.Vs)*max(len(w.Variants), 1) }

// Progress says how many rows are there.
func (w Sweep) Progress() Progress {
	p := Progress{Done: len(w.Rows), Total: len(w.Vs) * max(len(w.Variants), 1)}
	if w.Done() {
		return p
	}
	var words []string
	row := w.nextRow()
	if row.Variant != "" {
		words = append(words, row.Variant)
	}
	if row.Variant == "" || len(w.Vs) > 1 {
		words = append(words, "V = "+format.Number(row.V, 6))
	}
	p.Next = strings.Join(words, ", ")
	return p
}

// nextRow returns the row to come, with nothing measured.
func (w Sweep) nextRow() SweepRow {
	nan := math.NaN()
	row := SweepRow{
		V: w.Vs[len(w.Rows)%len(w.Vs)], Place: len(w.Rows) / len(w.Vs), Value: nan,
		Objective: nan, Gap: nan, GapError: nan, Violation: nan, Backlog: nan, Wait: nan, TransientEnd: nan,
	}
	if w.changes == nil {
		return row
	}
	variant := w.changes[row.Place]
	row.Variant = w.Variants[row.Place]
	value, err := strconv.ParseFloat(variant[0].Value, 64)
	if err == nil && len(variant) == 1 {
		row.Value = value
	}
	return row
}

// Next returns the sweep with one more row.
func (w Sweep) Next(ctx context.Context, s Subject) (Sweep, error) {
	row := w.nextRow()
	s.Settings.V = row.V
	if w.changes != nil {
		s = s.with(w.changes[row.Place])
		row.V = s.Settings.V
	}
	if s.choosesRuns() {
		s.Settings.Runs = firstRuns
	}
	active, now, err := s.pastTransient(ctx)
	if err != nil {
		return w, err
	}
	if err := row.measure(ctx, active, s.limit(now.Setup, now.Runs)); err != nil {
		return w, err
	}
	w.add(row, &now.Segment)
	return w, nil
}

func (w *Sweep) add(row SweepRow, s *run.Segment) {
	if len(w.Rows) == 0 {
		w.Optimum = row.Optimum
	} else if row.Optimum != w.Optimum {
		w.Optimum = math.NaN()
	}
	w.Rows = append(slices.Clip(w.Rows), row)
	w.Runs = max(w.Runs, s.Runs)
	w.ByDualGap = w.ByDualGap || s.ByDualGap
	w.Accuracy = max(w.Accuracy, s.Floor())
	w.HasObjective = !s.Setup.Original.NoObjective
	w.HasWait = hasRealQueues(s.Setup.Program)
	w.IsBound = w.IsBound || s.Optimum.Relaxed
	w.IsEstimate = w.IsEstimate || s.Optimum.Estimate != nil
}

// measure averages the steady state of a run that has just passed its transient.
func (row *SweepRow) measure(ctx context.Context, active *run.Run, limit int64) error {
	now := active.Snapshot()
	row.Phase = now.Phase
	row.Optimum = now.Best()
	row.Band = now.Band
	if row.Band < now.DistanceFloor() {
		row.Band = 0 // the queues come to rest, but for rounding
	}
	row.IsOverloaded = now.Optimum.Conflict != nil && now.Setup.Program.HasBacklogs()
	if now.Phase == run.Transient || now.Phase == run.Infeasible || row.IsOverloaded {
		return nil
	}
	slots := int64(max(1, min(max(2e5, 256*row.V), float64(limit)/8)))
	row.From = max(now.End, slots)
	if now.Phase == run.Steady {
		row.TransientEnd = float64(now.TransientEnd)
		// The last of the transient has died down by four times its measured end.
		row.From = max(now.End, 4*now.TransientEnd)
	}
	if now.Setup.Program.HasBacklogs() { // near capacity they fill long after the prices are right
		row.From = max(row.From, slots/4)
	}
	if err := active.AdvanceTo(ctx, row.From); err != nil {
		return err
	}
	steady, backlog, err := active.LookAhead(ctx, slots)
	if err != nil {
		return err
	}
	row.To = steady.To
	row.Objective = steady.Objective
	row.Gap = steady.Gap.Mean
	row.Violation = steady.Violation.Mean
	row.Backlog = backlog
	if hasRealQueues(now.Setup.Program) {
		row.Backlog, row.Wait = backlogAndWait(now.Setup.Program, steady)
	}
	if now.Runs > 1 {
		row.GapError = steady.Gap.Error(now.Runs)
	}
	return nil
}

func isRealQueue(row model.Row) bool { return row.Backlog != nil && !row.Backlog.IsStore }

func hasRealQueues(p *model.Program) bool { return slices.ContainsFunc(p.Constraints, isRealQueue) }

// backlogAndWait takes all real queues together.
func backlogAndWait(p *model.Program, steady run.Reading) (backlog, wait float64) {
	arrivals := 0.0
	for k, row := range p.Constraints {
		if isRealQueue(row) {
			backlog += steady.Levels[k]
			arrivals += steady.Arrivals[k]
		}
	}
	return backlog, backlog / arrivals
}

// ClearGap returns the gap if it stands out from the noise and the violation, or NaN.
func (w Sweep) ClearGap(row SweepRow) float64 {
	if row.Gap < 3*row.GapError || row.Gap < 3*row.Violation || row.Gap < w.Accuracy {
		return math.NaN()
	}
	return row.Gap
}

// IsOverV reports whether the rows differ in V alone, so that they can be fitted to it.
func (w Sweep) IsOverV() bool { return len(w.Variants) <= 1 || w.Varied == "V" }

// Exponents fits each column to a power of V.
func (w Sweep) Exponents() (gap, backlog, transient, band Fit) {
	rows := w.Rows
	if !w.IsOverV() {
		rows = nil
	}
	column := func(value func(SweepRow) float64) Fit {
		return fit(len(rows), func(i int) (float64, float64) { return rows[i].V, value(rows[i]) })
	}
	return column(w.ClearGap), column(func(r SweepRow) float64 { return r.Backlog }),
		column(func(r SweepRow) float64 { return r.TransientEnd }), column(func(r SweepRow) float64 { return r.Band })
}
