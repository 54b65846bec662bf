package method

import (
	"hash/fnv"
	"slices"

	"driftscope/internal/language/model"
)

// die draws one source. An outcome is a hash of the seed, the run, the source's
// name and the slot, so it never depends on decisions and any slot can be
// replayed. Saved files rely on these exact numbers: never change them.
type die struct {
	*odds
	key     uint64
	faces   int
	outcome int
}

const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64 (Steele, Lea and Flood, "Fast
// Splittable Pseudorandom Number Generators").
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func newDie(source *model.Stream, odds *odds, seed uint64, run int) die {
	name := fnv.New64a()
	name.Write([]byte(source.Name))
	key := mix(mix(mix(seed+golden)+uint64(run)) + name.Sum64())
	return die{key: key, odds: odds, faces: source.Outcomes()}
}

// odds turns a 53-bit draw into an outcome.
type odds struct {
	thresholds []uint64    // where the second and later outcomes begin; nil for a trace
	guide      *[256]int32 // the outcome by a draw's top 8 bits, or −1 if those do not decide it
}

func oddsOf(source *model.Stream) *odds {
	o := &odds{guide: (*[256]int32)(slices.Repeat([]int32{-1}, 256))}
	if source.Probs == nil {
		return o
	}
	o.thresholds = []uint64{}
	below := 0.0
	for _, prob := range source.Probs[:len(source.Probs)-1] {
		below += prob
		o.thresholds = append(o.thresholds, uint64(below*(1<<53)))
	}
	for top := range uint64(len(o.guide)) {
		if first := search(o.thresholds, top<<45); first == search(o.thresholds, (top+1)<<45-1) {
			o.guide[top] = int32(first)
		}
	}
	return o
}

// A slot's draw has 53 bits. The top 8 nearly always decide the outcome, so one
// hash serves eight slots with them, and the rest are hashed only when needed.
func (d *die) tops(slot int64) uint64 { return mix(d.key+uint64(slot>>3)*golden) >> (8 * (slot & 7)) }

func (d *die) roll(slot int64) int {
	if d.thresholds == nil {
		return int(slot % int64(d.faces))
	}
	top := uint8(d.tops(slot))
	if outcome := d.guide[top]; outcome >= 0 {
		return int(outcome)
	}
	return search(d.thresholds, uint64(top)<<45|mix(mix(d.key)+uint64(slot)*golden)>>19)
}

// rollInto appends the outcomes from a slot on to states, as their last digit.
func (d *die) rollInto(states []uint16, from int64) {
	faces, guide := uint16(d.faces), d.guide
	for done := 0; done < len(states); {
		slot := from + int64(done)
		tops, eight := d.tops(slot), states[done:min(len(states), done+8-int(slot&7))]
		undecided := int32(0)
		for i, state := range eight {
			outcome := guide[uint8(tops)]
			eight[i], tops, undecided = state*faces+uint16(outcome), tops>>8, undecided|outcome
		}
		for i := 0; undecided < 0 && i < len(eight); i++ {
			if at := slot + int64(i); guide[uint8(d.tops(at))] < 0 {
				eight[i] += uint16(1 + d.roll(at))
			}
		}
		done += len(eight)
	}
}

func search(thresholds []uint64, draw uint64) int {
	outcome, _ := slices.BinarySearch(thresholds, draw+1)
	return outcome
}
