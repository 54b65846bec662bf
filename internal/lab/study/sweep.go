package study

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/setting"
)

// Sweep is the steady state at several V. It is a value: a later row never
// changes an earlier copy.
type Sweep struct {
	Vs   []float64
	Rows []SweepRow // for as many of Vs as are done
	Runs int
	// ByDualGap says that the band is in units of the dual gap.
	ByDualGap bool
	Optimum   float64 // as the user wrote it, or NaN
	Accuracy  float64 // of the optimum
}

// SweepRow is the steady state at one V. What could not be measured is NaN.
type SweepRow struct {
	V              float64
	Phase          run.Phase
	From, To       int64 // the slots that were averaged
	Objective, Gap float64
	GapError       float64 // the standard error of both, for an ensemble
	Violation      float64
	Backlog        float64 // the mean of Σ|Q|
	TransientEnd   float64
	Band           float64
}

// Done reports whether every row is there.
func (w Sweep) Done() bool { return len(w.Rows) == len(w.Vs) }

// Next returns the sweep with one more row.
func (w Sweep) Next(ctx context.Context, s Subject) (Sweep, error) {
	v, nan := w.Vs[len(w.Rows)], math.NaN()
	active, err := s.start(v, 1)
	if err != nil {
		return w, err
	}
	var now *run.Snapshot
	for slots := int64(1); now == nil || now.Phase == run.Transient && now.End < s.limit(&now.Segment); slots = min(2*slots, s.limit(&now.Segment)) {
		if err := active.AdvanceTo(ctx, slots); err != nil {
			return w, err
		}
		now = active.Snapshot()
	}
	row := SweepRow{V: v, Phase: now.Phase, Objective: nan, Gap: nan, GapError: nan, Violation: nan, Backlog: nan, TransientEnd: nan, Band: now.Band}
	if row.Band < 1e-9*floats.Norm(now.Target, 2) && !now.ByDualGap || row.Band < now.Optimum.Accuracy {
		row.Band = 0 // the queues come to rest, but for rounding
	}
	if now.Phase != run.Transient && now.Phase != run.Infeasible {
		slots := int64(max(1, min(max(2e5, 256*v), float64(s.limit(&now.Segment))/8)))
		// The last of the transient has died down by four times its measured end.
		row.From = max(now.End, slots)
		if now.Phase == run.Steady {
			row.From, row.TransientEnd = max(now.End, 4*now.TransientEnd), float64(now.TransientEnd)
		}
		if err := row.measure(ctx, active, slots, now.Runs); err != nil {
			return w, err
		}
	}
	w.Rows, w.Runs, w.ByDualGap, w.Accuracy = append(slices.Clip(w.Rows), row), now.Runs, now.ByDualGap, now.Floor()
	w.Optimum = now.Best()
	return w, nil
}

func (row *SweepRow) measure(ctx context.Context, active *run.Run, slots int64, runs int) error {
	if err := active.AdvanceTo(ctx, row.From); err != nil {
		return err
	}
	steady, backlog, err := active.LookAhead(ctx, slots)
	row.To, row.Objective, row.Gap, row.Violation, row.Backlog = steady.To, steady.Objective, steady.Gap.Mean, steady.Violation.Mean, backlog
	if runs > 1 {
		row.GapError = steady.Gap.Error(runs)
	}
	return err
}

// ClearGap returns the gap if it stands out from the noise and the violation, or NaN.
func (w Sweep) ClearGap(row SweepRow) float64 {
	if row.Gap < 3*row.GapError || row.Gap < 3*row.Violation || row.Gap < w.Accuracy {
		return math.NaN()
	}
	return row.Gap
}

// Exponents fits each column to a power of V.
func (w Sweep) Exponents() (gap, backlog, transient, band Fit) {
	column := func(value func(SweepRow) float64) Fit {
		return fit(len(w.Rows), func(i int) (float64, float64) { return w.Rows[i].V, value(w.Rows[i]) })
	}
	return column(w.ClearGap), column(func(r SweepRow) float64 { return r.Backlog }),
		column(func(r SweepRow) float64 { return r.TransientEnd }), column(func(r SweepRow) float64 { return r.Band })
}

// VsAround returns the default sweep for a problem whose own V is v.
func VsAround(v float64) (vs []float64) {
	for _, factor := range []float64{1.0 / 64, 1.0 / 16, 1.0 / 4, 1, 4} {
		vs = append(vs, min(max(factor*v, setting.MinV), setting.MaxV))
	}
	return slices.Compact(vs)
}
