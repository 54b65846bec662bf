package argmin

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// model writes the quadratic model at s.point, and reports whether it is finite.
func (c *coupled) model(w []float64, s *Scratch, first bool) bool {
	z, qp, n := s.point, &s.qp, len(s.point)
	clear(qp.gradient)
	clear(qp.gradientSize)
	clear(qp.hessian)
	clear(qp.normals)
	for i := range c.rows {
		if weight := w[c.rows[i].row]; weight != 0 && c.rows[i].bend != nil {
			c.rows[i].addKept(z, weight, qp)
		} else if weight != 0 {
			accumulate(&c.rows[i].lifted, z, weight, qp.gradient, qp.gradientSize, weight, qp.hessian, s)
		}
	}
	s.pull = append(s.pull[:0], qp.gradient...)
	for j := len(c.cuts) - 1; j >= 0; j-- {
		k, normal := &c.cuts[j], qp.normals[j*n:][:n]
		qp.slack[j] = max(z[k.above]-k.arg.Value(z, &s.Scratch), 0)
		if first && qp.slack[j] == 0 { // until a model is solved, the winner bears the whole price
			qp.multipliers[j] = max(s.pull[k.above], 0)
		}
		accumulate(&k.arg, z, 1, normal, nil, qp.multipliers[j], qp.hessian, s)
		normal[k.above] = -1
		for i := 0; i < n && c.curved; i++ {
			s.pull[i] += qp.multipliers[j] * normal[i]
		}
	}
	return c.quadratic || allFinite(qp.gradient) && allFinite(qp.normals)
}

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v-v != 0 })
}

// accumulate adds weight·∇f to gradient, its terms' sizes to size, and
// bendWeight·∇²f to hessian. Either of size and hessian may be nil.
func accumulate(f *expr.Func, z []float64, weight float64, gradient, size []float64, bendWeight float64, hessian []float64, s *Scratch) {
	add := func(v int, slope float64) {
		if gradient[v] += weight * slope; size != nil {
			size[v] += math.Abs(weight * slope)
		}
	}
	for _, e := range f.Linear {
		add(e.Index, e.Coef)
	}
	for i := range f.Curves {
		vars := f.Curves[i].Vars
		_, slopes, bends := f.Curves[i].Derive(z, &s.Scratch)
		for a, v := range vars {
			add(v, slopes[a])
			for b := 0; b < len(vars) && hessian != nil; b++ {
				// x^1.5 bends without limit at 0; the line search copes without that entry.
				if bend := bendWeight * bends[a*len(vars)+b]; bend-bend == 0 {
					hessian[v*len(z)+vars[b]] += bend
				}
			}
		}
	}
}

// maxKept bounds the numbers of the Hessians that a group keeps.
const maxKept = 8_000_000

// addKept is accumulate for a quadratic row, whose Hessian never changes.
func (row *coupledRow) addKept(z []float64, weight float64, qp *quadraticProgram) {
	for i, slope := range row.slope {
		size, into := math.Abs(slope), qp.hessian[i*len(z):][:len(z)]
		for j, bend := range row.bend[i*len(z):][:len(z)] {
			slope, size, into[j] = slope+bend*z[j], size+math.Abs(bend*z[j]), into[j]+weight*bend
		}
		qp.gradient[i] += weight * slope
		qp.gradientSize[i] += math.Abs(weight) * size
	}
}
