package interior

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// ErrTooLarge says that a program's linear systems would take too long.
var ErrTooLarge = errors.New("its constraints are too many and too entangled to factor")

const (
	maxFlops    = 1e9
	maxCells    = 20_000_000
	denseDegree = 400
)

// system is a program's derivatives, laid out as Newton's matrix
//
//	H + Θ   Jᵀ
//	J      −Δ
//
// whose unknowns are the n variables, then the multiplier of each constraint.
type system struct {
	*Program
	symmetric
	n         int
	curved    bool
	gradients [][]expr.Entry // of each row
	levels    []float64      // each row's value
	jacobian  []int          // where each constraint's cells begin
	hessian   []int          // where each curve's cells begin
	hessians  int            // where the first of those is
	place     []int          // of a variable in the gradient being filled
	scratch   expr.Scratch
}

func newSystem(p *Program) (*system, error) {
	n := len(p.Box)
	s := &system{Program: p, n: n, place: make([]int, n), levels: make([]float64, len(p.Rows)), jacobian: make([]int, len(p.Rows))}
	s.signs = append(slices.Repeat([]float64{1}, n), slices.Repeat([]float64{-1}, len(p.Rows)-1)...)
	for i := range int32(len(s.signs)) {
		s.cells = append(s.cells, cell{i, i})
	}
	for k, row := range p.Rows {
		var gradient []expr.Entry
		s.jacobian[k] = len(s.cells)
		for _, v := range row.vars() {
			if gradient = append(gradient, expr.Entry{Index: v}); k > 0 {
				s.cells = append(s.cells, cell{int32(v), int32(s.unknown(k))})
			}
		}
		s.gradients = append(s.gradients, gradient)
	}
	if !s.addHessianCells() || !s.plan(s.eliminationOrder(), maxFlops) {
		return nil, ErrTooLarge
	}
	return s, nil
}

// unknown returns the place of row k's multiplier.
func (s *system) unknown(k int) int { return s.n + k - 1 }

func (s *system) addHessianCells() bool {
	s.hessians = len(s.cells)
	var previous []int
	for _, row := range s.Rows {
		for _, curve := range row.Curves {
			if s.curved = true; slices.Equal(curve.Vars, previous) { // as in a dense sum of squares
				s.hessian = append(s.hessian, s.hessian[len(s.hessian)-1])
				continue
			}
			s.hessian, previous = append(s.hessian, len(s.cells)), curve.Vars
			for a, v := range curve.Vars {
				for _, w := range curve.Vars[a:] {
					s.cells = append(s.cells, cell{int32(v), int32(w)})
				}
			}
			if len(s.cells) > maxCells {
				return false
			}
		}
	}
	return true
}

// eliminationOrder takes variables before rows, which is stable, and the sparser
// first. A variable in very many rows waits, for it would fill them all; so must
// its equalities, which have no pivot of their own.
func (s *system) eliminationOrder() []int32 {
	degree, turn, order := make([]int, len(s.signs)), make([]int, len(s.signs)), make([]int32, len(s.signs))
	for _, at := range s.cells[:s.hessians] {
		degree[at.i]++
		degree[at.j]++
	}
	for i := range order {
		if order[i] = int32(i); i >= s.n {
			turn[i] = 1
		} else if degree[i] > denseDegree {
			turn[i] = 2
		}
	}
	for k, row := range s.Rows {
		if row.Equality && slices.ContainsFunc(s.gradients[k], func(e expr.Entry) bool { return turn[e.Index] == 2 }) {
			turn[s.unknown(k)] = 3
		}
	}
	for _, at := range s.cells[s.hessians:] {
		degree[at.i]++
		degree[at.j]++
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Or(turn[a]-turn[b], degree[a]-degree[b]) })
	return order
}

// derive fills levels, gradients, J and H at x, where row k weighs weights[k].
// It reports whether they are finite.
func (s *system) derive(x, weights []float64) bool {
	clear(s.values[s.hessians:])
	curve, total := 0, 0.0
	for k := range s.Rows {
		row, gradient := &s.Rows[k], s.gradients[k]
		for i, e := range gradient {
			s.place[e.Index], gradient[i].Coef = i, 0
		}
		level := row.Const
		for _, e := range row.Linear {
			level += e.Coef * x[e.Index]
			gradient[s.place[e.Index]].Coef += e.Coef
		}
		for c := range row.Curves {
			vars, at := row.Curves[c].Vars, s.hessian[curve]
			value, slopes, bends := row.Curves[c].Derive(x, &s.scratch)
			for a, v := range vars {
				gradient[s.place[v]].Coef += slopes[a]
				for _, bend := range bends[a*len(vars)+a : (a+1)*len(vars)] {
					if bend-bend == 0 { // a norm has no curvature at its tip
						s.values[at] += weights[k] * bend
					}
					at++
				}
			}
			level, curve = level+value, curve+1
		}
		for i, e := range gradient {
			if total += math.Abs(e.Coef); k > 0 {
				s.values[s.jacobian[k]+i] = e.Coef
			}
		}
		s.levels[k], total = level, total+math.Abs(level)
	}
	return total < math.MaxFloat64
}

// spans returns how much each row's steepest variable moves it across the box.
func (s *system) spans() []float64 {
	spans := make([]float64, len(s.Rows))
	for k, gradient := range s.gradients {
		for _, e := range gradient {
			spans[k] = max(spans[k], math.Abs(e.Coef)*s.Box[e.Index].Width())
		}
		if k > 0 {
			spans[k] = max(spans[k], math.Abs(s.levels[k]))
		}
		spans[k] = cmp.Or(spans[k], math.Abs(s.levels[k]), 1)
	}
	return spans
}
