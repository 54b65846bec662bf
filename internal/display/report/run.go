// Package report puts results into words, tables and JSON.
package report

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/optimum"
)

// PhaseWords names a segment's phase, and says since when if it is steady.
func PhaseWords(r *run.Segment) (phase, since string) {
	if r.IsSwinging() {
		return "CYCLING", ""
	}
	if r.Phase == run.Steady {
		since = "since " + format.Count(r.TransientEnd)
	}
	return [...]string{"SOLVING", "TRANSIENT", "STEADY", "INFEASIBLE", "NO QUEUES", "PHASE UNKNOWN"}[r.Phase], since
}

// Extras lists the settings that matter to a run beyond V and its objective.
func Extras(p *model.Problem, s setting.Settings, random bool) []string {
	scope := p.Scope()
	scope.IsRandom = random
	return s.Caption(scope)
}

// Caption names a run and its settings on one line.
func Caption(s *run.Snapshot) string {
	parts := []string{s.Settings.Objective, "V " + format.Number(s.Settings.V, 6), "restart " + s.Settings.Restart.String()}
	parts = append(parts, Extras(s.Problem, s.Settings, s.Setup.Program.IsRandom())...)
	return fmt.Sprintf("%s: %s, %s", s.Problem.Title, strings.Join(parts, ", "), format.Of(s.End, "slot"))
}

// Outcome says what the optimum is and how the queues stand.
func Outcome(r *run.Segment) string {
	text := "Optimum " + Certain(r.Best(), r.Floor()) + ". "
	switch r.Optimum.Status {
	case optimum.Infeasible:
		return "Infeasible: no average meets all constraints, so there is no steady state."
	case optimum.Unknown:
		return "The optimum is unknown: " + r.Optimum.Reason + "."
	}
	if r.Start > 0 {
		text += fmt.Sprintf("The last segment began at slot %s. ", format.Count(r.Start))
	}
	band := "band " + format.Known(r.Band, 1e-11*floats.Norm(r.Target, 2), 3)
	if r.ByDualGap {
		band = "dual gap band " + format.Known(r.Band, r.Floor(), 3) + ", as λ* is not unique"
	}
	switch {
	case r.IsSwinging():
		text += fmt.Sprintf("CYCLING: the queues swing up to %s from their target (%s).", format.Number(r.Swing(), 3), band)
	case r.Phase == run.Steady:
		text += fmt.Sprintf("STEADY since slot %s (%s).", format.Count(r.TransientEnd), band)
	case r.Phase == run.Transient:
		text += "Still TRANSIENT (" + band + ")."
	}
	return strings.TrimSpace(text)
}

// Certain writes a value with no more digits than its accuracy allows.
func Certain(value, accuracy float64) string {
	if math.Abs(value) <= accuracy {
		return "0"
	}
	return format.Number(value, int(min(12, max(1, math.Log10(math.Abs(value)/accuracy)))))
}

func small(v, floor float64) string { return format.Small(v, floor, 3) }

// maxListed is how many variables a table of averages shows.
const maxListed = 3

// Averages tabulates all five averages at a sample.
func Averages(r *run.Segment, s *run.Sample) format.Table {
	vars := r.Setup.Original.Vars
	if len(vars) > maxListed || r.Runs > 1 {
		vars = nil
	}
	table := format.Table{{"average", "slots", "objective", "gap", "violation"}}
	if r.Runs > 1 {
		table[0] = append(table[0], "gap, 10% to 90% of runs")
	}
	for _, v := range vars {
		table[0] = append(table[0], v.Name)
	}
	for kind, a := range s.Averages {
		row := []string{
			setting.Average(kind).String(), format.Count(a.From) + "–" + format.Count(a.To),
			format.Number(a.Objective, 7), small(a.Gap.Mean, r.Floor()), small(a.Violation.Mean, r.Floor()),
		}
		if r.Runs > 1 {
			row = append(row, small(a.Gap.Lo, r.Floor())+" to "+small(a.Gap.Hi, r.Floor()))
		}
		for v := range vars {
			row = append(row, format.Number(a.X[v], 5))
		}
		table = append(table, row)
	}
	return table
}

// Optimum tabulates the variables and the multipliers.
func Optimum(s *run.Setup, found *optimum.Result) (variables, multipliers format.Table) {
	variables, multipliers = format.Table{{"variable", "an optimal average"}}, format.Table{{"queue", "multiplier λ*"}}
	// Where the objective is flat, a point is known only to the root of the value's error.
	digits := int(min(7, max(2, -math.Log10(found.Accuracy/max(1, math.Abs(found.Value)))/2)))
	for v, variable := range s.Original.Vars {
		variables = append(variables, []string{variable.Name, format.Number(found.X[v], digits)})
	}
	for k, name := range s.Form.QueueNames() {
		multipliers = append(multipliers, []string{name, format.Number(found.Multipliers[k], digits)})
	}
	return variables, multipliers
}
