package always

import (
	"math"

	"driftscope/internal/language/expr"
)

// blocked is the score of a case that breaks a row.
var blocked = math.Inf(1)

// score fills w.scores. Intervals start their search from x.
func (w *Worker) score(weights, in, x []float64) {
	t := &w.tally
	scores := w.scores
	if t.hasInput {
		scoreHeads(scores, t.heads, weights, in)
	} else {
		scoreFixedHeads(scores, t.heads, weights)
	}
	for _, a := range t.fixed {
		scores[a.slot] += float64(weights[a.row] * a.coef)
	}
	for _, a := range t.scaled {
		scores[a.slot] += float64(weights[a.row] * (a.coef * in[a.input]))
	}
	for _, a := range t.general {
		scores[a.slot] += expr.Times(weights[a.row], a.coef*a.node.Eval(nil, in))
	}
	for _, g := range t.guards {
		if !g.holds(nil, in) {
			scores[g.slot] = blocked
		}
	}
	for i := range t.solved {
		solved := &t.solved[i]
		if !solved.isIdle {
			scores[solved.slot], _ = w.solveCase(solved, weights, in, x)
		}
	}
}

// These two loops stay out of line, so that each has the registers to itself.

//go:noinline
func scoreHeads(scores []float64, heads []head, weights, in []float64) {
	scores = scores[:len(heads)]
	for i := range heads {
		scores[i] = heads[i].at(weights, in)
	}
}

//go:noinline
func scoreFixedHeads(scores []float64, heads []head, weights []float64) {
	scores = scores[:len(heads)]
	for i := range heads {
		h := &heads[i]
		scores[i] = weights[h.row] * h.coef
	}
}

func (w *Worker) solveCase(solved *solvedCase, weights, in, x []float64) (score float64, point []float64) {
	if solved.isShared {
		point = w.point[:len(solved.free)]
	} else {
		point = w.points[solved.point:][:len(solved.free)]
	}
	return w.solve(solved.piece, solved.picks, weights, in, x, point), point
}

// commit writes into x the intervals of the case that was scored in a slot.
func (w *Worker) commit(slot int32, weights, in, x []float64) {
	if slot == none || w.tally.solvedAt[slot] == none {
		return
	}
	solved := &w.tally.solved[w.tally.solvedAt[slot]]
	point := w.points[solved.point:]
	if solved.isShared {
		_, point = w.solveCase(solved, weights, in, x)
	}
	for i, v := range solved.free {
		x[v] = point[i]
	}
}

// scoreAt returns the score in a slot, which is 0 for none.
func (w *Worker) scoreAt(slot int32) float64 {
	if slot == none {
		return 0
	}
	return w.scores[slot]
}
