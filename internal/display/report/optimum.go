package report

import (
	"fmt"
	"math"
	"slices"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/optimum"
)

// OptimumText is an optimum as it is printed: a verdict, tables, and remarks.
type OptimumText struct {
	Status  string
	Tables  []format.Table
	Remarks []string
}

// Optimum puts what is known of an optimum into words.
func Optimum(s *run.Setup, found *optimum.Result) OptimumText {
	text := OptimumText{Status: statusSentence(s, found)}
	switch {
	case found.Status == optimum.Optimal:
		// Where the objective is flat, a point is known only to the root of the value's error.
		digits := int(min(7, max(2, -math.Log10(found.Accuracy/max(1, math.Abs(found.Value)))/2)))
		text.addPoint(s, found.X, found.Multipliers, func(v float64) string { return format.Number(v, digits) })
		text.addUniqueness(s, found.Unique)
	case found.Estimate != nil:
		text.addPoint(s, found.Estimate.X, found.Estimate.Multipliers, func(v float64) string { return "≈" + format.Number(v, 2) })
	}
	for _, worth := range summarized(worthsByName(s, found)) {
		text.Remarks = append(text.Remarks, fmt.Sprintf("To keep the store %s around half full, give it: worth %s", worth.name, worth.text(func(v float64) string { return format.Number(v, 3) })))
	}
	text.Remarks = append(text.Remarks, Notes(s)...)
	return text
}

// Notes returns the remarks on what is legal in a problem, but probably means something else.
func Notes(s *run.Setup) (notes []string) {
	for _, note := range s.Original.Notes {
		notes = append(notes, "Note: "+note)
	}
	return notes
}

func statusSentence(s *run.Setup, found *optimum.Result) string {
	extreme, beyond := "minimum", "less"
	if s.Program.Maximize {
		extreme, beyond = "maximum", "more"
	}
	const leftOut = " It leaves out the walls of stores and the limits that read a level, so it may be out of reach."
	switch {
	case isStuckSomewhere(found):
		return "Status infeasible: " + found.Reason + ". A run stops at the first such slot."
	case found.Status == optimum.Infeasible || found.Conflict != nil:
		return conflictSentence(s, found)
	case found.Status == optimum.Optimal && s.Program.NoObjective && found.Relaxed:
		return "Status optimal: there is no objective, and the constraints can all be met, if the limits that read a level are left out."
	case found.Status == optimum.Optimal && s.Program.NoObjective:
		return "Status optimal: there is no objective, and the constraints can all be met."
	case found.Status == optimum.Optimal:
		value := Certain(s.Program.Sense()*found.Value, found.Accuracy) + ", certified to within " + format.Number(found.Accuracy, 1)
		if found.Relaxed {
			return fmt.Sprintf("Status optimal, as a bound: no policy gets %s than %s.", beyond, value) + leftOut
		}
		return fmt.Sprintf("Status optimal: the %s is %s.", extreme, value)
	case found.Estimate == nil:
		return "Status unknown: " + found.Reason + "."
	}
	from := fmt.Sprintf("Status unknown: %s. From a sample of %s,", found.Reason, format.Of(found.Estimate.States, "state"))
	value := Estimate(s.Program.Sense()*found.Estimate.Value, found.Estimate.StandardError) + " (one standard error)"
	switch {
	case s.Program.NoObjective:
		return from + " it seems that the constraints can all be met. There is no objective."
	case found.Relaxed:
		return fmt.Sprintf("%s a bound is estimated: no policy gets %s than %s.", from, beyond, value) + leftOut
	}
	return fmt.Sprintf("%s the %s is estimated as %s.", from, extreme, value)
}

// isStuckSomewhere reports whether a problem is infeasible because some state leaves no choice.
func isStuckSomewhere(found *optimum.Result) bool {
	return found.Status == optimum.Infeasible && found.Reason != ""
}

func conflictSentence(s *run.Setup, found *optimum.Result) string {
	text := "Status infeasible: no average meets all constraints, so the queues grow without end."
	if found.Status != optimum.Infeasible {
		text = "Status unknown, but infeasible judging by sampled states: on them no average meets all constraints."
	}
	conflict := found.Conflict
	if conflict == nil {
		return text
	}
	which := "one of " + queueList(s, conflict.Queues)
	if len(conflict.Queues) == 1 {
		which = queueList(s, conflict.Queues)
	}
	if slices.ContainsFunc(conflict.Queues, func(k int) bool { return s.Form.Queues()[k].Backlog != nil }) {
		text += " The system is overloaded."
	}
	growth := format.Number(conflict.Excess, 2)
	if conflict.StandardError > 0 {
		growth = "≈" + growth
	}
	return fmt.Sprintf("%s Under any policy, %s grows by at least %s a slot.", text, which, growth)
}

func (t *OptimumText) addPoint(s *run.Setup, x, multipliers []float64, write func(float64) string) {
	tabulate := func(heading []string, names []string, values []float64) {
		table := format.Table{heading}
		for _, entry := range summarized(names, values) {
			table = append(table, []string{entry.name, entry.text(write)})
		}
		if len(table) > 1 {
			t.Tables = append(t.Tables, table)
		}
	}
	if s.Program.NoObjective { // every multiplier is 0
		tabulate([]string{"variable", "a feasible average"}, s.Variables(), x)
		return
	}
	tabulate([]string{"variable", "an optimal average"}, s.Variables(), x)
	tabulate([]string{"queue", "multiplier λ*"}, s.Form.QueueNames(), multipliers)
}

func (t *OptimumText) addUniqueness(s *run.Setup, unique bool) {
	switch {
	case s.Program.NoObjective || len(s.Form.Queues()) == 0:
	case unique:
		t.Remarks = append(t.Remarks, "The multipliers are unique. Q/V settles around them.")
	default:
		t.Remarks = append(t.Remarks, "The multipliers may not be unique: others may do as well as these.")
	}
}

func worthsByName(s *run.Setup, found *optimum.Result) (names []string, values []float64) {
	for _, worth := range found.Worths {
		names = append(names, s.Form.Queues()[worth.Queue].Name)
		values = append(values, worth.Value)
	}
	return names, values
}

// entry is a name with its value, or a family with the range of its values.
type entry struct {
	name   string
	lo, hi float64
}

func (e entry) text(write func(float64) string) string {
	if write(e.lo) == write(e.hi) {
		return write(e.lo)
	}
	return write(e.lo) + " to " + write(e.hi)
}

// summarized lists names with their values, and a large family as one entry.
func summarized(names []string, values []float64) (entries []entry) {
	for _, family := range model.Families(names) {
		var own []float64
		for _, member := range family.Members {
			own = append(own, values[member.Place])
		}
		if len(own) > maxMembers {
			name := fmt.Sprintf("%s, each of %s", family.Name, format.Count(len(own)))
			entries = append(entries, entry{name, slices.Min(own), slices.Max(own)})
			continue
		}
		for i, member := range family.Members {
			entries = append(entries, entry{names[member.Place], own[i], own[i]})
		}
	}
	return entries
}
