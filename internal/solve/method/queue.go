package method

import (
	"math"

	"driftscope/internal/language/model"
)

// virtualQueue counts by how much a constraint has been overshot so far.
type virtualQueue struct {
	arrival affine
	floor   float64
	level   *float64
	index   int // among all queues
}

// add is Q ← max(Q + g, floor).
func (q *virtualQueue) add(arrival float64) { *q.level = atLeast(*q.level+arrival, q.floor) }

// floorOf returns the least level of a row's queue. An equality's has none.
func floorOf(row model.Row) float64 {
	if row.Equality {
		return math.Inf(-1)
	}
	return 0
}

// atLeast is quicker than the built-in max, which must honour NaN.
func atLeast(level, floor float64) float64 {
	if level > floor {
		return level
	}
	return floor
}

// late returns each queue's news of delay slots ago, which this slot's replaces.
func (s *Solver) late() []float64 {
	return s.inFlight[int(s.slot%s.delay)*len(s.levels):][:len(s.levels)]
}

// updateLate updates each queue with the arrival of delay slots ago.
func (s *Solver) updateLate() {
	late := s.late()
	for i := range s.virtual {
		q := &s.virtual[i]
		q.add(late[q.index])
		late[q.index] = q.arrival.value()
	}
}
