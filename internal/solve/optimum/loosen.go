package optimum

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/interior"
	"driftscope/internal/solve/method"
)

// loosened returns the program with each queue's row k allowed to miss by up to
// room[k], at a price for missing by that much.
func (m *master) loosened(room []float64, price float64) *interior.Program {
	p := &interior.Program{Box: slices.Clip(m.Box), Rows: slices.Clone(m.Rows)}
	add := func(k int, coef float64) {
		p.Rows[k].Linear = append(p.Rows[k].Linear, expr.Entry{Index: len(p.Box) - 1, Coef: coef})
	}
	for k := range room {
		p.Rows[k].Linear = slices.Clip(p.Rows[k].Linear)
		for _, sign := range []float64{-1, 1} {
			if k > 0 && (sign < 0 || p.Rows[k].Equality) {
				p.Box = append(p.Box, expr.Interval{Hi: 1})
				add(k, sign*room[k])
				add(0, price)
			}
		}
	}
	return p
}

// elastic lets any row miss, at penalty times the objective's span for the row's
// span. That makes the program feasible, and bounds its multipliers.
func (m *master) elastic(penalty float64) *interior.Program {
	room := floats.ScaleTo(make([]float64, len(m.spans)), 4, m.spans)
	return m.loosened(room, penalty*room[0])
}

// nearest only minimizes the misses.
func (m *master) nearest() *interior.Program {
	p := m.elastic(1 / m.spans[0])
	misses := p.Rows[0].Linear[len(m.Rows[0].Linear):]
	p.Rows[0].Func = expr.Func{Linear: misses}
	return p
}

// eased lets each row miss for free by a hair. Of many optimal multipliers that
// picks the least, whose dual value has the least rounding error.
func (m *master) eased(c *certificate) *interior.Program {
	return m.loosened(floats.ScaleTo(make([]float64, len(c.sizes)), 1e-12, c.sizes), 0)
}

// spansOf returns how large each of the form's rows can get, away from poles.
func spansOf(form *method.Form) []float64 {
	box := form.Slot.Box()
	for v, r := range box.Vars {
		box.Vars[v] = r.Inside(1e-3)
	}
	spans := make([]float64, len(form.Rows))
	for k, row := range form.Rows {
		if spans[k] = row.Range(box).Size(); !(spans[k] > 0 && spans[k] <= expr.Huge) {
			spans[k] = 1
		}
	}
	return spans
}
