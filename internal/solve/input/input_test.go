package input_test

import (
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/solve/input"
)

// drawerOf returns the states of some random statements.
func drawerOf(statements string, seed uint64, run int) *input.Drawer {
	laws := input.Prepare(fixture.Form(fixture.Parse(statements + "\nvar x in [0, 1]\nminimize x")).Program)
	return laws.NewDrawer(seed, run, make([]float64, laws.Memory()))
}

// history returns one input's values in the first slots.
func history(d *input.Drawer, input, slots int) []float64 {
	values := make([]float64, slots)
	for slot := range values {
		d.Draw(int64(slot))
		values[slot] = d.Values[input]
	}
	return values
}

const released = `random a ~ {0: 0.001, 1: 0.299, 2: 0.7}
random b ~ poisson(40)
random (c, d) ~ {(1, 2): 0.3, (3, 4): 0.7}
random e from {3, 1, 4, 1, 5}`

// Saved files replay these states. The sums were printed by the first release.
func TestTheStatesOfSavedFilesNeverChange(t *testing.T) {
	for input, want := range []float64{170066, 3996988, 239948, 339948, 280000} {
		sum := 0.0
		for _, v := range history(drawerOf(released, 7, 0), input, 100_000) {
			sum += v
		}
		if sum != want {
			t.Errorf("input %d sums to %v, want %v", input, sum, want)
		}
	}
}

func TestABatchOfStatesIsWhatDrawGives(t *testing.T) {
	const from = 1003
	d := drawerOf(released, 7, 3)
	numbers := make([]uint16, 5000)
	streams := []int{1, 0, 3}
	d.States(streams, from, numbers)
	for i, got := range numbers {
		d.Draw(from + int64(i))
		want := d.State(streams)
		if int(got) != want {
			t.Fatalf("slot %d has the number %d, want %d", from+i, got, want)
		}
	}
}
