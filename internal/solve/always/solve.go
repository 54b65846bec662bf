package always

import "driftscope/internal/solve/argmin"

// This file solves a piece in one slot.

// solve writes a piece's best intervals into point, and returns its score. picks
// are for its scope, and searches start from x.
func (w *Worker) solve(p *piece, picks []int32, weights, in, x, point []float64) float64 {
	if !w.enter(p, picks, in, point) {
		return blocked
	}
	score := 0.0
	for i := range p.formulas {
		var own argmin.Score
		p.formulas[i].Weigh(weights, w.space.Inputs, &own)
		point[i] = own.Minimize(0, w.box[i])
		if !p.isUnscored {
			score += own.At(point[i])
		}
	}
	for _, r := range p.regions {
		for _, i := range r.vars {
			point[i] = x[p.free[i]]
		}
		if !r.minimize(weights, w.box, point, &w.space) {
			return blocked
		}
	}
	for i, row := range p.rows {
		if weights[row] != 0 && !p.isUnscored {
			score += float64(weights[row] * p.sums[i].Value(point, &w.space.Scratch.Scratch))
		}
	}
	if !(score < onPole) {
		return onPole
	}
	return score
}

// enter sets the inputs and the box for a case. It reports whether the case is on
// offer, and the rows that tie no intervals can hold. point is working space.
func (w *Worker) enter(p *piece, picks []int32, in, point []float64) bool {
	w.space.Inputs = in
	if p.isShared && !w.enterShared(p, picks, in) {
		return false
	}
	for _, when := range p.when {
		if !when.Holds(in) {
			return false
		}
	}
	for i := range p.ranges {
		w.box[i] = p.ranges[i].at(in)
	}
	for _, l := range p.checks {
		if !l.holds(nil, w.space.Inputs) {
			return false
		}
	}
	for i := range p.bounds {
		if !p.bounds[i].narrow(w.box, point, w.space.Inputs) {
			return false
		}
	}
	return true
}

func (w *Worker) enterShared(p *piece, picks []int32, in []float64) bool {
	w.extended = resized(w.extended, len(w.program.Inputs)+len(w.vars))
	w.space.Inputs = w.extended
	for _, input := range p.inputs {
		w.extended[input] = in[input]
	}
	for i, v := range p.scope {
		o := &w.vars[v].offers[picks[i]]
		if len(o.when) > 0 && !o.when.Holds(in) {
			return false
		}
		w.extended[len(w.program.Inputs)+v] = o.lo.At(in)
	}
	for i, v := range p.free {
		pick := int32(0)
		if p.picked[i] != none {
			pick = picks[p.picked[i]]
		}
		w.box[i] = w.vars[v].offers[pick].at(in)
	}
	return true
}
