// Package method is drift-plus-penalty itself. To minimize the time average of f
// subject to time averages g ≤ 0 and h = 0, it keeps one queue per constraint
// and, each slot:
//
//  1. observes the random state;
//  2. chooses what minimizes V·f + Σ Q·g + Σ Q·h;
//  3. updates Q ← max(Q + g, 0), and Q ← Q + h.
//
// See Neely, "A Simple Convergence Time Analysis of Drift-Plus-Penalty for
// Stochastic Optimization and Convex Programs". This file is the step; form.go
// brings a problem into this form.
package method

import "driftscope/internal/solve/argmin"

// Advance runs n slots. It allocates nothing, and the result does not depend on
// how a run is divided into calls.
func (s *Solver) Advance(n int64) {
	for end := s.slot + n; s.slot < end; {
		stop := min(end, (s.slot/foldEvery+1)*foldEvery)
		switch {
		case s.policy != nil:
			s.follow(stop)
		case s.narrow != nil:
			s.runNarrow(stop)
		default:
			s.run(stop)
		}
		if s.slot%foldEvery == 0 {
			s.fold()
		}
	}
}

func (s *Solver) run(stop int64) {
	for ; s.slot < stop; s.slot++ {
		// 1. Observe.
		for i := range s.dice {
			s.dice[i].outcome = s.dice[i].roll(s.slot)
		}

		// 2. Choose. The sum splits into parts, and the queues are their prices.
		for i := range s.linear {
			v := &s.linear[i]
			v.choose(argmin.Linear(v.price.value(), v.lo, v.hi, v.tie))
		}
		for i := range s.quadratic {
			v := &s.quadratic[i]
			v.choose(argmin.Quadratic(v.price.value(), v.bend, v.lo, v.hi))
		}
		for i := range s.log {
			v := &s.log[i]
			v.choose(argmin.Log(v.price.value(), v.bend, v.shift, v.lo, v.hi))
		}
		for i := range s.blocks {
			s.blocks[i].choose(s)
		}

		// 3. Update. An equality's floor is −∞.
		if s.delay > 0 {
			s.updateLate()
			continue
		}
		for i := range s.queues {
			q := &s.queues[i]
			q.add(q.arrival.value())
		}
	}
}

// updateLate updates each queue with the arrival of delay slots ago.
func (s *Solver) updateLate() {
	inFlight := s.inFlight[int(s.slot%s.delay)*len(s.queues):]
	for i := range s.queues {
		q := &s.queues[i]
		q.add(inFlight[i])
		inFlight[i] = q.arrival.value()
	}
}

// follow runs a Policy in place of the method.
func (s *Solver) follow(stop int64) {
	for x := s.Decision(s.followed); s.slot < stop; s.slot++ {
		s.policy(x)
		for v, place := range s.form.placeOf[:len(x)] {
			s.record[place] = x[v]
			s.recent[place] += x[v]
		}
	}
}

// foldEvery is how many slots are summed plainly before fold.
const foldEvery = 1024

// fold moves the recent sums into the totals and keeps the rounding error behind
// (Knuth's two-sum), so that a billion slots lose no accuracy.
func (s *Solver) fold() {
	for i, recent := range s.recent {
		total := s.totals[i] + recent
		moved := total - s.totals[i]
		s.recent[i] = (s.totals[i] - (total - moved)) + (recent - moved)
		s.totals[i] = total
	}
}
