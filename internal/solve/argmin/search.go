package argmin

import (
	"math"

	"driftscope/internal/language/expr"
)

// corner is where two lines under one max cross, at x = rise/run. It is a kink
// that moves with the inputs, so the interval cannot be cut there beforehand.
type corner struct{ rise, run Coefficient }

const maxCorners = 32

func (st *stretch) addCorners(n *expr.Node) {
	for _, arg := range n.Args {
		st.addCorners(arg)
	}
	if !isMaxOfLines(n) || !n.HasVars() || !readsInputs(n) {
		return
	}
	for i, a := range n.Args {
		for _, b := range n.Args[:i] {
			if len(st.corners) == maxCorners {
				return
			}
			offset, slope := affineInOne(expr.Sub(a, b))
			st.corners = append(st.corners, corner{NewCoefficient(expr.Scale(-1, offset)), NewCoefficient(slope)})
		}
	}
}

// slopeSearch finds where the slope of a stretch's weighted sum turns positive.
type slopeSearch struct {
	*stretch
	sum     weighted
	w, x    []float64
	v       int
	scratch *Scratch
}

func (f *slopeSearch) derive(at float64) (slope, bend float64) {
	bend = float64(2 * f.sum.square)
	slope = f.sum.linear + float64(bend*at)
	if f.curve != nil {
		first, second := f.curve.derive(f.sum.curved, at, f.scratch.Inputs)
		slope += first
		bend += second
	}
	f.x[f.v] = at
	for i := range f.rows {
		row := &f.rows[i]
		weight := f.w[row.row]
		if weight == 0 {
			continue
		}
		for k := range row.rest {
			_, gradient, hessian := row.rest[k].Derive(f.x, &f.scratch.Scratch)
			slope += float64(weight * gradient[0])
			bend += float64(weight * hessian[0])
		}
	}
	return slope, bend
}

func (f *slopeSearch) rises(at float64) bool {
	slope, _ := f.derive(at)
	return slope > 0
}

func (f *slopeSearch) minimize(r expr.Interval) float64 {
	r = f.betweenCorners(r)
	if r.Lo == r.Hi {
		return r.Lo
	}
	// On a pole the chain rule may give 0·∞, so each end is judged from just inside.
	inner := r.Inside(1e-17)
	if slope, _ := f.derive(min(inner.Hi, math.Nextafter(r.Hi, r.Lo))); slope <= 0 {
		return r.Hi
	}
	if f.rises(max(inner.Lo, math.Nextafter(r.Lo, r.Hi))) {
		return r.Lo
	}
	return f.newton(r)
}

// betweenCorners narrows r to a corner that is the minimum, or to a part that has none.
func (f *slopeSearch) betweenCorners(r expr.Interval) expr.Interval {
	for i := range f.corners {
		at := f.corners[i].rise.At(f.scratch.Inputs) / f.corners[i].run.At(f.scratch.Inputs)
		beside := float64(1e-13*math.Abs(at)) + float64(1e-30*r.Width())
		switch {
		case !(r.Lo < at-beside && at+beside < r.Hi):
		case f.rises(at - beside):
			r.Hi = at - beside
		case f.rises(at + beside):
			return expr.Point(at)
		default:
			r.Lo = at + beside
		}
	}
	return r
}

// newton takes Newton steps, kept inside a bracket that it halves when they fail.
func (f *slopeSearch) newton(r expr.Interval) float64 {
	bracket := r
	at := r.Mid()
	stride := r.Width()
	for range 200 {
		slope, bend := f.derive(at)
		if slope <= 0 {
			bracket.Lo = at
		} else {
			bracket.Hi = at
		}
		step := slope / bend
		if bend > 0 && bend < math.MaxFloat64 && math.Abs(step) <= 4e-16*math.Abs(at) {
			return at
		}
		next := at - step
		if !(bracket.Lo < next && next < bracket.Hi && math.Abs(step) <= stride/2) {
			next = bracket.Mid()
		}
		if next == bracket.Lo || next == bracket.Hi || bracket.Width() <= 1e-30*r.Width() {
			break
		}
		stride = math.Abs(next - at)
		at = next
	}
	return at
}
