package optimum

import (
	"context"

	"driftscope/internal/solve/interior"
)

const (
	maxRounds    = 600
	firstPenalty = 10
	maxPenalty   = 1e12
)

// generation is the state of a search by columns. Rows may miss at a price, which
// keeps the master feasible. The price rises while missing is the best that can be done.
type generation struct {
	*search
	frame   frame
	penalty float64
	centre  *bound // the highest so far
}

// byColumns generates columns, starting at the given weights of the form's rows or
// at none, until isDone or no column helps.
func (s *search) byColumns(ctx context.Context, start []float64, isDone func() bool) error {
	g := generation{search: s, frame: s.frameOf(s.evenReach(firstReach)), penalty: firstPenalty}
	weights := make([]float64, len(s.base.Rows))
	copy(weights, start)
	weights[0] = 1
	var err error
	if g.centre, err = s.boundAt(ctx, weights, nil, nil); err != nil {
		return err
	}
	s.admit(weights, weights)
	for round := 1; round <= maxRounds && g.penalty < maxPenalty && !isDone(); round++ {
		goOn, err := g.round(ctx, round%8 == 0)
		if err != nil || !goOn {
			return err
		}
	}
	return nil
}

// round solves the master and adds columns. It reports whether another might help.
func (g *generation) round(ctx context.Context, impatient bool) (bool, error) {
	g.layOutColumns()
	solution, err := g.solve(ctx, g.elastic(g.frame, g.penalty), interior.Styles[0])
	if err != nil {
		return false, err
	}
	found, weights := g.betterOf(ctx, solution)
	g.retire(solution.X)
	useful, err := g.price(ctx, weights, found)
	if err != nil {
		return false, err
	}
	c := g.certify(found.policy, g.centre, solution)
	g.keep(c, true)
	if wider, pressed := g.widened(g.frame, solution.X); pressed {
		g.frame = wider
		return true, nil
	}
	missing := found.policy.violation() > surelyMet
	stalled := !useful || c.doubt() <= settled
	if missing && (stalled || impatient) || !g.isFeasible() && stalled {
		return g.insist(ctx, missing)
	}
	return useful, nil
}

// betterOf returns the solution polished, unless that made it worse.
func (g *generation) betterOf(ctx context.Context, solution *interior.Solution) (attempt, []float64) {
	rough := g.policyAt(solution.X)
	if g.best.doubt() > 1e-4 { // the last digits do not matter yet
		return attempt{solution.X, rough}, solution.Weights
	}
	x, weights := solution.Polish(ctx)
	polished := g.policyAt(x)
	noDearer := polished.cost.floor() <= rough.cost.value()+rough.owed(solution.Weights)+float64(1e-13*rough.cost.size)
	if noDearer && polished.violation() <= max(rough.violation(), surelyMet) {
		return attempt{x, polished}, weights
	}
	return attempt{solution.X, rough}, solution.Weights
}

// price asks the oracle for columns, and reports whether the master can use any.
// The master's own weights swing wildly, so it first asks between them and the best
// so far (Wentges, "Weighted Dantzig-Wolfe Decomposition for Linear Mixed-Integer
// Programming").
func (g *generation) price(ctx context.Context, own []float64, found attempt) (bool, error) {
	own = own[:len(g.base.Rows)]
	for _, weights := range [][]float64{between(g.centre.weights, own, g.boldness()), own} {
		b, err := g.boundAt(ctx, weights, found.point, found.policy.x)
		if err != nil {
			return false, err
		}
		if !(b.floor() < g.centre.floor()) {
			g.centre = b
		}
		if g.admit(weights, own) {
			return true, nil
		}
	}
	return false, nil
}

// boldness is how far to go toward the master's weights. The more rows, the less they say.
func (g *generation) boldness() float64 { return max(0.2, min(0.9, 2/float64(g.formRows()))) }

// insist looks for a refutation, and else raises the price of missing.
func (g *generation) insist(ctx context.Context, missing bool) (bool, error) {
	g.layOutColumns()
	closest, err := g.approach(ctx, g.frame, interior.Styles[0])
	if err != nil || g.conflict != nil {
		return false, err
	}
	g.feasible = g.feasible || closest.policy.violation() <= nearlyMet
	if closest.policy.violation() > surelyMet {
		g.admitLatest()
	}
	g.penalty *= 10
	return missing, nil
}
