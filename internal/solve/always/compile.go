package always

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"driftscope/internal/language/expr"
)

// builder is one attempt to compile a Chooser. It gives up by panicking with a failure.
type builder struct {
	*Chooser
	ctx    context.Context
	budget int             // what is left, in about bytes or tens of nanoseconds
	inputs []expr.Interval // the ranges of the program's inputs, then of the variables
	x      []float64
	key    []byte
	links  int // the most in one region
}

type failure struct{ error }

// Budgets of an attempt.
const (
	fullBudget  = 300_000_000
	quickBudget = fullBudget / 30
)

var errTooMany = errors.New("too many options")

// compile tries the shapes in turn, from the quickest.
func (c *Chooser) compile(ctx context.Context) error {
	c.whole = sync.OnceValue(func() *piece { return c.newBuilder(context.Background(), fullBudget).newWhole() })
	if len(c.digits) == 0 {
		return c.attempt(ctx, fullBudget, (*builder).buildIntervals)
	}
	counts, own := c.findCounts()
	byCounts := func(b *builder) { b.buildCounts(counts, own) }
	if counts != nil && counts.beatsDiagram() {
		return c.attempt(ctx, fullBudget, byCounts)
	}
	declared := func(b *builder) { b.buildListed(false) }
	err := c.attempt(ctx, quickBudget, declared)
	if errors.Is(err, errTooMany) && counts != nil {
		err = c.attempt(ctx, fullBudget, byCounts)
	}
	if errors.Is(err, errTooMany) {
		err = c.attempt(ctx, fullBudget/4, func(b *builder) { b.buildListed(true) })
	}
	if errors.Is(err, errTooMany) {
		err = c.attempt(ctx, fullBudget, declared)
	}
	if errors.Is(err, errTooMany) {
		return c.refusal("the feasible options are too many to list, and the rows are neither a selection nor an assignment",
			"use fewer listed variables, or make a row a limit on averages with subject to")
	}
	if err == nil && counts != nil {
		c.kind = Assignment
	}
	return err
}

func (c *Chooser) newBuilder(ctx context.Context, budget int) *builder {
	b := &builder{Chooser: c, ctx: ctx, budget: budget, x: make([]float64, len(c.vars))}
	for _, input := range c.program.Inputs {
		b.inputs = append(b.inputs, input.Range)
	}
	for _, v := range c.vars {
		b.inputs = append(b.inputs, v.span)
	}
	return b
}

func (c *Chooser) attempt(ctx context.Context, budget int, build func(*builder)) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	c.tally = tally{}
	c.common = none
	c.counts = nil
	c.diagram = nil
	c.mixture = nil
	build(c.newBuilder(ctx, budget))
	return ctx.Err()
}

// spend counts work against the budget, and now and then heeds the context.
func (b *builder) spend(work int) {
	const heedEvery = 1 << 14
	before := b.budget
	b.budget -= work
	if b.budget < 0 {
		panic(failure{errTooMany})
	}
	if before/heedEvery != b.budget/heedEvery && b.ctx.Err() != nil {
		panic(failure{b.ctx.Err()})
	}
}

func (b *builder) refuse(fix, format string, args ...any) {
	panic(failure{b.refusal(fmt.Sprintf(format, args...), fix)})
}

// refusal points at the row with the most variables.
func (c *Chooser) refusal(cause, fix string) error {
	first := c.program.Vars[c.part.Vars[0]]
	at := first.At
	most := 0
	for _, row := range c.rows {
		count := len(row.Expr.Vars())
		if count > most {
			at, most = row.At, count
		}
	}
	return c.program.Source.Errorf(at, "one slot's choice of %s and what is tied to it is out of reach: %s", first.Name, cause).Fix("%s", fix)
}

func (b *builder) buildIntervals() {
	b.takeCommon(b.factorsOf(b.terms, b.limits))
	switch {
	case b.links == 0:
		b.kind = Intervals
	case b.links <= maxPriced:
		b.kind = Price
	default:
		b.kind = Convex
	}
}

// takeCommon tallies the factor without a scope, and returns the others.
func (b *builder) takeCommon(factors []*factor) []*factor {
	i := slices.IndexFunc(factors, func(f *factor) bool { return len(f.scope) == 0 })
	if i >= 0 {
		b.common = b.addCase(factors[i], []int32{}, none)
		for _, solved := range b.tally.solved {
			solved.isUnscored = b.mixture == nil
		}
		factors = slices.Delete(factors, i, i+1)
	}
	b.separates = len(factors) > 1
	return factors
}

// newWhole compiles all the intervals under all the rows, for any listed values.
func (b *builder) newWhole() *piece {
	all := make([]int, len(b.vars))
	for v := range all {
		all[v] = v
	}
	limits := slices.DeleteFunc(slices.Clone(b.limits), b.isFixed)
	return b.newPiece(&factor{scope: b.scopeOf(all), free: b.freeOf(all), terms: b.terms, limits: limits}, nil)
}
