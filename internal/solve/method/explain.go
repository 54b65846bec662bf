package method

import (
	"cmp"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// Working is the arithmetic of one slot. It adds up by hand: the scores of the
// Choices and of Fixed sum to Score, whose Pressure is Σ Weight·Expected over the
// Updates.
type Working struct {
	Slot     int64
	V        float64
	Inputs   []float64
	Choices  []Choice // in the order of the blocks
	Order    []int    // of the Choices, from the one that matters most
	Fixed    Sum      // what no choice changes, and no single choice answers for
	Score    Sum      // of the whole slot
	Updates  []Update // one for each queue
	Lyapunov Lyapunov
	Stuck    *Stuck // if the slot has no feasible choice, and so no Choices or Updates
}

// Lyapunov is ½·Σ W·Q² at the two ends of a slot, with a store's Q counted from its
// neutral level. Its Drift is Σ W·Q·g plus a term that is at most ½·Σ W·g², so the
// choice minimizes a bound on the drift plus V·f. For a real queue that runs empty,
// A² + B² stands in for g².
type Lyapunov struct{ Before, After, Drift float64 }

// Sum is a score, V·f + Σ Q·g, and its two parts.
type Sum struct {
	Cost     float64 // V·f
	Pressure float64 // Σ Q·g
	Score    float64
}

func (s *Sum) add(row int, weight, value float64) {
	if row == 0 {
		s.Cost += expr.Times(weight, value)
	} else {
		s.Pressure += expr.Times(weight, value)
	}
	s.Score = s.Cost + s.Pressure
}

// Choice is one block's decision. Where it alone decides a row, its scores hold
// the whole row, arrivals and constants too.
type Choice struct {
	Vars   []int     // of Form.Slot
	X      []float64 // as chosen
	Sum              // of X
	Terms  []Term    // the parts of that
	Spread float64   // how much worse the worst of the other choices looked at would be

	// What there is of these says why.
	Options  []Option      // all that was on offer
	Chosen   int           // the one of the Options
	RunnerUp *Option       // the next best, under always rows or of too many to list
	Margins  []float64     // with it, if all are 0 or 1: what each adds to the score by being 1
	Shape    *argmin.Shape // the score of one interval as a function, but for its constant
	Range    expr.Interval // with it: that interval, in this state
}

// Term is what a choice adds to one of the form's rows, and that row's weight.
type Term struct {
	Row           int
	Weight, Value float64
	Slope         float64 // with a Shape, whose Linear is Σ Weight·Slope
}

// Option is a choice that could have been made.
type Option struct {
	X []float64
	Sum
	Values []float64 // what it would add to the row of each of the Choice's Terms
}

// Update is one queue's step.
type Update struct {
	Before, After float64
	Weight        float64 // in the choice. It is Before, but for weights, stores and late levels
	Expected      float64 // its g as the choice saw it
	Arrival       float64 // the g that it got: with what was unseen, or of an earlier slot
	Floored       bool    // it stopped at 0

	// Of a real queue or store. Served is what left: Out, or all that there was.
	In, Out, Served float64
}

// Explain runs one slot and shows its working.
func (s *Solver) Explain() Working {
	s.observe()
	e := &explainer{Solver: s, weights: slices.Clone(s.weights), before: slices.Clone(s.levels)}
	if s.delay > 0 {
		e.news = slices.Clone(s.newsAt(s.slot))
	}
	w := Working{Slot: s.slot, V: s.v}
	w.Inputs = slices.Clone(s.drawer.Values)
	s.Advance(1)
	if s.stuck != nil {
		w.Stuck = s.stuck
		return w
	}
	s.tally() // the narrow step does without
	e.findFixedParts()
	for _, b := range s.form.Blocks {
		if len(b.Vars) > 0 {
			w.Choices = append(w.Choices, e.choiceOf(b))
		}
	}
	w.Order = byImportance(w.Choices)
	w.addUp(e)
	w.Lyapunov = e.lyapunov()
	return w
}

// explainer looks back at the slot that its Solver has just run.
type explainer struct {
	*Solver
	weights, before, news []float64 // as they were then

	fixed        []float64 // of each row: its constant and its arrivals
	deciders     []*Block  // of each row: the one block that answers for it, or nil
	hasOneChoice bool      // and so it answers for every row
}

func (e *explainer) findFixedParts() {
	e.fixed = slices.Clone(e.form.Consts)
	e.deciders = make([]*Block, len(e.fixed))
	touches := make([]int, len(e.fixed))
	var choosing []*Block
	for _, b := range e.form.Blocks {
		if len(b.Vars) == 0 {
			for i, k := range b.Rows {
				e.fixed[k] += b.Terms[i].Eval(nil, e.drawer.Values)
			}
			continue
		}
		choosing = append(choosing, b)
		for _, k := range b.Rows {
			e.deciders[k] = b
			touches[k]++
		}
	}
	for k := range e.deciders {
		switch {
		case len(choosing) == 1:
			e.deciders[k] = choosing[0]
		case touches[k] > 1:
			e.deciders[k] = nil
		}
	}
	e.hasOneChoice = len(choosing) == 1
}

func byImportance(choices []Choice) []int {
	order := make([]int, len(choices))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(choices[b].Spread, choices[a].Spread) })
	return order
}

// addUp fills in the sums over all choices, and the updates.
func (w *Working) addUp(e *explainer) {
	rows := make([]float64, len(e.fixed))
	for k, decider := range e.deciders {
		if decider == nil {
			rows[k] = e.fixed[k]
			w.Fixed.add(k, e.weights[k], e.fixed[k])
		}
	}
	for _, c := range w.Choices {
		for _, term := range c.Terms {
			rows[term.Row] += term.Value
		}
	}
	for k, value := range rows {
		w.Score.add(k, e.weights[k], value)
	}
	for k, before := range e.before {
		w.Updates = append(w.Updates, Update{Before: before, After: e.levels[k], Weight: e.weights[1+k], Expected: rows[1+k]})
	}
	e.fillArrivals(w.Updates)
}

func (e *explainer) lyapunov() (l Lyapunov) {
	for k := range e.levels {
		w := weighing{factor: 1}
		if e.weighings != nil {
			w = e.weighings[k]
		}
		before := e.before[k] - w.neutral
		after := e.levels[k] - w.neutral
		l.Before += float64(w.factor * before * before / 2)
		l.After += float64(w.factor * after * after / 2)
		l.Drift += float64(w.factor * (after - before) * (after + before) / 2) // without the cancellation
	}
	return l
}

func (e *explainer) fillArrivals(updates []Update) {
	for _, q := range e.everyVirtual {
		u := &updates[q.index]
		u.Arrival = q.arrival.value()
		if e.news != nil {
			u.Arrival = e.news[q.index]
		}
		u.Floored = u.Before+u.Arrival < q.floor
	}
	for _, places := range e.form.backlogs {
		u := &updates[places.queue]
		u.In = places.in.Eval(e.record, e.drawer.Values)
		u.Out = places.out.Eval(e.record, e.drawer.Values)
		u.Arrival = u.In - u.Out
		u.Served = u.Out
		if !e.form.Queues()[places.queue].Backlog.IsStore && u.Out > u.Before {
			u.Served = u.Before
			u.Floored = true
		}
	}
}
