package window

import (
	"slices"
	"testing"

	"driftscope/internal/language/setting"
)

func TestAGridHoldsItsHalvesAndThePowersOfTwo(t *testing.T) {
	for _, g := range []Grid{1, 4, 64} {
		var times []int64
		for at := int64(0); at < 1<<20; at = g.After(at) {
			times = append(times, at)
			if !g.Holds(at) || !g.Holds(at/2) {
				t.Fatalf("grid %d lacks %d or its half", g, at)
			}
		}
		if last := times[len(times)-int(g)]; last != 1<<19 {
			t.Errorf("the last %d times of grid %d begin at %d", g, g, last)
		}
	}
}

func TestSchedules(t *testing.T) {
	for name, c := range map[string]struct {
		Restarts
		want []int64
	}{
		"geometric": {Restarts{Schedule: setting.Schedule{Ratio: 1.5}}, []int64{1, 2, 3, 5, 8, 12}},
		"rounding":  {Restarts{Schedule: setting.Schedule{Ratio: 1.1}}, []int64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13}},
		"every":     {Restarts{Schedule: setting.Schedule{Kind: setting.Every, Period: 5}, ByHand: []int64{7}}, []int64{5, 7, 10}},
		"steady":    {Restarts{Schedule: setting.Schedule{Kind: setting.Steady}, TransientEnd: 9}, []int64{9}},
		"unsettled": {Restarts{Schedule: setting.Schedule{Kind: setting.Steady}, TransientEnd: Never}, nil},
	} {
		var got []int64
		for at := int64(1); at < 15; at++ {
			if c.Last(at) == at {
				got = append(got, at)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s restarts at %v", name, got)
		}
	}
}

func TestEachAveragesWindow(t *testing.T) {
	r := Restarts{Schedule: setting.Schedule{Ratio: 2}}
	climbsUntilEight := func(t int64) []float64 { return []float64{float64(min(t, 8))} }
	for kind, want := range [setting.Averages][2]int64{{0, 50}, {32, 50}, {16, 32}, {25, 50}, {8, 50}} {
		if from, to := r.Of(setting.Average(kind), 50, climbsUntilEight); [2]int64{from, to} != want {
			t.Errorf("%v covers %d to %d", setting.Average(kind), from, to)
		}
	}
}
