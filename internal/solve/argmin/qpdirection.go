package argmin

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// direction writes the next step within the free edges, and returns how far it
// may be followed: 1 for a Newton step, without limit down a flat slope.
func (q *quadraticProgram) direction() (limit float64) {
	limit, count := 1, len(q.free)
	for a := range q.free {
		if a == q.factored {
			q.eliminate(a)
			q.factored++
		}
		if q.reduce(a); q.factor[a*q.n+a] == 0 && math.Abs(q.reduced[a]) > rounding*q.size[a] {
			clear(q.reduced[:a])
			q.reduced[a] = math.Copysign(1, q.reduced[a])
			limit, count = math.Inf(1), a+1
			break
		}
	}
	clear(q.step)
	for a := count - 1; a >= 0; a-- {
		amount := q.reduced[a]
		if pivot := q.factor[a*q.n+a]; pivot > 0 {
			amount /= pivot
		} else if limit == 1 {
			amount = 0
		}
		for b := a + 1; b < count; b++ {
			amount -= q.factor[b*q.n+a] * q.reduced[b]
		}
		q.reduced[a] = amount
		addScaled(q.step, -amount, q.edge(q.free[a]))
	}
	return limit
}

// eliminate adds free edge a to an L·D·Lᵀ factorization of the Hessian within
// the free edges. A pivot lost in rounding is 0: the model is flat that way.
func (q *quadraticProgram) eliminate(a int) {
	n, bent, edge := q.n, q.step, q.edge(q.free[a])
	clear(bent)
	q.support[a] = nonzeros(q.support[a], edge)
	bendSize := 0.0
	for _, i := range q.support[a] {
		if diagonal := q.hessian[i*n+i]; diagonal > 0 {
			bendSize += edge[i] * edge[i] * diagonal
			floats.AddScaled(bent, edge[i], q.hessian[i*n:][:n])
		}
	}
	row, first := q.factor[a*n:][:a+1], 0 // before first, the row is zero
	clear(row)
	for b := 0; b <= a && bendSize > 0; b++ {
		for _, i := range q.support[b] {
			row[b] += q.edge(q.free[b])[i] * bent[i]
		}
		if first == b && row[b] == 0 {
			first++
		} else if b < a {
			row[b] -= floats.Dot(q.factor[b*n:][first:b], row[first:b])
		}
	}
	pivot := row[a]
	for b, entry := range row[:a] {
		row[b] = 0
		if earlier := q.factor[b*n+b]; earlier > 0 {
			row[b] = entry / earlier
		}
		pivot -= row[b] * entry
	}
	if row[a] = pivot; pivot <= rounding*bendSize {
		row[a] = 0
	}
}

// reduce solves forward for the slope along free edge a.
func (q *quadraticProgram) reduce(a int) {
	slope, size, edge := 0.0, 0.0, q.edge(q.free[a])
	for _, i := range q.support[a] {
		slope, size = slope+edge[i]*q.slope[i], size+math.Abs(edge[i])*q.slopeSize[i]
	}
	for b, l := range q.factor[a*q.n:][:a] {
		slope, size = slope-l*q.reduced[b], size+math.Abs(l)*q.size[b]
	}
	q.reduced[a], q.size[a] = slope, size
}
