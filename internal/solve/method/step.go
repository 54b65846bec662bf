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
// brings a problem into this form, and queue.go has the rules of the queues.
//
// A product that is added to something is written float64(a*b). That stops the
// compiler from fusing the two, so every processor makes the same run.
package method

import "driftscope/internal/solve/argmin"

// Advance runs n slots, or up to one with no feasible choice: see Err. It allocates
// nothing, and the result does not depend on how a run is divided into calls.
func (s *Solver) Advance(n int64) {
	for end := s.slot + n; s.slot < end && s.stuck == nil; {
		stop := min(end, (s.slot/foldEvery+1)*foldEvery)
		s.runTo(stop)
		if s.slot%foldEvery == 0 && s.stuck == nil {
			s.fold()
		}
	}
}

// stepTo is the plain step, which handles every problem.
func (s *Solver) stepTo(stop int64) {
	for ; s.slot < stop; s.slot++ {
		if s.mustObserve {
			s.observe()
		}
		if !s.choose() {
			return
		}
		s.update()
		addTo(s.recent, s.record)
	}
}

// observe draws the state, and reads the queues: they are the rows' weights.
func (s *Solver) observe() {
	s.drawer.Draw(s.slot)
	for _, g := range s.gauges {
		*g.input = *g.level
	}
	if s.weighings != nil {
		s.weigh()
	}
}

// choose minimizes Σ weight·row, and writes that into the record. The sum splits
// into blocks that share no variable. A variable that is a block by itself needs
// only its price: what one unit of it adds to that sum.
//
// If the always rows leave no choice, it reports that and changes nothing.
func (s *Solver) choose() (feasible bool) {
	if s.searched != nil && !s.search() {
		return false
	}
	s.longPrices.work()
	for _, b := range s.blocks {
		b.choose(s)
	}
	for _, v := range s.linear {
		*v.x = argmin.Linear(v.price.value(), v.lo, v.hi, v.tie)
	}
	for _, v := range s.quadratic {
		*v.x = argmin.Quadratic(v.price.value(), v.bend, v.lo, v.hi)
	}
	for _, v := range s.log {
		*v.x = argmin.Log(v.price.value(), v.bend, v.shift, v.lo, v.hi)
	}
	return true
}

// update works out what the choice has led to, now that all inputs are known, and
// gives that to the queues.
func (s *Solver) update() {
	if s.mustTally {
		s.tally()
	}
	if s.delay > 0 {
		s.updateLate()
	} else {
		for _, q := range s.virtual {
			q.add(q.arrival.value())
		}
		for _, q := range s.ties {
			q.add()
		}
	}
	if s.hasBacklogs {
		serve(s.real)
		move(s.stores)
	}
}
