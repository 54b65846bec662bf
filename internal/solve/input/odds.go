package input

import (
	"encoding/binary"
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
type oddsCache map[string]*odds

func (c oddsCache) of(probs []float64) *odds {
	thresholds := thresholdsOf(probs)
	var name []byte
	for _, threshold := range thresholds {
		name = binary.LittleEndian.AppendUint64(name, threshold)
	}
	if c[string(name)] == nil {
		c[string(name)] = newOdds(thresholds)
	}
	return c[string(name)]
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
	if outcome := o.guide[k.top(slot)]; outcome != undecided {
		return int(outcome)
	}
	return o.search(k.bits(slot))
}

func (o *odds) search(draw uint64) int {
	outcome, _ := slices.BinarySearch(o.thresholds, draw+1)
	return outcome
}
