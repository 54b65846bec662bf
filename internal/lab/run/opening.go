package run

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// opening is how a segment's queues begin.
type opening struct {
	start   int64
	fresh   bool             // as the start setting says, with nothing carried over
	changes []setting.Change // all that opened the segment

	// Of the segment before:
	names   []string    // its queues
	carried [][]float64 // their last levels, in each run
	before  setting.Settings
}

// handOver returns the opening of a segment that follows this one.
func (s *segment) handOver() opening {
	next := opening{start: s.start + s.now.t, names: s.setup.Form.QueueNames(), before: s.settings}
	for _, state := range s.now.states {
		next.carried = append(next.carried, slices.Clone(s.setup.Form.Levels(state)))
	}
	return next
}

// startingQueues returns the queues that one run of the segment starts with.
func (s *segment) startingQueues(run int, target []float64) []float64 {
	queues := s.setup.Form.EmptyQueues()
	switch {
	case !s.fresh:
		s.carryOver(s.carried[run%len(s.carried)], queues)
	case s.settings.StartAtOptimum:
		copy(queues, target)
	}
	for _, c := range s.changes {
		if c.Kind != setting.OfQueue {
			continue
		}
		for _, k := range s.setup.queuesCalled(c.Name) {
			queues[k] = c.Number
		}
	}
	return s.setup.withinWalls(queues)
}

// carryOver gives each queue the level of its namesake in the segment before.
func (s *segment) carryOver(levels, queues []float64) {
	placeBefore := make(map[string]int, len(s.names))
	for i, name := range s.names {
		placeBefore[name] = i
	}
	for k, queue := range s.setup.Form.Queues() {
		i, existed := placeBefore[queue.Name]
		if existed {
			queues[k] = levels[i] * s.rescaling(queue)
		}
	}
}

// rescaling returns the factor that keeps a queue's price W·Q/V, if that is asked
// for. A store's level is no multiple of its price.
func (s *segment) rescaling(queue model.Row) float64 {
	if !s.settings.Rescale || s.before.V == 0 || queue.IsStore() {
		return 1
	}
	return s.settings.V / s.before.V * (s.before.Weight(queue.Name) / s.settings.Weight(queue.Name))
}

// withinWalls moves each queue to the nearest level that it can have.
func (s *Setup) withinWalls(queues []float64) []float64 {
	for k, queue := range s.Form.Queues() {
		queues[k] = levelsOf(queue).Clamp(queues[k])
	}
	return queues
}

// levelsOf returns the levels that a queue can have.
func levelsOf(queue model.Row) expr.Interval {
	switch {
	case queue.IsStore():
		return queue.Backlog.Walls
	case queue.Equality:
		return expr.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
	}
	return expr.Interval{Lo: 0, Hi: math.Inf(1)}
}
