package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"driftscope/internal/lab/run"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/format"
	"driftscope/internal/solve/optimum"
)

func exponent(f study.Fit) string {
	switch {
	case math.IsNaN(f.Exponent):
		return "n/a"
	case math.IsNaN(f.Error):
		return fmt.Sprintf("%.2f ± ?", math.Round(100*f.Exponent)/100+0)
	}
	return fmt.Sprintf("%.2f ± %.2f", math.Round(100*f.Exponent)/100+0, math.Ceil(100*f.Error)/100)
}

func count(v float64) string {
	if math.IsNaN(v) {
		return "n/a"
	}
	return format.Count(int64(v))
}

// Sweep tabulates a sweep, and notes what a reader must know.
func Sweep(w study.Sweep) (table format.Table, notes []string) {
	table = format.Table{{"V", "objective", "gap", "violation", "backlog", "transient", "band"}}
	phases := map[run.Phase]bool{}
	for _, row := range w.Rows {
		gap := small(row.Gap, w.Accuracy)
		if row.GapError > 0 {
			gap = format.Number(row.Gap, 2) + " ± " + format.Number(row.GapError, 1)
		}
		phases[row.Phase] = true
		table = append(table, []string{
			format.Number(row.V, 6), format.Number(row.Objective, 5), gap, format.Known(row.Violation, w.Accuracy, 1),
			format.Number(row.Backlog, 3), count(row.TransientEnd), format.Number(row.Band, 3),
		})
	}
	gap, backlog, transient, band := w.Exponents()
	table = append(table, []string{"power of V", "", exponent(gap), "", exponent(backlog), exponent(transient), exponent(band)})
	switch {
	case phases[run.Infeasible]:
		return table, []string{"The problem is infeasible, so there is no steady state to measure."}
	case phases[run.Transient]:
		notes = append(notes, "Where a row is n/a, the transient outlasted the limit on slots.")
	case phases[run.Cycling]:
		notes = append(notes, "Where the transient is n/a, the queues ended on a cycle outside the band.")
	case phases[run.Unmeasured]:
		notes = append(notes, "The transient could not be measured, so the state may not be steady yet.")
	}
	if w.ByDualGap {
		notes = append(notes, "λ* is not unique, so transient and band go by the dual gap.")
	}
	text := "Theory allows a gap of O(1/V) for a backlog of O(V). A gap lost in noise is not fitted."
	if w.Runs > 1 {
		text += fmt.Sprintf(" Means of %d runs, ± one standard error.", w.Runs)
	}
	return table, append(notes, text)
}

// Rates tabulates a study of rates, and notes what a reader must know.
func Rates(r study.Rates) (table format.Table, notes []string) {
	table = format.Table{{"ε", "V"}}
	measured, proven := []string{"power of 1/ε", ""}, []string{"proven at most", ""}
	var faster, slower []string
	for _, kind := range study.Rated {
		fit, bound := r.Exponent(kind), r.Proof.Exponents[kind]
		table[0], measured = append(table[0], kind.String()), append(measured, exponent(fit))
		proven = append(proven, strings.Replace(format.Number(bound, 2), "n/a", "no proof", 1))
		if math.IsNaN(fit.Error) {
			fit.Error = 0
		}
		if fit.Exponent+2*fit.Error+0.05 < bound {
			faster = append(faster, kind.String())
		} else if fit.Exponent-2*fit.Error-0.05 > bound {
			slower = append(slower, kind.String())
		}
	}
	var marks []study.Mark
	for _, row := range r.Rows {
		cells := []string{format.Number(row.Eps, 6), format.Number(row.V, 6)}
		for _, kind := range study.Rated {
			if point := row.Points[kind]; point.Mark == study.Reached {
				cells = append(cells, format.Count(point.Slots))
			} else {
				cells, marks = append(cells, point.Mark.String()), append(marks, point.Mark)
			}
		}
		table = append(table, cells)
	}
	if len(r.Rows) == 0 {
		return table, nil
	}
	if table = append(table, measured, proven); r.Status != optimum.Optimal {
		return table, []string{"The status is " + r.Status.String() + ", so there is no optimum to come within ε of."}
	}
	notes = []string{strings.TrimSpace(fmt.Sprintf("Class: %s. %s", r.Proof.Class, r.Proof.Caveat))}
	if faster != nil {
		notes = append(notes, "A proven exponent is an upper bound: "+strings.Join(faster, " and ")+" did better here.")
	}
	if slower != nil {
		notes = append(notes, "A proof speaks of ε → 0, and these ε are too coarse or too few for "+strings.Join(slower, " and ")+".")
	}
	if slices.Contains(marks, study.NotReached) {
		notes = append(notes, "Not reached: V is too small for that ε, or the limit on slots came first.")
	}
	if slices.Contains(marks, study.UnderNoise) {
		notes = append(notes, fmt.Sprintf("Under noise: ε is too near the error of %s; more runs or a larger ε may help.", format.Of(r.Runs, "run")))
	}
	return table, notes
}

// StudyCaption names a study's problem and settings.
func StudyCaption(s study.Subject, runs int) string {
	parts := append([]string{s.Settings.Objective}, Extras(s.Cache.Problem, s.Settings, runs > 1)...)
	return s.Cache.Problem.Title + ": " + strings.Join(parts, ", ")
}

// RatesV says how a study of rates picks V.
func RatesV(r study.Rates) string {
	if r.FixedV > 0 {
		return "V " + format.Number(r.FixedV, 6)
	}
	return "V = " + format.Number(r.VScale, 6) + "/ε"
}

// SweepFits gives a sweep's exponents in a sentence.
func SweepFits(w study.Sweep) string {
	gap, backlog, transient, band := w.Exponents()
	return fmt.Sprintf("Fitted powers of V: gap %s, backlog %s, transient %s, band %s.", exponent(gap), exponent(backlog), exponent(transient), exponent(band))
}

// RatesFits gives the exponents of a study of rates in a sentence.
func RatesFits(r study.Rates) string {
	var fits []string
	for _, kind := range study.Rated {
		fits = append(fits, kind.String()+" "+exponent(r.Exponent(kind)))
	}
	return fmt.Sprintf("Class: %s. Fitted powers of 1/ε: %s.", r.Proof.Class, strings.Join(fits, ", "))
}
