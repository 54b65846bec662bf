package method

import (
	"slices"

	"driftscope/internal/solve/argmin"
)

// Working is the arithmetic of one slot.
type Working struct {
	Slot    int64
	V       float64
	Inputs  []float64
	Choices []Choice
	Updates []Update // one for each queue
}

// Choice is one block's decision.
type Choice struct {
	Vars    []int         // of Form.Slot
	X       []float64     // as chosen
	Options []Option      // what was on offer, if all variables are listed
	Shape   *argmin.Shape // the score as a function, if it has a closed form
	Terms   []Term        // else the parts of the chosen score
}

// Term is what a choice adds to one of the form's rows, and that row's weight.
type Term struct {
	Row           int
	Weight, Value float64
}

// Option is a listed option. Its score is Cost + Pressure.
type Option struct {
	X        []float64
	Cost     float64 // V·f
	Pressure float64 // Σ Q·g
}

// Update is one queue's step. With a delay, Arrival is that of an earlier slot.
type Update struct{ Before, Arrival, After float64 }

// Explain runs one slot and shows its working.
func (s *Solver) Explain() Working {
	f := s.form
	s.weigh()
	weights := slices.Clone(s.weights)
	levels := slices.Clone(s.levels)
	w := Working{Slot: s.slot, V: s.v}
	var late []float64
	if s.delay > 0 {
		late = slices.Clone(s.late())
	}
	s.Advance(1)
	w.Inputs = slices.Clone(s.Inputs())
	for _, b := range f.Blocks {
		if len(b.Vars) > 0 {
			w.Choices = append(w.Choices, s.explainBlock(b, weights))
		}
	}
	for i := range s.virtual {
		update := Update{levels[i], s.virtual[i].arrival.value(), s.levels[i]}
		if late != nil {
			update.Arrival = late[i]
		}
		w.Updates = append(w.Updates, update)
	}
	return w
}

func (s *Solver) explainBlock(b *Block, weights []float64) Choice {
	c := Choice{Vars: b.Vars, X: slices.Clone(s.record[s.form.placeOf[b.Vars[0]]:][:len(b.Vars)])}
	state := b.stateOf(s.drawer)
	switch {
	case b.listed:
		for record := range slices.Chunk(b.Menu(state, s.scratch), b.Width()) {
			option := Option{X: slices.Clone(record[len(b.Rows):])}
			if len(b.Rows) > 0 && b.Rows[0] == 0 {
				option.Cost = weights[0] * record[0]
			}
			option.Pressure = b.Score(record, weights) - option.Cost
			c.Options = append(c.Options, option)
		}
	case b.closed != nil:
		cost := b.closed.cost
		c.Shape = &argmin.Shape{Square: weights[0] * cost.Square, Worth: weights[0] * cost.Worth, Shift: cost.Shift}
		for i, k := range b.Rows {
			c.Shape.Linear += float64(weights[k] * b.closed.slopes[i])
		}
	default:
		for i, k := range b.Rows {
			c.Terms = append(c.Terms, Term{k, weights[k], s.record[b.place+i]})
		}
	}
	return c
}
