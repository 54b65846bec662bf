package method

import (
	"slices"

	"driftscope/internal/solve/argmin"
)

// maxOptionsListed is the most options that a Choice lists. Of more, it gives the
// runner-up.
const maxOptionsListed = 4096

func (e *explainer) choiceOf(b *Block) Choice {
	c := Choice{Vars: b.Vars}
	for _, v := range b.Vars {
		c.X = append(c.X, e.record[e.form.placeOf[v]])
	}
	c.Terms = e.termsOf(b)
	chosen := e.optionAt(b, c.Terms, c.X)
	c.Sum = chosen.Sum
	for i, value := range chosen.Values {
		c.Terms[i].Value = value
	}
	switch {
	case b.listed && b.MostOffers() <= maxOptionsListed:
		e.listOptions(b, &c)
	case b.listed:
		e.findRunnerUp(b, &c)
	case b.closed != nil:
		c.Shape = e.shapeOf(b)
	}
	for _, other := range e.rivals(b, &c) {
		if other.Score-c.Score > c.Spread {
			c.Spread = other.Score - c.Score
		}
	}
	return c
}

// termsOf returns the rows that a block's scores hold, with their weights.
func (e *explainer) termsOf(b *Block) (terms []Term) {
	for _, k := range b.Rows {
		terms = append(terms, Term{Row: k, Weight: e.weights[k]})
	}
	for k := 0; e.hasOneChoice && k < len(e.fixed); k++ {
		if _, has := slices.BinarySearch(b.Rows, k); !has && e.fixed[k] != 0 {
			terms = append(terms, Term{Row: k, Weight: e.weights[k]})
		}
	}
	return terms
}

// optionAt scores the choice x.
func (e *explainer) optionAt(b *Block, terms []Term, x []float64) Option {
	option := Option{X: slices.Clone(x), Values: make([]float64, len(terms))}
	for i, term := range terms {
		if i < len(b.Terms) {
			option.Values[i] = b.Terms[i].Eval(x, e.drawer.Values)
		}
		if e.deciders[term.Row] == b {
			option.Values[i] += e.fixed[term.Row]
		}
		option.add(term.Row, term.Weight, option.Values[i])
	}
	return option
}

func (e *explainer) listOptions(b *Block, c *Choice) {
	for record := range slices.Chunk(b.Menu(b.stateOf(e.drawer), e.scratch), b.Width()) {
		c.Options = append(c.Options, e.optionAt(b, c.Terms, record[len(b.Rows):]))
	}
	c.Chosen = slices.IndexFunc(c.Options, func(o Option) bool { return slices.Equal(o.X, c.X) })
}

func (e *explainer) findRunnerUp(b *Block, c *Choice) {
	var second []float64
	least := 0.0
	for record := range slices.Chunk(b.Menu(b.stateOf(e.drawer), e.scratch), b.Width()) {
		score := b.Score(record, e.weights)
		x := record[len(b.Rows):]
		if (second == nil || score < least) && !slices.Equal(x, c.X) {
			second = x
			least = score
		}
	}
	if second != nil {
		option := e.optionAt(b, c.Terms, second)
		c.RunnerUp = &option
	}
}

func (e *explainer) shapeOf(b *Block) *argmin.Shape {
	cost := b.closed.cost
	shape := &argmin.Shape{Square: e.v * cost.Square, Worth: e.v * cost.Worth, Shift: cost.Shift}
	for i, k := range b.Rows {
		shape.Linear += float64(e.weights[k] * b.closed.slopes[i])
	}
	return shape
}

// rivals returns the other choices that show how much this one matters: those
// that are listed, or else points near the two ends of the intervals.
func (e *explainer) rivals(b *Block, c *Choice) []Option {
	switch {
	case c.Options != nil:
		return c.Options
	case c.RunnerUp != nil:
		return []Option{*c.RunnerUp}
	}
	var low, high []float64
	for _, v := range b.Vars {
		inner := e.form.Slot.Vars[v].Range.Inside(0.01) // an end may be a pole
		low = append(low, inner.Lo)
		high = append(high, inner.Hi)
	}
	return []Option{e.optionAt(b, c.Terms, low), e.optionAt(b, c.Terms, high)}
}
