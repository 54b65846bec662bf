package argmin

import "math"

// direction writes the next step within the free edges, and returns how far it
// may be followed: 1 for a Newton step, without limit down a flat slope.
func (q *quadraticProgram) direction() (limit float64) {
	q.free = q.free[:0]
	for k, constraint := range q.holds {
		if constraint == unheld {
			q.free = append(q.free, k)
		}
	}
	limit, count := 1, len(q.free)
	for a := range q.free {
		if q.eliminate(a) == 0 && math.Abs(q.reduced[a]) > rounding*q.size[a] {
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
// the free edges, solves forward for its slope, and returns its pivot. A pivot
// lost in rounding is 0: the model is flat that way.
func (q *quadraticProgram) eliminate(a int) (pivot float64) {
	n, bent := q.n, q.step
	clear(bent)
	slope, slopeSize, bendSize := 0.0, 0.0, 0.0
	for i, v := range q.edge(q.free[a]) {
		if v == 0 {
			continue
		}
		slope, slopeSize = slope+v*q.slope[i], slopeSize+math.Abs(v)*q.slopeSize[i]
		if diagonal := q.hessian[i*n+i]; diagonal > 0 {
			bendSize += v * v * diagonal
			for j, h := range q.hessian[i*n:][:n] {
				bent[j] += v * h
			}
		}
	}
	row := q.factor[a*n:][:a+1]
	clear(row)
	for b := 0; b <= a && bendSize > 0; b++ {
		for i, v := range q.edge(q.free[b]) {
			row[b] += v * bent[i]
		}
		for c := 0; c < b && b < a; c++ {
			row[b] -= q.factor[b*n+c] * row[c]
		}
	}
	pivot = row[a]
	for b, entry := range row[:a] {
		row[b] = 0
		if earlier := q.factor[b*n+b]; earlier > 0 {
			row[b] = entry / earlier
		}
		pivot -= row[b] * entry
		slope, slopeSize = slope-row[b]*q.reduced[b], slopeSize+math.Abs(row[b])*q.size[b]
	}
	if pivot <= rounding*bendSize {
		pivot = 0
	}
	row[a], q.reduced[a], q.size[a] = pivot, slope, slopeSize
	return pivot
}
