package interior

import (
	"math"
	"slices"
)

// symmetric is a sparse symmetric matrix with a fixed pattern, and its factors
// L·D·Lᵀ. gonum has only dense factorizations, which cannot take 10,000 states.
// The method is the up-looking one of Davis, "Algorithm 849: A Concise Sparse
// Cholesky Factorization Package".
type symmetric struct {
	cells  []cell    // the diagonal first; a repeated cell adds up
	values []float64 // one for each cell
	signs  []float64 // of each unknown's pivot

	order, rank []int32   // of elimination, and its inverse
	above       [][]int32 // by rank: the cells of a column, down to the diagonal
	parent      []int32   // the elimination tree
	starts      []int     // of L's columns
	rows        []int32
	l, d, work  []wide
	cost        float64 // of a factorization and its solves, in estimated nanoseconds
	precise     bool    // else the bulk of the work is done in float64, as there is much of it
}

const maxPreciseFlops = 5e6

type cell struct{ i, j int32 }

// plan fixes the order of elimination, and reports whether one factorization
// takes at most maxFlops.
func (m *symmetric) plan(order []int32, maxFlops float64) bool {
	n := len(order)
	m.order, m.rank, m.above = order, make([]int32, n), make([][]int32, n)
	for k, unknown := range order {
		m.rank[unknown] = int32(k)
	}
	for c, at := range m.cells {
		k := max(m.rank[at.i], m.rank[at.j])
		m.above[k] = append(m.above[k], int32(c))
	}
	m.parent = slices.Repeat([]int32{-1}, n)
	seen, counts, flops := make([]int32, n), make([]int, n), 0.0
	for k := range int32(n) {
		seen[k] = k
		for _, c := range m.above[k] {
			for i := m.top(c); seen[i] != k; i = m.parent[i] {
				if m.parent[i] < 0 {
					m.parent[i] = k
				}
				seen[i], counts[i], flops = k, counts[i]+1, flops+float64(counts[i])
			}
		}
		if flops > maxFlops {
			return false
		}
	}
	m.starts = make([]int, n+1)
	for k, count := range counts {
		m.starts[k+1] = m.starts[k] + count
	}
	m.rows, m.l = make([]int32, m.starts[n]), make([]wide, m.starts[n])
	m.d, m.work, m.values, m.precise = make([]wide, n), make([]wide, n), make([]float64, len(m.cells)), flops <= maxPreciseFlops
	m.cost = 2*flops + 100*float64(len(m.cells))
	return true
}

func (m *symmetric) top(c int32) int32 { return min(m.rank[m.cells[c].i], m.rank[m.cells[c].j]) }

// factor computes L and D. A pivot lost to cancellation, as that of a redundant
// row is, becomes huge, which leaves its unknown out of the step.
func (m *symmetric) factor() {
	n, y := len(m.order), m.work
	clear(y)
	seen, pattern, ends := make([]int32, n), make([]int32, n), slices.Clone(m.starts[:n])
	for k := range int32(n) {
		first := n
		seen[k] = k
		for _, c := range m.above[k] {
			i, length := m.top(c), 0
			for y[i] = y[i].plus(wide{hi: m.values[c]}); seen[i] != k; i = m.parent[i] {
				pattern[length], seen[i] = i, k
				length++
			}
			first -= length
			copy(pattern[first:], pattern[:length])
		}
		pivot, size := y[k], math.Abs(y[k].hi)
		y[k] = wide{}
		for _, i := range pattern[first:] {
			yi := y[i]
			m.subtract(y, yi, m.starts[i], ends[i])
			l := yi.over(m.d[i])
			pivot, size = pivot.less(l, yi), size+math.Abs(l.hi*yi.hi)
			y[i], m.rows[ends[i]], m.l[ends[i]] = wide{}, k, l
			ends[i]++
		}
		sign, lost := m.signs[m.order[k]], 1e-14
		if m.precise {
			lost = 1e-23
		}
		if m.d[k] = pivot; sign*pivot.hi <= lost*size {
			m.d[k] = wide{hi: sign * 1e300}
		}
	}
}

// subtract takes a multiple of part of a column of L from y.
func (m *symmetric) subtract(y []wide, times wide, from, to int) {
	column := m.l[from:to]
	if m.precise {
		for p, row := range m.rows[from:to] {
			y[row] = y[row].less(column[p], times)
		}
		return
	}
	for p, row := range m.rows[from:to] {
		y[row].hi -= column[p].hi * times.hi
	}
}

// solve returns x with M·x = b. Factors in float64 get one round of refinement.
func (m *symmetric) solve(b []float64) []float64 {
	x, rest := make([]float64, len(b)), slices.Clone(b)
	if m.addSolution(x, rest); m.precise {
		return x
	}
	for c, at := range m.cells {
		if rest[at.i] -= m.values[c] * x[at.j]; at.i != at.j {
			rest[at.j] -= m.values[c] * x[at.i]
		}
	}
	m.addSolution(x, rest)
	return x
}

func (m *symmetric) addSolution(x, b []float64) {
	y := m.work
	for k, unknown := range m.order {
		y[k] = wide{hi: b[unknown]}
	}
	for k := range y {
		m.subtract(y, y[k], m.starts[k], m.starts[k+1])
	}
	for k := len(y) - 1; k >= 0; k-- {
		y[k] = y[k].over(m.d[k])
		for p := m.starts[k]; p < m.starts[k+1]; p++ {
			y[k] = y[k].less(m.l[p], y[m.rows[p]])
		}
		x[m.order[k]] += y[k].hi
	}
}
