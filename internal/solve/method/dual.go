package method

import (
	"math"

	"driftscope/internal/language/expr"
)

// Dual returns the expected least value of a slot's Σ w·row. With w = (1, λ)
// that is the dual function d(λ), a lower bound on the optimum, and the method is
// subgradient ascent on it: Q/V takes steps of 1/V.
//
// The second result is the sum of the terms' sizes, which bounds the rounding
// error. Searches start from near, a value for each variable, or nil.
func (f *Form) Dual(w, near []float64, s *Scratch) (value, size float64) {
	lost := 0.0 // Kahan's compensation: a trace may have a million terms
	add := func(term float64) {
		sum := value + (term - lost)
		value, lost, size = sum, (sum-value)-(term-lost), size+math.Abs(term)
	}
	for k, constant := range f.Consts {
		add(w[k] * constant)
	}
	var record []float64
	for _, b := range f.Blocks {
		record = expr.Zeroed(record, b.Width())
		for i := 0; i < len(b.Vars) && near != nil; i++ {
			record[len(b.Rows)+i] = near[b.Vars[i]]
		}
		for state := range int(b.Count()) {
			prob := b.Load(state, s.Inputs)
			b.Best(state, w, record, s)
			for i, k := range b.Rows {
				add(prob * expr.Times(w[k], record[i]))
			}
		}
	}
	return value, size
}

// DualCost estimates one Dual in nanoseconds.
func (f *Form) DualCost() (cost float64) {
	for _, b := range f.Blocks {
		cost += b.Count() * (b.cost + 20)
	}
	return cost
}
