package run

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"driftscope/internal/language/setting"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/optimum"
)

// Sample is a run as it stood before one slot. Nobody changes one.
type Sample struct {
	Slot     int64
	Queues   []float64 // the mean over runs
	Decision []float64 // of the first run, in the slot before
	Norm     Spread    // ‖Q‖
	Distance Spread    // from the target, as Record.ByDualGap says; NaN without one
	Averages [setting.Averages]Reading
}

// Reading is a time average over the slots [From, To), and the mean over runs.
type Reading struct {
	From, To     int64
	X            []float64 // of the Layout's Program
	Objective    float64   // as the user wrote it
	Gap          Spread    // NaN if there is no optimum to compare with
	Violation    Spread
	Disagreement float64
	Drift        Drift
}

// Drift is how the queues moved over a window, as a mean over runs. The window
// bounds are made of these.
type Drift struct {
	Squares float64 // ‖Q(from)‖² − ‖Q(to)‖²
	Ties    float64 // ‖ΔZ‖
	Rise    float64 // the largest ΔQ of a constraint, or |ΔQ| of an equality
}

// Spread is a figure for a whole ensemble, and the range from 10% to 90% of the
// same figure for single runs.
type Spread struct{ Mean, Lo, Hi float64 }

// Error estimates the standard error of the Mean of so many runs.
func (s Spread) Error(runs int) float64 { return (s.Hi - s.Lo) / 2.563 / math.Sqrt(float64(runs)) }

func spread(mean float64, singles []float64) Spread {
	if len(singles) < 2 || slices.ContainsFunc(singles, math.IsNaN) {
		return Spread{mean, mean, mean}
	}
	slices.Sort(singles)
	return Spread{mean, stat.Quantile(0.1, stat.Empirical, singles, nil), stat.Quantile(0.9, stat.Empirical, singles, nil)}
}

// span is the two ends of an average's window.
type span struct{ from, to moment }

// windows finds the window of each average at time t.
func (s *segment) windows(ctx context.Context, t int64) (spans [setting.Averages]span, err error) {
	at := func(t int64) (m moment) {
		if err == nil {
			m, err = s.at(ctx, t)
		}
		return m
	}
	from, to := s.heldFrame(t)
	spans[setting.Held] = span{at(from), at(to)}
	now := at(t)
	spans[setting.Full] = span{at(0), now}
	spans[setting.Staggered] = span{at(s.lastRestart(t - 1)), now}
	spans[setting.Shifted] = span{at(t / 2), now}
	if err == nil {
		spans[setting.Adaptive] = span{s.calmestStart(now), now}
	}
	return spans, err
}

// calmestStart picks the power of two since which the queues have moved least
// per slot. That quotient bounds the violation, and needs no λ*.
func (s *segment) calmestStart(now moment) moment {
	queues, best, least := s.meanQueues(now), s.checkpoints[0], math.Inf(1)
	for t := int64(0); 4*t <= 3*now.t; t = max(1, 2*t) {
		then := s.checkpoints[s.checkpointBefore(t)]
		if drift := floats.Distance(queues, s.meanQueues(then), 2) / float64(now.t-t); drift < least {
			best, least = then, drift
		}
	}
	return best
}

func (s *segment) meanQueues(m moment) []float64 {
	if len(m.states) == 1 {
		return s.Form.Levels(m.states[0])
	}
	mean := make([]float64, len(s.Form.Queues()))
	for _, state := range m.states {
		floats.Add(mean, s.Form.Levels(state))
	}
	floats.Scale(1/float64(len(m.states)), mean)
	return mean
}

// sampleCost estimates one sample in nanoseconds.
func (s *segment) sampleCost() float64 {
	return float64(len(s.members)) * (1000 + 40*float64(s.Form.StateSize(0)) + s.distanceCost())
}

