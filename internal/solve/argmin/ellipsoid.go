package argmin

import (
	"math"

	"driftscope/internal/language/expr"
)

// ellipsoid improves s.point by the ellipsoid method, which is slow but asks only
// for subgradients and bounds its own error. The ellipsoid, centre + shape·ball,
// always holds a minimizer, and each subgradient cuts away half of it.
func (c *coupled) ellipsoid(w []float64, s *Scratch) {
	n, size := len(c.vars), float64(len(c.vars))
	centre := s.last[:n]
	s.shape, s.axis = expr.Zeroed(s.shape, n*n), expr.Zeroed(s.axis, n)
	for i := range n {
		centre[i], s.shape[i*n+i] = c.box[i].Mid(), math.Sqrt(size)*c.box[i].Width()/2
	}
	grow, squeeze := size/math.Sqrt(size*size-1), 1-math.Sqrt((size-1)/(size+1))
	best, floor, firstReach := c.settle(w, s.point, s), math.Inf(-1), 0.0
	for range 100*n*n + 200 {
		value, inside := c.subgradient(w, centre, s)
		reach := 0.0
		for j := range n {
			s.axis[j] = 0
			for i, slope := range s.slope {
				s.axis[j] += slope * s.shape[i*n+j]
			}
			reach = math.Hypot(reach, s.axis[j])
		}
		if inside {
			if !(value >= best) {
				best = value
				copy(s.point, centre)
			}
			if floor = max(floor, value-reach); firstReach == 0 {
				firstReach = reach
			}
		}
		if !(reach > 0) || best-floor <= 1e-13*math.Abs(best)+1e-20*firstReach {
			return
		}
		for i := range n {
			row, along := s.shape[i*n:][:n], 0.0
			for j, a := range s.axis {
				along += row[j] * a / reach
			}
			centre[i] -= along / (size + 1)
			for j, a := range s.axis {
				row[j] = grow * (row[j] - squeeze*along*a/reach)
			}
		}
	}
}

// subgradient writes into s.slope a direction in which no minimizer lies from z.
func (c *coupled) subgradient(w, z []float64, s *Scratch) (value float64, inside bool) {
	s.slope = expr.Zeroed(s.slope, len(z))
	for i, at := range z {
		if at <= c.box[i].Lo || at >= c.box[i].Hi {
			s.slope[i] = math.Copysign(1, at-c.box[i].Mid())
			return 0, false
		}
	}
	for i := range c.rows {
		if weight := w[c.rows[i].row]; weight != 0 {
			value += weight * c.rows[i].whole.Value(z, &s.Scratch)
			accumulate(&c.rows[i].whole, z, weight, s.slope, nil, 0, nil, s)
		}
	}
	return value, true
}
