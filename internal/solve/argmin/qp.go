package argmin

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// quadraticProgram minimizes gradient·d + ½ d·hessian·d over steps d that stay
// in a box and keep normals·d ≤ slack. The Hessian may be singular, or zero.
//
// It is a primal active-set method. It keeps n directions, called edges, that
// span the space: each either leaves one active constraint while keeping the
// others, or is free and keeps them all.
type quadraticProgram struct {
	n                      int
	gradient, gradientSize []float64 // a size is the sum of the terms' absolute values
	hessian, normals       []float64 // row-major
	slack                  []float64
	touched                [][]int // where each normal is not zero

	at          []float64 // the answer: the starting point plus d
	multipliers []float64 // of the normals

	edges                 []float64
	holds                 []int     // each edge's constraint: see lowerBound, upperBound and normal
	free                  []int     // the edges that hold nothing, oldest first
	implied               []int     // constraints that the held ones keep, so that only rounding runs into them
	factored              int       // how many of those are in factor, and unchanged since
	support               [][]int   // where each of those is not zero
	slope, slopeSize      []float64 // of the model at the current point
	room, step            []float64
	factor, reduced, size []float64
}

const (
	unheld = -1
	// rounding is the share of a sum's size below which the sum counts as zero.
	rounding = 1e-13
)

func (q *quadraticProgram) lowerBound(i int) int { return i }
func (q *quadraticProgram) upperBound(i int) int { return q.n + i }
func (q *quadraticProgram) normal(j int) int     { return 2*q.n + j }
func (q *quadraticProgram) edge(k int) []float64 { return q.edges[k*q.n:][:q.n] }

func (q *quadraticProgram) resize(n, m int) {
	q.n = n
	for _, v := range [...]*[]float64{&q.gradient, &q.gradientSize, &q.at, &q.slope, &q.slopeSize, &q.step, &q.reduced, &q.size} {
		*v = expr.Zeroed(*v, n)
	}
	q.hessian, q.edges, q.factor = expr.Zeroed(q.hessian, n*n), expr.Zeroed(q.edges, n*n), expr.Zeroed(q.factor, n*n)
	q.normals, q.slack, q.room = expr.Zeroed(q.normals, m*n), expr.Zeroed(q.slack, m), expr.Zeroed(q.room, m)
	q.multipliers, q.holds = expr.Zeroed(q.multipliers, m), slices.Grow(q.holds[:0], n)[:n]
	for len(q.support) < n {
		q.support = append(q.support, nil)
	}
}

// solve starts from a feasible point, and reports whether it reached the minimum.
func (q *quadraticProgram) solve(from []float64, box []expr.Interval, decisions int) bool {
	q.start(from, box, decisions)
	stationary := false
	for iteration := range 30*q.n + 50 {
		if stationary {
			k := q.worstEdge(iteration > 6*q.n+10, iteration)
			if k == unheld {
				return true
			}
			q.holds[k], q.free, q.implied = unheld, append(q.free, k), q.implied[:0]
		}
		limit := q.direction()
		length, blocker := q.longestStep(limit, box)
		if math.IsInf(length, 1) {
			return false
		}
		q.move(length, box)
		if stationary = blocker == unheld; !stationary {
			q.activate(blocker, box)
		}
	}
	return false
}

func (q *quadraticProgram) start(from []float64, box []expr.Interval, decisions int) {
	copy(q.at, from)
	copy(q.room, q.slack)
	copy(q.slope, q.gradient)
	copy(q.slopeSize, q.gradientSize)
	clear(q.edges)
	q.free, q.implied, q.factored = q.free[:0], q.implied[:0], 0
	for i, at := range from {
		q.edge(i)[i], q.holds[i] = 1, unheld
		if i < decisions && at == box[i].Lo {
			q.edge(i)[i], q.holds[i] = -1, q.lowerBound(i)
		} else if i < decisions && at == box[i].Hi {
			q.holds[i] = q.upperBound(i)
		} else {
			q.free = append(q.free, i)
		}
	}
	for j, slack := range q.slack {
		if j == len(q.touched) {
			q.touched = append(q.touched, nil)
		}
		q.touched[j] = nonzeros(q.touched[j], q.normals[j*q.n:][:q.n])
		if slack <= 1e-14*dotSize(q.normals[j*q.n:][:q.n], from) {
			q.activate(q.normal(j), box)
		}
	}
}

func dotSize(a, b []float64) (size float64) {
	for i, v := range a {
		size += math.Abs(v * b[i])
	}
	return size
}

// addScaled adds c·b to a, and lets what cancels be exactly zero.
func addScaled(a []float64, c float64, b []float64) {
	for i, v := range b {
		if a[i] += c * v; math.Abs(a[i]) <= rounding*math.Abs(c*v) {
			a[i] = 0
		}
	}
}

