package optimum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/solve/method"
)

// maxCells is how many groups a block's states are divided into.
const maxCells = 48

// cell is a group of states whose columns are generated (Dantzig and Wolfe,
// "Decomposition Principle for Linear Programs"). A column is what the slot
// minimizer chooses there, summed over the states, at some prices. The work
// therefore grows only linearly with the states.
type cell struct {
	*mix
	block    *method.Block
	from, to int
	records  [][]float64
}

func (m *master) addCells(b *method.Block) {
	states := int(b.Count())
	count := min(states, maxCells)
	for i := range count {
		m.cells = append(m.cells, &cell{mix: m.addMix(), block: b, from: i * states / count, to: (i + 1) * states / count})
	}
}

// generate adds each cell's best column at the row weights w, if it beats those
// that the cell has, and reports whether any did.
func (m *master) generate(w []float64) (added bool) {
	for _, c := range m.cells {
		b := c.block
		sum, record := make([]float64, b.Width()), make([]float64, b.Width())
		for state := c.from; state < c.to; state++ {
			prob := b.Load(state, m.scratch.Inputs)
			b.Best(state, w, record, m.scratch)
			b.StepOffPole(state, record, m.scratch)
			floats.AddScaled(sum, prob, record)
		}
		score, size := b.Score(sum, w), 0.0
		for i, k := range b.Rows {
			size += math.Abs(w[k] * sum[i])
		}
		if !slices.ContainsFunc(c.records, func(old []float64) bool { return b.Score(old, w) <= score+1e-14*size }) {
			c.records, added = append(c.records, sum), true
			m.addColumn(c.mix, b, 1, sum)
		}
	}
	return added
}
