package study

import (
	"context"
	"math"
	"slices"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/optimum"
)

// Rated lists the averages that have a rate. The staggered one jumps after every
// restart, so it is judged by the held one.
var Rated = []setting.Average{setting.Full, setting.Held, setting.Shifted, setting.Adaptive}

// DefaultEps returns the tolerances of a study that names none. A random problem's
// are coarser, so that an ensemble's noise may stay under them.
func DefaultEps(p *model.Program) []float64 {
	if p.IsRandom() {
		return []float64{0.08, 0.04, 0.02, 0.01}
	}
	return []float64{0.01, 0.005, 0.0025, 0.00125}
}

// Rates is the time to come within each ε and stay there. It is a value: a later
// row never changes an earlier copy.
type Rates struct {
	Eps    []float64
	VScale float64 // V is VScale/ε,
	FixedV float64 // unless this is set
	Rows   []RatesRow
	Runs   int
	Status optimum.Status // without an optimum there is nothing to come within
	Proof  Proof
}

// RatesRow is the measurements for one ε.
type RatesRow struct {
	Eps, V  float64
	Horizon int64
	Points  [setting.Averages]Point
}

// Point is the first sample from which gap and violation stay at most ε.
type Point struct {
	Slots int64
	Mark  Mark
}

// Mark says why a Point cannot be believed.
type Mark uint8

const (
	Reached    Mark = iota
	NotReached      // it did not stay for long enough before the horizon
	UnderNoise      // chance or rounding decided it
)

func (m Mark) String() string { return [...]string{"reached", "not reached", "under noise"}[m] }

// Value returns the slots, or NaN if the point is marked.
func (p Point) Value() float64 {
	if p.Mark != Reached {
		return math.NaN()
	}
	return float64(p.Slots)
}

// stay is how many times its own length a point must hold for.
const stay = 4

// Done reports whether every row is there.
func (r Rates) Done() bool { return len(r.Rows) == len(r.Eps) }

// V returns the V that goes with an ε.
func (r Rates) V(eps float64) float64 {
	if r.FixedV > 0 {
		return r.FixedV
	}
	return r.VScale / eps
}

// Next returns the rates with one more row. The horizon grows until every average
// has stayed within ε for three times as long as it took to get there.
func (r Rates) Next(ctx context.Context, s Subject) (Rates, error) {
	row := RatesRow{Eps: r.Eps[len(r.Rows)]}
	row.V = r.V(row.Eps)
	active, err := s.start(row.V, 1024)
	if err != nil {
		return r, err
	}
	var now *run.Snapshot
	for wanted := int64(16); wanted > row.Horizon; wanted = min(wanted, s.limit(&now.Segment)) {
		if err := active.AdvanceTo(ctx, wanted); err != nil {
			return r, err
		}
		now, row.Horizon = active.Snapshot(), wanted
		for _, kind := range Rated {
			row.Points[kind] = judge(&now.Segment, kind, row.Eps)
			if kind != setting.Full || !isHopeless(&now.Segment, row.Eps, s.limit(&now.Segment)) {
				wanted = max(wanted, 4096, stay*now.TransientEnd, stay*row.Points[kind].Slots)
			}
		}
		if now.Phase == run.Transient {
			wanted = max(wanted, 2*row.Horizon)
		}
		if now.Optimum.Status != optimum.Optimal || hasLevelledOff(&now.Segment, row.Eps) {
			break
		}
	}
	if len(r.Rows) == 0 {
		r.Runs, r.Status, r.Proof = now.Runs, now.Optimum.Status, Prove(&now.Segment, r.FixedV > 0)
	}
	r.Rows = append(slices.Clip(r.Rows), row)
	return r, nil
}

// isHopeless spares the work on a full average that cannot arrive in time: long
// after the transient, its violation falls no faster than 1/t.
func isHopeless(r *run.Segment, eps float64, limit int64) bool {
	needed := float64(r.End) * r.Last().Averages[setting.Full].Violation.Mean / eps
	return isLongSteady(r) && stay*needed > 1.5*float64(limit)
}

// hasLevelledOff reports whether the gap has stopped falling above ε, as it does
// when V is too small.
func hasLevelledOff(r *run.Segment, eps float64) bool {
	now := r.Last().Averages[setting.Shifted].Gap
	return isLongSteady(r) && now.Mean-4*now.Error(r.Runs) > eps && !slices.ContainsFunc(r.Samples, func(s run.Sample) bool {
		gap := s.Averages[setting.Shifted].Gap
		return 4*s.Slot > r.End && math.Abs(gap.Mean-now.Mean) > (now.Mean-eps)/10+4*gap.Error(r.Runs)
	})
}

func isLongSteady(r *run.Segment) bool {
	return r.Phase == run.Cycling || r.Phase == run.Steady && r.End > 4096+64*r.TransientEnd
}

func judge(r *run.Segment, kind setting.Average, eps float64) Point {
	first := len(r.Samples)
	for ; first > 0; first-- {
		if a := &r.Samples[first-1].Averages[kind]; !(a.Gap.Mean <= eps && a.Violation.Mean <= eps) {
			break
		}
	}
	if first == len(r.Samples) {
		return Point{r.End, NotReached}
	}
	a, last := &r.Samples[first].Averages[kind], &r.Last().Averages[kind]
	// The last of many looks at pure noise is about three standard errors out.
	noisy := func(then, end run.Spread) bool { return eps-max(end.Mean, 0) < 4*then.Error(r.Runs) }
	switch slots := r.Samples[first].Slot; {
	case stay*slots > r.End:
		return Point{slots, NotReached}
	case eps < 10*r.Floor(), r.Setup.Program.IsRandom() && r.Runs < 4, noisy(a.Gap, last.Gap), noisy(a.Violation, last.Violation):
		return Point{slots, UnderNoise}
	default:
		return Point{slots, Reached}
	}
}

// Exponent fits an average's slots to a power of 1/ε.
func (r Rates) Exponent(kind setting.Average) Fit {
	return fit(len(r.Rows), func(i int) (float64, float64) { return 1 / r.Rows[i].Eps, r.Rows[i].Points[kind].Value() })
}
