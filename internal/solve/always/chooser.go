// Package always makes one slot's choice under limits that hold in each slot:
//
//	minimize Σ weight·row(x)  subject to  each always row at (x, inputs).
//
// Compiling splits the problem into factors, each decided by a few listed
// variables (factors.go). In a slot, every case of every factor is scored apart
// (tally.go), with its own intervals at their best (piece.go, region.go). A
// selection, an assignment or a decision diagram then combines the cases, so
// neither the joint states nor the joint options are ever gone through.
//
// A product that is added to something is written float64(x*y), so that no
// processor fuses the two roundings into one.
package always

import (
	"context"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
)

// none stands for a missing slot, offer, node or place.
const none = -1

// Kind is the shape that was found in a part.
type Kind uint8

const (
	Intervals  Kind = iota // intervals that no row ties together
	Price                  // intervals under one or two rows
	Convex                 // intervals under more rows
	Selection              // some of n binaries
	Assignment             // row and column sums of binaries
	Listed                 // any other listed set
	Mixture                // a listed set, under wide rows that read intervals or inputs
)

func (k Kind) String() string {
	return [...]string{"intervals", "price", "convex", "selection", "assignment", "listed", "mixture"}[k]
}

// Chooser is a part, compiled for any weights and inputs. Goroutines may share it.
type Chooser struct {
	program *model.Program
	part    *model.Part
	rows    []model.AlwaysRow

	vars    []variable
	digits  []digit
	settled []int // the variables with one listed value
	terms   []term
	limits  []limit

	kind      Kind
	separates bool
	tally     tally
	common    int32    // the slot of the factor without a scope
	counts    *counts  // of a selection or an assignment
	diagram   *diagram // of any other listed set
	mixture   *mixture
	lineup    *lineup       // a quicker way to the same choice, if there is one
	whole     func() *piece // every interval and row at once
}

// New compiles a part under rows whose variables are numbered by their place in
// the part. An error is ctx's, or a *syntax.Error if the choice is out of reach.
func New(ctx context.Context, p *model.Program, part *model.Part, rows []model.AlwaysRow) (*Chooser, error) {
	c := &Chooser{program: p, part: part, rows: rows}
	c.vars, c.digits = readSets(p, part)
	for v := range c.vars {
		if !c.vars[v].free && !c.vars[v].isListed() {
			c.settled = append(c.settled, v)
		}
	}
	for i, sum := range part.Terms {
		c.terms = append(c.terms, termsOf(c.settle(sum), part.Rows[i])...)
	}
	for _, row := range rows {
		c.limits = append(c.limits, c.settleLimit(limit{row.Expr, row.Equality}))
	}
	if err := c.compile(ctx); err != nil {
		return nil, err
	}
	c.lineup = c.findLineup()
	return c, nil
}

// settle replaces the variables that have one listed value by that value.
func (c *Chooser) settle(n *expr.Node) *expr.Node {
	if c.settled == nil {
		return n
	}
	return substitute(n, func(v int) *expr.Node {
		_, isSettled := slices.BinarySearch(c.settled, v)
		if isSettled {
			return c.vars[v].offers[0].value
		}
		return expr.Variable(v)
	})
}

func (c *Chooser) settleLimit(l limit) limit {
	if c.settled == nil {
		return l
	}
	return l.filled(c.settle)
}

// Kind returns the shape that was found.
func (c *Chooser) Kind() Kind { return c.kind }

// Separates reports whether the score is a sum over several factors, so that
// choosing is quicker than scoring each joint option.
func (c *Chooser) Separates() bool { return c.separates }

// StartsWarm reports whether Choose reads x. If not, it only writes x, and leaves it
// as it was when no choice is feasible.
func (c *Chooser) StartsWarm() bool {
	return slices.ContainsFunc(c.vars, func(v variable) bool { return v.free })
}

// Cost estimates one Choose in nanoseconds, to size pieces of work by.
func (c *Chooser) Cost() float64 {
	cost := 10 + float64(len(c.vars)) + c.tally.cost()
	switch {
	case c.counts != nil:
		return cost + c.counts.cost()
	case c.mixture != nil:
		return float64(12*(cost+c.diagram.cost())) + float64(10*c.whole().cost)
	case c.diagram != nil:
		return cost + c.diagram.cost()
	}
	return cost
}

// Bytes estimates the memory of one Worker.
func (c *Chooser) Bytes() float64 {
	numbers := 300 + 24*len(c.vars) + len(c.tally.heads) + c.tally.points
	largest := 0
	for _, solved := range c.tally.solved {
		largest = max(largest, solved.size)
		if solved.isShared {
			largest = max(largest, len(c.program.Inputs))
		}
	}
	if c.mixture != nil {
		largest = max(largest, c.whole().size) + len(c.program.Inputs) + c.mixture.first
	}
	if c.diagram != nil {
		numbers += 2*len(c.diagram.nodes) + len(c.diagram.bundles)
	}
	return 8 * float64(numbers+largest)
}
