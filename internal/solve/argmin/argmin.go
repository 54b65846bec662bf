// Package argmin finds the true minimum of a weighted sum of convex functions
// on a box, for weights that change every slot.
package argmin

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/partition"
)

// Problem is min Σ w[r]·Rows[r](x) over Box, prepared once for any weights w.
// A row's weight may be negative only if the row is affine.
type Problem struct {
	Box     []expr.Interval
	Rows    []expr.Func
	scalars []scalar
	coupled []*coupled
}

// Scratch is the working memory of minimizers. Each goroutine needs its own.
type Scratch struct {
	expr.Scratch
	qp                       quadraticProgram
	point, trial, last, pull []float64
	shape, slope, axis       []float64 // of the ellipsoid
}

// New splits the rows, which must hold no random input, into independent pieces.
func New(rows []*expr.Node, box []expr.Interval) *Problem {
	p := &Problem{Box: slices.Clone(box)}
	type item struct {
		expr.Term
		row  int
		vars []int
	}
	var items []item
	for v := range box {
		items = append(items, item{row: -1, vars: []int{v}})
	}
	for row, n := range rows {
		p.Rows = append(p.Rows, n.Flatten())
		_, terms := n.Terms()
		for _, t := range terms {
			items = append(items, item{t, row, t.Node.Vars()})
		}
	}
	for _, group := range partition.Linked(len(items), func(i int) []int { return items[i].vars }) {
		var vars []int
		var shares []share
		for _, i := range group {
			switch it := items[i]; {
			case it.row < 0:
				vars = append(vars, it.vars[0])
			case len(shares) > 0 && shares[len(shares)-1].row == it.row:
				shares[len(shares)-1].terms = append(shares[len(shares)-1].terms, it.Term)
			default:
				shares = append(shares, share{it.row, []expr.Term{it.Term}})
			}
		}
		if len(vars) == 1 {
			p.scalars = append(p.scalars, newScalar(vars[0], box[vars[0]], shares))
		} else {
			p.coupled = append(p.coupled, newCoupled(vars, box, shares))
		}
	}
	return p
}

// share is what one piece adds to one row.
type share struct {
	row   int
	terms []expr.Term
}

// Minimize writes a minimizer into x. Coupled variables start their search from
// what x holds, so the result depends on w and x alone.
func (p *Problem) Minimize(w, x []float64, s *Scratch) {
	for i := range p.scalars {
		p.scalars[i].minimize(w, x, s)
	}
	for _, c := range p.coupled {
		c.minimize(w, x, s)
	}
}

// Pin moves a variable that Box fixes, which makes it a parameter of the others.
func (p *Problem) Pin(v int, value float64) {
	for _, c := range p.coupled {
		if i, found := slices.BinarySearch(c.vars, v); found {
			c.box[i] = expr.Point(value)
		}
	}
}

// Cost estimates one Minimize in nanoseconds, to size pieces of work by.
func (p *Problem) Cost() float64 {
	cost := 10.0
	for _, row := range p.Rows {
		cost += 3 * float64(len(row.Linear))
		for _, curve := range row.Curves {
			cost += 10 + 5*float64(len(curve.Vars))
		}
	}
	for _, sc := range p.scalars {
		if cost += 10; slices.ContainsFunc(sc.stretches, func(st stretch) bool { return st.searched }) {
			cost += 600
		}
	}
	for _, c := range p.coupled {
		n := float64(len(c.box))
		if cost += 100*n + n*n*n; !c.quadratic {
			cost += 500*n + 3*n*n*n
		}
	}
	return cost
}
