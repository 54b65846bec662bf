package landscape_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/lab/landscape"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
)

func segmentOf(t *testing.T, text string, sets ...string) *run.Segment {
	t.Helper()
	plan := fixture.Must(launch.Flags{Sets: sets}.Plan(t.Context(), fixture.Parse(text)))
	r := fixture.Must(plan.Start(t.Context(), run.Options{}))
	if err := r.AdvanceTo(t.Context(), 2000); err != nil {
		t.Fatal(err)
	}
	return &fixture.Must(r.Finish(t.Context())).Segment
}

// The dual function of bowl is a − a²/4 + b − b²/8, which peaks at (2, 4). That of
// ridge rises by 1 and then falls by 2 in each price, and peaks at (1, 2).
const (
	bowl  = "var x, y in [0, 9]\nminimize x^2 + 2 y^2\na: x >= 1\nb: y >= 1\n"
	ridge = "var x, y in [0, 3]\nminimize x + 2 y\na: x >= 1\nb: y >= 1\n"
)

var bothQueues = landscape.Pair{Up: 1}

func dualOf(t *testing.T, r *run.Segment, pair landscape.Pair) *landscape.Dual {
	return new(landscape.DualOf(t.Context(), r, pair, pair.Window(r)))
}

func isNear(a, b landscape.Point, tolerance float64) bool {
	return math.Hypot(a.X-b.X, a.Y-b.Y) <= tolerance
}

func TestTheDriftShrinksNearASmoothPeakAndNotNearASharpOne(t *testing.T) {
	smooth := dualOf(t, segmentOf(t, bowl), bothQueues)
	sharp := dualOf(t, segmentOf(t, ridge), bothQueues)
	for _, away := range []float64{-0.9, -0.2, 0.2, 0.9} {
		want := landscape.Point{X: -away / 2, Y: -away / 4}
		if got := smooth.Drift(landscape.Point{X: 2 + away, Y: 4 + away}); !isNear(got, want, 0.03) {
			t.Errorf("%v from the smooth peak the drift is %v, want %v", away, got, want)
		}
		want = landscape.Point{X: 1, Y: 1}
		if away > 0 {
			want = landscape.Point{X: -2, Y: -2}
		}
		if got := sharp.Drift(landscape.Point{X: 1 + away, Y: 2 + away}); !isNear(got, want, 1e-6) {
			t.Errorf("%v from the sharp peak the drift is %v, want %v", away, got, want)
		}
	}
}

func TestAWeightSpeedsUpItsPriceAndLeavesItsPeak(t *testing.T) {
	r := segmentOf(t, ridge, "weight a = 3")
	if got := dualOf(t, r, bothQueues).Drift(landscape.Point{X: 0.5, Y: 0.5}); !isNear(got, landscape.Point{X: 3, Y: 1}, 1e-6) {
		t.Errorf("the drift is %v", got)
	}
	best, _ := bothQueues.Best(r)
	if now := bothQueues.Prices(r)(r.Queues); !isNear(best, landscape.Point{X: 1, Y: 2}, 1e-6) || !isNear(now, best, 0.1) {
		t.Errorf("λ* is %v, and the prices are %v", best, now)
	}
}

func TestContoursAreLevelAndNestAroundThePeak(t *testing.T) {
	d := dualOf(t, segmentOf(t, bowl), bothQueues)
	var levels []float64
	for _, piece := range d.Contours {
		a, b := piece[0].X, piece[0].Y
		height := a - a*a/4 + b - b*b/8
		if !slices.ContainsFunc(levels, func(level float64) bool { return math.Abs(level-height) < 0.01 }) {
			levels = append(levels, height)
		}
	}
	if len(levels) != 3 || d.Within(landscape.Point{X: 2, Y: 4}) != 3 || d.Within(landscape.Point{}) != 0 {
		t.Errorf("the contours lie at %v", levels)
	}
}

func TestOneQueueGivesAProfile(t *testing.T) {
	d := dualOf(t, segmentOf(t, "var x in [0, 9]\nminimize x^2\nx >= 1\n"), landscape.Pair{})
	for _, price := range []float64{0, 1, 2, 2.9} {
		if got, want := d.Height(price), price-price*price/4; math.Abs(got-want) > 0.01 {
			t.Errorf("d(%v) is %v, want %v", price, got, want)
		}
	}
	if d.Drift(landscape.Point{X: 1}).X <= 0 || d.Drift(landscape.Point{X: 2.9}).X >= 0 {
		t.Error("the drift does not lead to 2")
	}
}

func TestTheWindowHoldsThePeakAndThePath(t *testing.T) {
	r := segmentOf(t, ridge, "queue a = 5000")
	w := bothQueues.Window(r)
	if first := bothQueues.Prices(r)(r.Samples[0].Queues); w.X.Hi < first.X || w.X.Hi > 2*first.X || w.Y.Hi < 2 || w.Y.Hi > 4 {
		t.Errorf("from %v the window is %v", first, w)
	}
}

func TestOnlyMixturesOfOptionsThatMeetTheConstraintsAreFeasible(t *testing.T) {
	r := segmentOf(t, "var (x, y) in {(0, 0), (2, 0), (0, 2)}\nminimize x + y\nx >= 0.5\n")
	d := landscape.DecisionsOf(t.Context(), r, 0, 1)
	for p, want := range map[landscape.Point]bool{{X: 1, Y: 0.9}: true, {X: 1, Y: 1.1}: false, {X: 0.4, Y: 0.5}: false, {X: 0.6, Y: 0.1}: true} {
		if d.Feasible(p) != want {
			t.Errorf("%v is feasible: want %v", p, want)
		}
	}
	if len(d.Options) != 3 || !d.HasRegion() || math.Abs(d.Boundaries[0][0].X-0.5) > 1e-9 {
		t.Errorf("the options are %v, and the constraint's edge begins with %v", d.Options, d.Boundaries[0])
	}
}

func TestRandomOptionsReachOnlyAsFarAsTheirMean(t *testing.T) {
	r := segmentOf(t, "random on ~ bernoulli(0.25)\nvar x in [0, 4 on]\nvar y in [0, 1]\nminimize x + y\n")
	d := landscape.DecisionsOf(t.Context(), r, 0, 1)
	if !d.Feasible(landscape.Point{X: 0.95, Y: 0.5}) || d.Feasible(landscape.Point{X: 1.05, Y: 0.5}) {
		t.Errorf("averages reach %v", d.Hull)
	}
}

func TestPicksAreCountedAndRanked(t *testing.T) {
	d := landscape.Decisions{Across: 2, Up: 0}
	picks := d.Picks([][]float64{{1, 7, 2}, {3, 7, 4}, {3, 8, 4}, {3, 9, 4}})
	want := []landscape.Pick{{Point: landscape.Point{X: 4, Y: 3}, Share: 0.75}, {Point: landscape.Point{X: 2, Y: 1}, Share: 0.25}}
	if !slices.Equal(picks, want) {
		t.Errorf("got %v", picks)
	}
}

func TestACancelledLandscapeIsLeftBlank(t *testing.T) {
	r := segmentOf(t, bowl)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if d := landscape.DualOf(ctx, r, bothQueues, bothQueues.Window(r)); d.Contours != nil {
		t.Errorf("it went on to %d pieces of contour", len(d.Contours))
	}
}
