package argmin

import (
	"cmp"
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// scalar is one variable by itself. Its interval is cut at the kinks that are
// known beforehand, so a minimum on a kink is hit exactly.
type scalar struct {
	v         int
	stretches []stretch // from left to right
}

type stretch struct {
	expr.Interval
	rows     []stretchRow
	shift    *float64 // shared by the rows' log terms
	searched bool     // no closed form applies
}

type stretchRow struct {
	Shape
	row  int
	rest []expr.Tape
}

// maxStretches bounds the cutting. Kinks left over are found by the search.
const maxStretches = 64

func newScalar(v int, r expr.Interval, shares []share) scalar {
	sc := scalar{v: v}
	sums := make([]*expr.Node, len(shares))
	for i, sh := range shares {
		sums[i] = expr.Combine(0, sh.terms...)
	}
	budget := maxStretches
	var cut func(r expr.Interval, sums []*expr.Node)
	cut = func(r expr.Interval, sums []*expr.Node) {
		sums = slices.Clone(sums)
		kink, found := 0.0, false
		for i := range sums {
			sums[i] = sums[i].Rewrite(func(n *expr.Node) *expr.Node {
				if n.Op != expr.Max || slices.ContainsFunc(n.Args, func(a *expr.Node) bool { return a.Degree() > 1 }) {
					return n
				}
				winner, until := leader(n.Args, r)
				if until >= r.Hi {
					return winner
				}
				kink, found = until, true
				return n
			})
		}
		if budget--; found && budget > 0 {
			cut(expr.Interval{Lo: r.Lo, Hi: kink}, sums)
			cut(expr.Interval{Lo: kink, Hi: r.Hi}, sums)
			return
		}
		sc.stretches = append(sc.stretches, newStretch(r, shares, sums))
	}
	cut(r, sums)
	return sc
}

// leader returns the line that is highest just right of r.Lo, and where it is overtaken.
func leader(lines []*expr.Node, r expr.Interval) (winner *expr.Node, until float64) {
	winner = slices.MinFunc(lines, func(a, b *expr.Node) int {
		offsetA, slopeA := line(a)
		offsetB, slopeB := line(b)
		return cmp.Or(cmp.Compare(slopeA, slopeB), cmp.Compare(offsetB, offsetA))
	})
	// Walk the upper envelope from the far left, by rising slope.
	for {
		offset, slope := line(winner)
		var next *expr.Node
		until = math.Inf(1)
		for _, other := range lines {
			if b, a := line(other); a > slope && (offset-b)/(a-slope) < until {
				next, until = other, (offset-b)/(a-slope)
			}
		}
		if until > r.Lo {
			return winner, until
		}
		winner = next
	}
}

func newStretch(r expr.Interval, shares []share, sums []*expr.Node) stretch {
	st := stretch{Interval: r}
	hasSquare := false
	for i, sum := range sums {
		shape, rest := ShapeOf(sum, st.shift)
		row := stretchRow{Shape: shape, row: shares[i].row}
		if shape.Worth != 0 {
			st.shift = &shape.Shift
		}
		if rest != nil {
			row.rest, st.searched = expr.Combine(0, rest...).Flatten().Curves, true
		}
		st.rows, hasSquare = append(st.rows, row), hasSquare || shape.Square != 0
	}
	st.searched = st.searched || hasSquare && st.shift != nil
	return st
}

// minimize returns the largest minimizer: it moves right while nothing is lost.
func (sc *scalar) minimize(w, x []float64, s *Scratch) {
	for i := range sc.stretches {
		st := &sc.stretches[i]
		var sum Shape
		for j := range st.rows {
			row := &st.rows[j]
			weight := w[row.row]
			sum.Linear += weight * row.Linear
			sum.Square += weight * row.Square
			sum.Worth += weight * row.Worth
		}
		if st.shift != nil {
			sum.Shift = *st.shift
		}
		switch {
		case st.searched:
			x[sc.v] = st.search(sum, sc.v, w, x, s)
		case sum.Square > 0:
			x[sc.v] = Quadratic(sum.Linear, sum.Square, st.Lo, st.Hi)
		case sum.Worth > 0:
			x[sc.v] = Log(sum.Linear, sum.Worth, sum.Shift, st.Lo, st.Hi)
		default:
			x[sc.v] = Linear(sum.Linear, st.Lo, st.Hi, st.Hi)
		}
		if x[sc.v] < st.Hi {
			return
		}
	}
}

// search finds where the slope turns positive, by Newton steps kept inside a
// bracket. It uses x[v] as working space.
func (st *stretch) search(sum Shape, v int, w, x []float64, s *Scratch) float64 {
	derive := func(at float64) (slope, bend float64) {
		slope, bend = sum.Linear+2*sum.Square*at, 2*sum.Square
		if sum.Worth != 0 {
			slope, bend = slope-sum.Worth/(at+sum.Shift), bend+sum.Worth/((at+sum.Shift)*(at+sum.Shift))
		}
		x[v] = at
		for j := range st.rows {
			row := &st.rows[j]
			for k := 0; k < len(row.rest) && w[row.row] != 0; k++ {
				_, gradient, hessian := row.rest[k].Derive(x, &s.Scratch)
				slope, bend = slope+w[row.row]*gradient[0], bend+w[row.row]*hessian[0]
			}
		}
		return slope, bend
	}
	lo, hi := st.Lo, st.Hi
	// On a pole the chain rule may give 0·∞, so each end is judged from just inside.
	inner := st.Inside(1e-17)
	if slope, _ := derive(min(inner.Hi, math.Nextafter(hi, lo))); slope <= 0 {
		return hi
	}
	if slope, _ := derive(max(inner.Lo, math.Nextafter(lo, hi))); slope > 0 {
		return lo
	}
	at, stride := st.Mid(), st.Width()
	for range 200 {
		slope, bend := derive(at)
		if slope <= 0 {
			lo = at
		} else {
			hi = at
		}
		step := slope / bend
		if bend > 0 && bend < math.MaxFloat64 && math.Abs(step) <= 4e-16*math.Abs(at) {
			return at
		}
		next := at - step
		if !(lo < next && next < hi && math.Abs(step) <= stride/2) {
			next = lo + (hi-lo)/2
		}
		if next == lo || next == hi || hi-lo <= 1e-30*st.Width() {
			break
		}
		at, stride = next, math.Abs(next-at)
	}
	return at
}
