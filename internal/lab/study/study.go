// Package study measures the theorems: the trade-off over V, the time to come
// within ε, and the bounds that a run must obey.
package study

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// Subject is what a study varies V on.
type Subject struct {
	Cache    *run.Cache
	Settings setting.Settings
	Script   []model.Event // of which only the queues set at slot 0 count
	MaxSlots int64         // of one run; 0 leaves it to a budget of work
}

// The ensembles that a random problem gets if its settings ask for one run. The
// theorems speak of expectations, which one run's noise hides.
const (
	SweepRuns = 16
	RatesRuns = 256
)

// pointBudget is the work, in estimated nanoseconds, after which a point is given up.
const pointBudget = 2e10

func (s Subject) start(v float64, detail int64) (*run.Run, error) {
	s.Settings.V = v
	return run.New(context.TODO(), s.Cache, s.Settings, run.StartingQueues(s.Script), run.Options{Detail: detail})
}

func (s Subject) limit(r *run.Segment) int64 {
	if s.MaxSlots > 0 {
		return s.MaxSlots
	}
	return max(16, int64(pointBudget/(r.Setup.Form.Cost()*float64(r.Runs))))
}

// Fit is the slope of a line through points on log-log axes.
type Fit struct {
	Exponent float64 // NaN with fewer than two points
	Error    float64 // its standard error; NaN with fewer than three
}

// fit leaves out the points whose y is not a positive number.
func fit(points int, at func(i int) (x, y float64)) Fit {
	var xs, ys []float64
	for i := range points {
		if x, y := at(i); y > 0 && !math.IsInf(y, 0) {
			xs, ys = append(xs, math.Log(x)), append(ys, math.Log(y))
		}
	}
	f := Fit{math.NaN(), math.NaN()}
	if len(xs) < 2 || slices.Min(xs) == slices.Max(xs) {
		return f
	}
	offset, slope := stat.LinearRegression(xs, ys, nil, false)
	if f.Exponent = slope; len(xs) > 2 {
		squares := 0.0
		for i, x := range xs {
			squares += math.Pow(ys[i]-offset-slope*x, 2)
		}
		f.Error = math.Sqrt(squares / float64(len(xs)-2) / (stat.Variance(xs, nil) * float64(len(xs)-1)))
	}
	return f
}
