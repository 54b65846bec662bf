package always

import (
	"math"
	"slices"
)

// findGains turns each binary's score into what turning it on adds: +∞ if it
// must be off, and −∞ if it must be on. It fails if one can be neither.
func (w *Worker) findGains() bool {
	for _, i := range w.counts.costly {
		w.scores[i] -= w.scores[w.counts.binaries[i].offSlot]
		if math.IsNaN(w.scores[i]) {
			return false
		}
	}
	return true
}

// count fills w.chosen with the best binaries to turn on.
func (w *Worker) count(in []float64) (feasible bool) {
	c := w.counts
	gains := w.scores[:len(c.binaries)]
	w.chosen = w.chosen[:0]
	switch {
	case c.grid == nil:
		return w.selectSome(gains, in)
	case c.grid.isMatching && !w.anyForced():
		return w.match(gains)
	}
	return w.send(gains, in)
}

func (w *Worker) anyForced() bool {
	return slices.ContainsFunc(w.counts.costly, func(i int32) bool { return w.scores[i] == -blocked })
}

// selectSome takes the binaries that gain, best first, and more or fewer if it must.
// Of equals it takes the lowest numbers.
func (w *Worker) selectSome(gains, in []float64) bool {
	least, most := w.counts.groups[0].bounds(in)
	if least > most {
		return false
	}
	if most == 1 {
		w.rankFirst(gains)
	} else {
		w.rank(gains, least, most)
	}
	for len(w.chosen) > least && !w.isWanted(w.chosen[len(w.chosen)-1]) {
		w.chosen = w.chosen[:len(w.chosen)-1]
	}
	if least > 0 && gains[w.chosen[least-1]] == blocked {
		return false
	}
	forced := 0
	for _, i := range w.counts.costly {
		if gains[i] == -blocked {
			forced++
		}
	}
	return forced <= most
}

// isWanted reports whether a binary would be on if no row counted it.
func (w *Worker) isWanted(i int32) bool {
	return w.scores[i] < 0 || w.scores[i] == 0 && int(i) < w.counts.eager
}

// rankFirst is rank for a single place.
func (w *Worker) rankFirst(gains []float64) {
	best := 0
	lowest := gains[0]
	for i, gain := range gains {
		if gain < lowest {
			best, lowest = i, gain
		}
	}
	w.chosen = append(w.chosen, int32(best))
}

// rank fills w.chosen with up to most binaries, from the lowest score.
func (w *Worker) rank(gains []float64, least, most int) {
	ranked := w.chosen
	for i, gain := range gains {
		isFull := len(ranked) == most
		if most == 0 || isFull && gain >= gains[ranked[most-1]] || len(ranked) >= least && gain > 0 && (least == 0 || gain >= gains[ranked[least-1]]) {
			continue
		}
		if isFull {
			ranked = ranked[:most-1]
		}
		ranked = slices.Insert(ranked, placeAfter(ranked, gains, gain), int32(i))
	}
	w.chosen = ranked
}

// placeAfter returns the place behind all those whose gain is no higher.
func placeAfter(ranked []int32, gains []float64, gain float64) int {
	lo, hi := 0, len(ranked)
	for lo < hi {
		middle := (lo + hi) / 2
		if gains[ranked[middle]] <= gain {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// commitCounts writes the choice in w.chosen into x.
func (w *Worker) commitCounts(weights, in, x []float64) {
	c := w.counts
	if len(c.binaries) == len(x) {
		copy(x, c.offs)
	} else {
		for i := range c.binaries {
			binary := &c.binaries[i]
			x[binary.v] = c.offs[binary.v]
			w.commit(binary.offSlot, weights, in, x)
		}
	}
	for _, i := range w.chosen {
		binary := &c.binaries[i]
		x[binary.v] = binary.on
		if c.solved {
			w.commit(i, weights, in, x)
		}
	}
}
