package method

import (
	"hash/fnv"
	"math/bits"
	"slices"

	"driftscope/internal/model"
)

// die draws one source. An outcome is a hash of the seed, the run, the source's
// name and the slot, so it never depends on decisions and any slot can be
// replayed. Saved files rely on these exact numbers: never change them.
type die struct {
	key        uint64
	thresholds []uint64 // nil for a trace
	faces      int
	outcome    int
}

const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64 (Steele, Lea and Flood, "Fast
// Splittable Pseudorandom Number Generators").
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func newDie(source *model.Source, thresholds []uint64, seed uint64, run int) die {
	name := fnv.New64a()
	name.Write([]byte(source.Name))
	key := mix(mix(mix(seed+golden)+uint64(run)) + name.Sum64())
	return die{key: key, thresholds: thresholds, faces: source.Outcomes()}
}

// thresholds returns the 53-bit numbers at which the second and later outcomes begin.
func thresholds(source *model.Source) []uint64 {
	if source.Probs == nil {
		return nil
	}
	all, below := []uint64{}, 0.0
	for _, prob := range source.Probs[:len(source.Probs)-1] {
		below += prob
		all = append(all, uint64(below*(1<<53)))
	}
	return all
}

func (d *die) roll(slot int64) {
	draw := mix(d.key+uint64(slot)*golden) >> 11
	switch {
	case d.thresholds == nil:
		d.outcome = int(slot % int64(d.faces))
	case d.faces > 24:
		d.outcome, _ = slices.BinarySearch(d.thresholds, draw+1)
	default: // counted without a branch, which could not be predicted
		above := uint64(0)
		for _, threshold := range d.thresholds {
			_, borrow := bits.Sub64(draw, threshold, 0)
			above += borrow
		}
		d.outcome = len(d.thresholds) - int(above)
	}
}
