package input

import (
	"encoding/binary"
	"math"
	"slices"
)

// odds turns a draw into one of some outcomes.
type odds struct {
	guide      [256]int32 // the outcome by a draw's top byte, or undecided
	thresholds []uint64   // where the second and later outcomes begin
}

const undecided = -1

// oddsCache lets the members of a family share their odds, which then stay in the
// processor's cache.
type oddsCache struct {
	byProbs  map[string]*odds
	byValues map[oddsAndValues]*valuesByTop
}

type oddsAndValues struct {
	odds   *odds
	values string
}

func newOddsCache() oddsCache { return oddsCache{map[string]*odds{}, map[oddsAndValues]*valuesByTop{}} }

func (c oddsCache) of(probs []float64) *odds {
	key := spell(probs)
	if c.byProbs[key] == nil {
		c.byProbs[key] = newOdds(thresholdsOf(probs))
	}
	return c.byProbs[key]
}

func (c oddsCache) valuesOf(o *odds, column []float64) *valuesByTop {
	key := oddsAndValues{o, spell(column)}
	if c.byValues[key] == nil {
		c.byValues[key] = newValuesByTop(o, column)
	}
	return c.byValues[key]
}

// spell returns some numbers as a key for a map.
func spell(numbers []float64) string {
	var bytes []byte
	for _, number := range numbers {
		bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(number))
	}
	return string(bytes)
}

func thresholdsOf(probs []float64) (thresholds []uint64) {
	// Outcomes that cannot happen get no share of the rounding at the end.
	for len(probs) > 1 && probs[len(probs)-1] == 0 {
		probs = probs[:len(probs)-1]
	}
	below := 0.0
	for _, prob := range probs[:len(probs)-1] {
		below += prob
		thresholds = append(thresholds, uint64(below*(1<<drawBits)))
	}
	return thresholds
}

func newOdds(thresholds []uint64) *odds {
	o := &odds{thresholds: thresholds}
	for top := range uint64(len(o.guide)) {
		first := o.search(top << lowBits)
		last := o.search((top+1)<<lowBits - 1)
		o.guide[top] = undecided
		if first == last {
			o.guide[top] = int32(first)
		}
	}
	return o
}

// outcome returns what a stream draws in a slot.
func (o *odds) outcome(k key, slot int64) int {
	outcome := o.guide[k.top(slot)]
	if outcome != undecided {
		return int(outcome)
	}
	return o.search(k.bits(slot))
}

func (o *odds) search(draw uint64) int {
	outcome, _ := slices.BinarySearch(o.thresholds, draw+1)
	return outcome
}
