package report

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
)

// Sentence says what is happening at a sample, from the run's own numbers.
// Queues are given in the unit of the charts.
func Sentence(r *run.Segment, s *run.Sample, unit float64) string {
	if r.ByDualGap {
		unit = 1
	}
	number := func(v float64) string { return format.Number(v/unit, 3) }
	switch {
	case r.Phase == run.Preparing:
		return "Finding the true optimum to measure against. The keys work meanwhile."
	case r.Redrawing:
		return "Redrawing the averages for the new restart schedule."
	case s == nil:
		return "No slot has run yet with these settings."
	case r.Phase == run.Infeasible:
		return fmt.Sprintf("No average can meet all constraints, so there is no steady state: the queues have reached %s and grow without end.", number(s.Norm.Mean))
	case math.IsNaN(r.Best()):
		return fmt.Sprintf("The optimum is unknown (%s), so the chart shows values, not gaps.", r.Optimum.Reason)
	case r.Phase == run.Queueless || r.Phase == run.Unmeasured:
		return comparison(r, s)
	case r.IsSwinging() && r.Settings.Delay > 0:
		return fmt.Sprintf("News comes %s late, so the queues overshoot, and swing up to %s off target without end. A larger V calms that.", format.Of(r.Settings.Delay, "slot"), number(r.Swing()))
	case r.IsSwinging():
		return fmt.Sprintf("The queues circle up to %s off target, outside the band. ", number(r.Swing())) + comparison(r, s)
	case r.Phase == run.Steady && s.Slot >= r.TransientEnd:
		return steadyQueues(r, unit) + " " + comparison(r, s)
	case r.ByDualGap:
		return fmt.Sprintf("Many prices are optimal here, and the queues have reached none yet: the dual gap is %s. These slots bias the full average.", number(s.Distance.Mean))
	}
	verb := "moving toward"
	if target := floats.Norm(r.Target, 2); s.Norm.Mean < 0.9*target {
		verb = "climbing toward"
	} else if s.Norm.Mean > 1.1*target {
		verb = "falling toward"
	}
	return fmt.Sprintf("The queues are %s their target, and are %s away. Until they arrive they are the wrong prices, and these slots bias the full average.", verb, number(s.Distance.Mean))
}

func steadyQueues(r *run.Segment, unit float64) string {
	switch target := floats.Norm(r.Target, 2); {
	case r.ByDualGap:
		return "The queues hover near optimal prices."
	case r.Band <= 1e-6*target || r.Band == 0:
		return "The queues are coming to rest on their target."
	}
	return fmt.Sprintf("The queues hover about %s from their target.", format.Number(r.Band/unit, 2))
}

// Error is the larger of a reading's violation and the size of its gap.
func Error(a *run.Reading) float64 { return max(math.Abs(a.Gap.Mean), a.Violation.Mean) }

func comparison(r *run.Segment, s *run.Sample) string {
	kind := r.Settings.Average
	full, chosen := Error(&s.Averages[setting.Full]), Error(&s.Averages[kind])
	write := func(v float64) string { return format.Known(v, r.Floor(), 2) }
	switch window := s.Averages[kind]; {
	case kind == setting.Full || window.From == r.Start && window.To == s.Slot:
		return fmt.Sprintf("The full average, which keeps every slot, is off by %s.", write(full))
	case chosen < full && r.Phase == run.Steady && window.From >= r.TransientEnd:
		return fmt.Sprintf("The %s average leaves out the transient and is off by %s; the full one by %s.", kind, write(chosen), write(full))
	default:
		return fmt.Sprintf("The %s average, over %s, is off by %s; the full one by %s.", kind, format.Of(window.To-window.From, "slot"), write(chosen), write(full))
	}
}
