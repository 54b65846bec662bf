package method

import (
	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// closedForm describes the commonest block: one variable that no random input
// touches, linear in every constraint. Its choice is a formula in its price.
type closedForm struct {
	expr.Interval
	tie    float64      // the choice at price 0, if all is linear
	slopes []float64    // in each of the block's rows
	cost   argmin.Shape // its share of the objective
}

// findClosedForm returns nil if the block is not of that kind.
func (b *Block) findClosedForm() *closedForm {
	if len(b.Vars) != 1 || len(b.Streams) > 0 {
		return nil
	}
	c := &closedForm{Interval: b.Box().Vars[0]}
	c.tie = c.Hi
	if b.listed {
		c.tie = b.Menu(0, &Scratch{})[len(b.Rows)]
	}
	for i, term := range b.Terms {
		shape, rest := argmin.ShapeOf(term, nil)
		// The value of a curved cost is not recorded, so it must not be needed.
		mayBend := b.Rows[i] == 0 && !b.inMean && !b.listed
		bendsOneWay := shape.Square > 0 && shape.Worth == 0 || shape.Square == 0 && shape.Worth > 0
		if term.Degree() > 1 && !(mayBend && bendsOneWay && rest == nil) {
			return nil
		}
		c.slopes = append(c.slopes, shape.Linear)
		if b.Rows[i] == 0 {
			c.cost = shape
		}
	}
	return c
}

// pricedVariable is a closedForm in one Solver.
type pricedVariable struct {
	price       affine
	lo, hi, tie float64
	bend, shift float64 // V times the coefficient of the square or the log; the log's shift
	entry
	block *Block
}

func (s *Solver) addPricedVariable(b *Block) {
	var slopes []expr.Entry
	for i, k := range b.Rows {
		if k > 0 {
			slopes = append(slopes, expr.Entry{Index: k, Coef: b.closed.slopes[i]})
		}
	}
	cost := b.closed.cost
	v := pricedVariable{
		price: newAffine(s.v*cost.Linear, slopes, s.weights),
		lo:    b.closed.Lo,
		hi:    b.closed.Hi,
		tie:   b.closed.tie,
		bend:  s.v * (cost.Square + cost.Worth),
		shift: cost.Shift,
		entry: s.entryAt(b.place),
		block: b,
	}
	switch {
	case v.bend == 0: // as it is for any cost when V is 0
		s.linear = append(s.linear, v)
	case cost.Square > 0:
		s.quadratic = append(s.quadratic, v)
	default:
		s.log = append(s.log, v)
	}
}