// rate returns how fast a direction runs into a constraint.
func (q *quadraticProgram) rate(constraint int, direction []float64) float64 {
	switch {
	case constraint < q.n:
		return -direction[constraint]
	case constraint < 2*q.n:
		return direction[constraint-q.n]
	}
	j := constraint - 2*q.n
	sum, size := 0.0, 0.0
	for _, i := range q.touched[j] {
		term := q.normals[j*q.n+i] * direction[i]
		sum, size = sum+term, size+math.Abs(term)
	}
	if math.Abs(sum) <= rounding*size {
		return 0
	}
	return sum
}

func nonzeros(into []int, values []float64) []int {
	into = into[:0]
	for i, v := range values {
		if v != 0 {
			into = append(into, i)
		}
	}
	return into
}

// activate gives a constraint the free edge that crosses it most steeply, and
// bends the other edges to keep it.
func (q *quadraticProgram) activate(constraint int, box []expr.Interval) {
	rates, pivot := q.reduced, unheld
	for k := range q.n {
		rates[k] = q.rate(constraint, q.edge(k))
		if q.holds[k] == unheld && rates[k] != 0 && (pivot == unheld || math.Abs(rates[k]) > math.Abs(rates[pivot])) {
			pivot = k
		}
	}
	if pivot == unheld {
		q.implied = append(q.implied, constraint)
		return
	}
	q.factored = min(q.factored, slices.IndexFunc(q.free, func(k int) bool { return rates[k] != 0 }))
	q.free = slices.DeleteFunc(q.free, func(k int) bool { return k == pivot })
	edge := q.edge(pivot)
	for i := range edge {
		edge[i] /= rates[pivot]
	}
	for k, rate := range rates {
		if k != pivot && rate != 0 {
			addScaled(q.edge(k), -rate, edge)
		}
	}
	switch q.holds[pivot] = constraint; {
	case constraint < q.n:
		q.at[constraint] = box[constraint].Lo
	case constraint < 2*q.n:
		q.at[constraint-q.n] = box[constraint-q.n].Hi
	}
}

// worstEdge returns an edge along which leaving its constraint pays, and records
// the multipliers. With rotate it varies its pick, which breaks cycles.
func (q *quadraticProgram) worstEdge(rotate bool, turn int) int {
	clear(q.multipliers)
	worst, most := unheld, 0.0
	for k, constraint := range q.holds {
		if constraint == unheld {
			continue
		}
		gain, size := 0.0, 0.0
		for i, v := range q.edge(k) {
			gain, size = gain+v*q.slope[i], size+math.Abs(v)*q.slopeSize[i]
		}
		if constraint >= q.normal(0) {
			q.multipliers[constraint-q.normal(0)] = max(-gain, 0)
		}
		if gain <= rounding*size {
			continue
		}
		if rotate {
			gain = float64(1 + (k+turn*turn/7)%q.n)
		}
		if gain > most {
			worst, most = k, gain
		}
	}
	return worst
}

func (q *quadraticProgram) longestStep(limit float64, box []expr.Interval) (length float64, blocker int) {
	length, blocker = limit, unheld
	meet := func(constraint int, room, rate float64) {
		if rate > 0 && max(room, 0) < length*rate && !slices.Contains(q.implied, constraint) {
			length, blocker = max(room, 0)/rate, constraint
		}
	}
	for i, rate := range q.step {
		meet(q.lowerBound(i), q.at[i]-box[i].Lo, -rate)
		meet(q.upperBound(i), box[i].Hi-q.at[i], rate)
	}
	for j, room := range q.room {
		meet(q.normal(j), room, q.rate(q.normal(j), q.step))
	}
	return length, blocker
}

func (q *quadraticProgram) move(length float64, box []expr.Interval) {
	for i, rate := range q.step {
		if rate == 0 || length == 0 {
			continue
		}
		d := length * rate
		q.at[i] = clamp(q.at[i]+d, box[i].Lo, box[i].Hi)
		for j, h := range q.hessian[i*q.n:][:q.n] {
			q.slope[j] += h * d
			q.slopeSize[j] += math.Abs(h * d)
		}
		for j := range q.room {
			q.room[j] -= q.normals[j*q.n+i] * d
		}
	}
}

// gap bounds how far the convex function that was modelled at z lies above its
// minimum: the Lagrangian's tangent plane there is below it everywhere.
func (q *quadraticProgram) gap(z []float64, box []expr.Interval, decisions int) (gap float64) {
	for i, slope := range q.gradient {
		size := q.gradientSize[i] + math.Abs(q.hessian[i*q.n+i]*z[i])/100
		for j, price := range q.multipliers {
			slope, size = slope+price*q.normals[j*q.n+i], size+math.Abs(price*q.normals[j*q.n+i])
		}
		room := z[i] - box[i].Lo
		if slope < 0 {
			room = box[i].Hi - z[i]
		}
		if i >= decisions {
			room = min(room, 1+math.Abs(z[i]))
		}
		gap += max(math.Abs(slope)-rounding*size, 0) * room
	}
	for j, price := range q.multipliers {
		gap += price * q.slack[j]
	}
	return gap
}
