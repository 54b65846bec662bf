package always

import (
	"slices"

	"driftscope/internal/language/expr"
)

// matcher gives each row a column of its own at the least total cost, by shortest
// augmenting paths (Jonker and Volgenant, "A Shortest Augmenting Path Algorithm
// for Dense and Sparse Linear Assignment Problems").
type matcher struct {
	costs            []float64 // row by row
	prices, distance []float64 // of the columns
	owner, via       []int32   // each column's row, and the row that it was reached from
	order            []int32   // the columns: those not yet reached come first
	taken            []int32   // each row's column
}

// match fills w.chosen with the best matching. Unless it must be perfect, a pair
// that gains nothing stands for leaving its row out.
func (w *Worker) match(gains []float64) bool {
	g := w.counts.grid
	m := &w.matcher
	rows, columns := len(g.sides[0]), len(g.sides[1])
	m.reset(rows, columns)
	ceiling := 0.0
	if g.isPerfect {
		ceiling = blocked
	}
	costs := m.costs[:len(g.cells)]
	for cell, i := range g.cells {
		costs[cell] = ceiling
		if i != none {
			costs[cell] = min(gains[i], ceiling)
		}
	}
	for row := range int32(rows) {
		if !m.add(row) {
			return false
		}
	}
	for row, column := range m.taken {
		cell := row*columns + int(column)
		if costs[cell] < ceiling {
			w.chosen = append(w.chosen, g.cells[cell])
		}
	}
	return true
}

func (m *matcher) reset(rows, columns int) {
	if m.costs == nil {
		m.costs = make([]float64, rows*columns)
		m.distance = make([]float64, columns)
		m.owner = make([]int32, columns)
		m.via = make([]int32, columns)
		m.order = make([]int32, columns)
		m.taken = make([]int32, rows)
	}
	m.prices = expr.Zeroed(m.prices, columns)
	for j := range m.owner {
		m.owner[j] = none
	}
}

// add matches one more row, moving others along the cheapest path to a free column.
func (m *matcher) add(start int32) bool {
	prices := m.prices
	distance := m.distance[:len(prices)]
	nearest, least := m.setOut(start)
	waiting := m.order[:len(prices)]
	for least < blocked && m.owner[waiting[nearest]] != none {
		column := waiting[nearest]
		last := len(waiting) - 1
		waiting[nearest], waiting[last] = waiting[last], column
		waiting = waiting[:last]
		nearest, least = m.reachFrom(column, waiting)
	}
	if !(least < blocked) {
		return false
	}
	for _, column := range m.order[len(waiting):] {
		prices[column] += distance[column] - least
	}
	for column := waiting[nearest]; ; {
		row := m.via[column]
		m.owner[column] = row
		column, m.taken[row] = m.taken[row], column
		if row == start {
			return true
		}
	}
}

// setOut measures every column from a row, and returns the nearest.
func (m *matcher) setOut(row int32) (nearest int, least float64) {
	n := len(m.prices)
	costs, distance := m.costs[int(row)*n:][:n], m.distance[:n]
	via, order := m.via[:n], m.order[:n]
	least = blocked
	for j, price := range m.prices {
		d := costs[j] - price
		distance[j] = d
		via[j] = row
		order[j] = int32(j)
		if d < least {
			nearest, least = j, d
		}
	}
	if m.owner[nearest] != none {
		nearest = m.preferFree(order, nearest, least)
	}
	return nearest, least
}

// reachFrom goes on through the owner of a column, and returns the place of the
// nearest waiting column.
func (m *matcher) reachFrom(column int32, waiting []int32) (nearest int, least float64) {
	n := len(m.prices)
	row := m.owner[column]
	costs, prices := m.costs[int(row)*n:][:n], m.prices
	distance, via := m.distance[:n], m.via[:n]
	base := distance[column] - (costs[column] - prices[column])
	least = blocked
	for at, j := range waiting {
		d := distance[j]
		through := base + (costs[j] - prices[j])
		if through < d {
			d = through
			distance[j] = through
			via[j] = row
		}
		if d < least {
			nearest, least = at, d
		}
	}
	if m.owner[waiting[nearest]] != none {
		nearest = m.preferFree(waiting, nearest, least)
	}
	return nearest, least
}

// preferFree looks for a free column that is just as near, which ends the path.
func (m *matcher) preferFree(waiting []int32, nearest int, least float64) int {
	at := slices.IndexFunc(waiting[nearest:], func(j int32) bool { return m.distance[j] == least && m.owner[j] == none })
	return nearest + max(at, 0)
}