// sample catches up with the checkpoints, all of them after a change of schedule.
func (s *segment) sample(ctx context.Context) error {
	for len(s.samples) < len(s.checkpoints)-1 {
		pending := s.checkpoints[1+len(s.samples):]
		var batch [][setting.Averages]span
		var err error
		for _, checkpoint := range pending[:min(len(pending), max(1, int(s.pieceCost()/s.sampleCost())))] {
			var spans [setting.Averages]span
			if spans, err = s.windows(ctx, checkpoint.t); err != nil {
				break
			}
			if batch = append(batch, spans); ctx.Err() != nil {
				break
			}
		}
		taken := make([]Sample, len(batch))
		inParallel(len(batch), func(i int) { taken[i] = s.measure(batch[i]) })
		if s.samples = append(s.samples, taken...); len(batch) > 0 {
			s.dropMarks(pending[len(batch)-1].t)
		}
		if len(batch) < len(pending) && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	s.dropMarks(s.t)
	return nil
}

func (s *segment) measure(spans [setting.Averages]span) Sample {
	now := spans[setting.Full].to
	sample := Sample{
		Slot: s.start + now.t, Queues: slices.Clone(s.meanQueues(now)),
		Decision: s.Form.Decision(now.states[0], make([]float64, len(s.Original.Vars))),
	}
	norms, distances, scratch := make([]float64, len(now.states)), make([]float64, len(now.states)), s.Form.NewScratch()
	for run, state := range now.states {
		norms[run], distances[run] = floats.Norm(s.Form.Levels(state), 2), s.distance(s.Form.Levels(state), scratch)
	}
	sample.Norm, sample.Distance = spread(stat.Mean(norms, nil), norms), spread(stat.Mean(distances, nil), distances)
	for kind, window := range spans {
		sample.Averages[kind] = s.read(window)
	}
	return sample
}

// read judges the mean over runs of the averages in a window, and each run's own.
func (s *segment) read(window span) Reading {
	var mean method.Averages
	var gaps, violations []float64
	runs := len(window.to.states)
	for run := range runs {
		own := s.Form.Window(window.from.states[run], window.to.states[run])
		if runs > 1 {
			objective, violation := s.Layout.Judge(own.X, own.Means)
			gaps, violations = append(gaps, s.gap(objective)), append(violations, violation)
		}
		if run == 0 {
			mean = own
			continue
		}
		floats.Add(mean.X, own.X)
		floats.Add(mean.Means, own.Means)
	}
	for v, variable := range s.Program.Vars {
		mean.X[v] = variable.Range.Clamp(mean.X[v] / float64(runs))
	}
	floats.Scale(1/float64(runs), mean.Means)
	objective, violation := s.Layout.Judge(mean.X, mean.Means)
	return Reading{
		From: s.start + window.from.t, To: s.start + window.to.t, X: mean.X[:len(s.Program.Vars)],
		Objective: s.Program.Sense() * objective, Gap: spread(s.gap(objective), gaps), Violation: spread(violation, violations),
		Disagreement: s.Layout.Disagreement(mean.X), Drift: s.drift(window),
	}
}

func (s *segment) drift(window span) (d Drift) {
	constraints, runs := len(s.Program.Constraints), float64(len(window.to.states))
	for run := range window.to.states {
		from, to := s.Form.Levels(window.from.states[run]), s.Form.Levels(window.to.states[run])
		d.Squares += (floats.Dot(from, from) - floats.Dot(to, to)) / runs
		d.Ties += floats.Distance(from[constraints:], to[constraints:], 2) / runs
	}
	from, to := s.meanQueues(window.from), s.meanQueues(window.to)
	for k, row := range s.Program.Constraints {
		if d.Rise = max(d.Rise, to[k]-from[k]); row.Equality {
			d.Rise = max(d.Rise, from[k]-to[k])
		}
	}
	return d
}

func (s *segment) gap(objective float64) float64 {
	if s.optimum.Status != optimum.Optimal {
		return math.NaN()
	}
	return objective - s.optimum.Value
}
