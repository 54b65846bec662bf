package argmin

import "driftscope/internal/language/expr"

// stretch is part of a scalar's interval. On it each row is
//
//	linear·x + square·x² + curved·curve(x) + rest(x),
//
// up to a constant, with one curve for all the rows.
type stretch struct {
	expr.Interval
	rows     []stretchRow
	curve    *curve
	corners  []corner
	searched bool // no closed form applies
}

type stretchRow struct {
	row                    int
	linear, square, curved Coefficient
	rest                   []expr.Tape
}

// weighted is the sum of a stretch's rows at some weights, without their rest.
type weighted struct{ linear, square, curved float64 }

func newStretch(r expr.Interval, shares []share, box expr.Box) stretch {
	st := stretch{Interval: r, rows: make([]stretchRow, len(shares))}
	hasSquare := false
	for i, sh := range shares {
		row := st.match(sh, box)
		st.rows[i] = row
		st.searched = st.searched || row.rest != nil
		hasSquare = hasSquare || !row.square.isZero()
	}
	st.searched = st.searched || hasSquare && st.curve != nil
	return st
}

// match sorts a row's terms by their form. The first curve met becomes the stretch's.
func (st *stretch) match(sh share, box expr.Box) stretchRow {
	zero := expr.Number(0)
	linear, square, curved := zero, zero, zero
	var rest []expr.Term
	_, terms := sh.sum.Terms()
	for _, t := range terms {
		if !t.Node.HasVars() {
			continue
		}
		factor, core := peel(t)
		switch {
		case core.Op == expr.Var:
			linear = expr.Add(linear, factor)
		case core.Degree() == 2:
			left, right := core.Factors()
			a0, a1 := affineInOne(left)
			b0, b1 := affineInOne(right)
			linear = expr.Add(linear, times(factor, expr.Add(times(a0, b1), times(a1, b0))))
			square = expr.Add(square, times(times(factor, a1), b1))
		case st.adopt(core, box):
			curved = expr.Add(curved, factor)
		default:
			rest = append(rest, t)
			st.addCorners(core)
		}
	}
	row := stretchRow{row: sh.row, linear: NewCoefficient(linear), square: NewCoefficient(square), curved: NewCoefficient(curved)}
	if rest != nil {
		row.rest = expr.Combine(0, rest...).Flatten().Curves
	}
	return row
}

// adopt reports whether n is the stretch's curve, which it becomes if there is none.
func (st *stretch) adopt(n *expr.Node, box expr.Box) bool {
	c, ok := curveOf(n, box)
	if ok && st.curve == nil {
		st.curve = c
	}
	return ok && st.curve.sameAs(c)
}

// minimize returns the largest minimizer in r. It may use x[v] as working space.
func (st *stretch) minimize(w []float64, r expr.Interval, v int, x []float64, s *Scratch) float64 {
	var sum weighted
	for i := range st.rows {
		row := &st.rows[i]
		weight := w[row.row]
		sum.linear += float64(weight * row.linear.At(s.Inputs))
		sum.square += float64(weight * row.square.At(s.Inputs))
		sum.curved += float64(weight * row.curved.At(s.Inputs))
	}
	switch {
	case st.searched:
		search := slopeSearch{stretch: st, sum: sum, w: w, v: v, x: x, scratch: s}
		return search.minimize(r)
	case sum.square > 0:
		return Quadratic(sum.linear, sum.square, r.Lo, r.Hi)
	case st.curve != nil:
		return st.curve.minimize(sum.linear, sum.curved, r.Lo, r.Hi, s.Inputs)
	}
	return Linear(sum.linear, r.Lo, r.Hi, r.Hi)
}
