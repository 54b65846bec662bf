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
	l, d, work  []float64
}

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
	m.rows, m.l = make([]int32, m.starts[n]), make([]float64, m.starts[n])
	m.d, m.work, m.values = make([]float64, n), make([]float64, n), make([]float64, len(m.cells))
	return true
}

func (m *symmetric) top(c int32) int32 { return min(m.rank[m.cells[c].i], m.rank[m.cells[c].j]) }

// factor computes L and D. A pivot lost to cancellation, as that of a redundant
// row is, is raised to the level of the rounding error.
func (m *symmetric) factor() {
	n, y := len(m.order), m.work
	clear(y)
	seen, pattern, ends := make([]int32, n), make([]int32, n), slices.Clone(m.starts[:n])
	for k := range int32(n) {
		first := n
		seen[k] = k
		for _, c := range m.above[k] {
			i, length := m.top(c), 0
			for y[i] += m.values[c]; seen[i] != k; i = m.parent[i] {
				pattern[length], seen[i] = i, k
				length++
			}
			first -= length
			copy(pattern[first:], pattern[:length])
		}
		pivot, size := y[k], math.Abs(y[k])
		y[k] = 0
		for _, i := range pattern[first:] {
			yi, column := y[i], m.l[m.starts[i]:ends[i]]
			y[i] = 0
			for p, row := range m.rows[m.starts[i]:ends[i]] {
				y[row] -= column[p] * yi
			}
			l := yi / m.d[i]
			pivot, size = pivot-l*yi, size+math.Abs(l*yi)
			m.rows[ends[i]], m.l[ends[i]] = k, l
			ends[i]++
		}
		sign := m.signs[m.order[k]]
		if m.d[k] = sign * max(sign*pivot, 1e-15*size); size == 0 {
			m.d[k] = sign * math.MaxFloat64
		}
	}
}

// solve returns x with M·x = b, after one round of iterative refinement.
func (m *symmetric) solve(b []float64) []float64 {
	x, rest := make([]float64, len(b)), slices.Clone(b)
	m.addSolution(x, rest)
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
		y[k] = b[unknown]
	}
	for k := range y {
		for p := m.starts[k]; p < m.starts[k+1]; p++ {
			y[m.rows[p]] -= m.l[p] * y[k]
		}
	}
	for k := len(y) - 1; k >= 0; k-- {
		y[k] /= m.d[k]
		for p := m.starts[k]; p < m.starts[k+1]; p++ {
			y[k] -= m.l[p] * y[m.rows[p]]
		}
		x[m.order[k]] += y[k]
	}
}
