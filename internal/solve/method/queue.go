package method

import (
	"math"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
)

// This file has the rule of each kind of queue.

// virtualQueue counts by how much a constraint has been overshot so far.
type virtualQueue struct {
	arrival affine
	floor   float64 // 0, or −∞ for an equality
	level   *float64
	index   int // among all queues
}

// add is Q ← max(Q + g, floor).
func (q *virtualQueue) add(arrival float64) { *q.level = atLeast(*q.level+arrival, q.floor) }

// realQueue holds what waits to be served.
type realQueue struct {
	in, out  *float64
	level    *float64
	levelSum *float64 // over the starts of the recent slots
}

// serve is Q ← max(Q − B, 0) + A: what arrives can leave in the next slot.
func (q *realQueue) serve() {
	*q.levelSum += *q.level
	*q.level = positivePart(*q.level-*q.out) + *q.in
}

// store holds a stock between two walls.
type store struct {
	realQueue
	walls expr.Interval
}

// move is L ← L + A − B. The choice has kept that between the walls, so the clamp
// removes only rounding.
func (q *store) move() {
	*q.levelSum += *q.level
	*q.level = q.walls.Clamp(*q.level + *q.in - *q.out)
}

// atLeast is quicker than the built-in max, which must honour NaN.
func atLeast(level, floor float64) float64 {
	if level > floor {
		return level
	}
	return floor
}

// positivePart is max(x, 0) without a branch, which a real queue that is often
// empty would mispredict.
func positivePart(x float64) float64 {
	bits := int64(math.Float64bits(x))
	return math.Float64frombits(uint64(bits &^ (bits >> 63)))
}

func (s *Solver) addQueues() {
	if len(s.levels) > maxNarrowQueues {
		s.needs |= manyQueues
	}
	for k, row := range s.form.Queues() {
		if row.Backlog == nil {
			s.addVirtualQueue(k, row)
		}
	}
	for _, places := range s.form.backlogs {
		s.addBacklog(places)
	}
	if s.delay > 0 {
		s.needs |= delayedQueues
		for slot := range s.delay {
			s.sendLevels(s.newsAt(slot))
		}
	}
}

func (s *Solver) addVirtualQueue(k int, row model.Row) {
	s.needs |= virtualQueues
	arrival := s.form.arrivals[1+k]
	q := &virtualQueue{arrival: newAffine(arrival.Const, arrival.Linear, s.record), level: &s.levels[k], index: k}
	if row.Equality {
		q.floor = math.Inf(-1)
	}
	s.virtual = append(s.virtual, q)
}

func (s *Solver) addBacklog(places backlogPlaces) {
	s.needs |= realQueues
	q := realQueue{
		in:       &s.record[places.in],
		out:      &s.record[places.out],
		level:    &s.levels[places.queue],
		levelSum: &s.recent[places.level],
	}
	backlog := s.form.Queues()[places.queue].Backlog
	if backlog.Level != model.None {
		s.gauges = append(s.gauges, gauge{level: q.level, input: &s.drawer.Values[backlog.Level]})
	}
	if backlog.IsStore {
		*q.level = backlog.Walls.Clamp(*q.level)
		s.stores = append(s.stores, &store{q, backlog.Walls})
	} else {
		s.real = append(s.real, &q)
	}
}

// gauge shows a level to the expressions that read it.
type gauge struct{ level, input *float64 }
