package method

import (
	"driftscope/internal/language/expr"
	"driftscope/internal/solve/argmin"
)

// lone is the commonest block: one variable that no random input touches, linear
// in every constraint. Its choice is a closed form in one number, its price.
type lone struct {
	expr.Interval
	tie    float64        // the choice at price 0, if all is linear
	shapes []argmin.Shape // one for each of the block's rows
	cost   argmin.Shape   // its share of the objective
}

// asLone returns nil if the block is not of that kind.
func (b *Block) asLone(isMean bool) *lone {
	if len(b.Vars) != 1 || len(b.Streams) > 0 {
		return nil
	}
	l := &lone{Interval: b.Box().Vars[0]}
	if l.tie = l.Hi; b.listed {
		l.tie = b.menus[len(b.Rows)]
	}
	for i, term := range b.Terms {
		shape, rest := argmin.ShapeOf(term, nil)
		// The value of a curved cost is not recorded, so it must not be needed.
		mayBend := b.Rows[i] == 0 && !isMean && !b.listed
		bends := shape.Square > 0 && shape.Worth == 0 || shape.Square == 0 && shape.Worth > 0
		if term.Degree() > 1 && !(mayBend && bends && rest == nil) {
			return nil
		}
		if l.shapes = append(l.shapes, shape); b.Rows[i] == 0 {
			l.cost = shape
		}
	}
	return l
}
