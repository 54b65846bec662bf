package study

import (
	"math"
	"slices"
	"strconv"

	"driftscope/internal/lab/scale"
	"driftscope/internal/language/setting"
)

// The price of queue k moves by W·g/V in a slot. If g is at most σ in size, that
// costs a gap of at most Σ W·σ²/2V, and the price needs at least V·λ*/Wσ slots to
// get to λ*. Each set of weights tried here balances one of these.

// rungs is how many values of V are tried with each set of weights: 1, 3, 10, 30
// and so on, down from the one that the bound on the gap calls for.
const rungs = 16

func (b *bench) candidates(within float64) (trials []*trial) {
	form := b.blank.setup.Form
	box := form.Slot.Box()
	steps := make([]float64, len(form.Queues()))
	for k := range steps {
		steps[k] = scale.Span(form.Rows[1+k], box)
	}
	equalGaps := make([]float64, len(steps))
	equalTransients := make([]float64, len(steps))
	for k, step := range steps {
		equalGaps[k] = 1 / (step * step)
		// A price of 0 still needs a way back from any other.
		least := b.scale.Objective / step / float64(len(steps))
		equalTransients[k] = max(math.Abs(b.multipliers[k]), least) / step
	}
	var tried [][]float64
	for _, ideal := range [][]float64{slices.Repeat([]float64{1}, len(steps)), equalTransients, equalGaps} {
		settings := withWeights(b.blank.settings, form.QueueNames(), ideal)
		weights := make([]float64, len(steps))
		gapTimesV := 0.0
		for k, name := range form.QueueNames() {
			weights[k] = settings.Weight(name)
			gapTimesV += weights[k] * steps[k] * steps[k] / 2
		}
		if !slices.ContainsFunc(tried, func(old []float64) bool { return slices.Equal(old, weights) }) {
			tried = append(tried, weights)
			trials = append(trials, b.ladder(settings, gapTimesV/(within*b.scale.Objective))...)
		}
	}
	return trials
}

// ladder returns trials at the values of V from top down.
func (b *bench) ladder(settings setting.Settings, top float64) (trials []*trial) {
	top = min(max(top, setting.MinV), setting.MaxV)
	highest := int(math.Round(2 * math.Log10(top)))
	var larger *trial
	for rung := highest; rung > highest-rungs && halfDecade(rung) >= setting.MinV; rung-- {
		settings.V = halfDecade(rung)
		t := b.newTrial(settings)
		t.larger = larger
		if larger != nil {
			larger.smaller = t
		}
		larger = t
		trials = append(trials, t)
	}
	return trials
}

// halfDecade returns 1, 3, 10, 30 … for 0, 1, 2, 3 …, as the number is written.
func halfDecade(n int) float64 {
	value, _ := strconv.ParseFloat([]string{"1", "3"}[n&1]+"e"+strconv.Itoa(n>>1), 64)
	return value
}

// withWeights gives the queues weights near the ideal proportions, in few and
// round numbers: the median is 1, and a family whose members are alike has one.
func withWeights(settings setting.Settings, names []string, ideal []float64) setting.Settings {
	median := slices.Sorted(slices.Values(ideal))[len(ideal)/2]
	rungsOf := map[string][]int{}
	own := make([]int, len(names))
	for k, name := range names {
		weight := min(max(ideal[k]/median, setting.MinWeight), setting.MaxWeight)
		own[k] = int(math.Round(2 * math.Log10(weight)))
		family := setting.FamilyOf(name)
		rungsOf[family] = append(rungsOf[family], own[k])
	}
	shared := map[string]int{}
	for family, members := range rungsOf {
		if slices.Max(members)-slices.Min(members) <= 1 {
			shared[family] = slices.Min(members)
		}
	}
	settings.Weights = map[string]setting.Change{}
	for k, name := range names {
		rung, isShared := shared[setting.FamilyOf(name)]
		if isShared {
			name = setting.FamilyOf(name)
		} else {
			rung = own[k]
		}
		if rung != 0 {
			settings.Weights[name] = setting.WeightChange(name, halfDecade(rung))
		}
	}
	return settings
}
