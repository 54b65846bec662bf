package always

import "driftscope/internal/language/expr"

// Worker is a Chooser with working memory. Each goroutine needs its own. It
// remembers nothing that a later choice depends on.
type Worker struct {
	*Chooser
	scores   []float64 // by slot
	points   []float64 // the intervals of the solved cases
	point    []float64 // those of a shared piece
	extended []float64 // the inputs of a shared piece
	box      []expr.Interval
	space    space

	chosen  []int32 // the binaries that are on
	matcher matcher
	network network
	route   route
}

// NewWorker returns working memory for the chooser.
func (c *Chooser) NewWorker() *Worker {
	w := &Worker{
		Chooser: c,
		scores:  make([]float64, len(c.tally.heads)),
		points:  make([]float64, c.tally.points),
		point:   make([]float64, len(c.vars)),
		box:     make([]expr.Interval, len(c.vars)),
	}
	if c.diagram != nil {
		w.scores = make([]float64, len(c.tally.heads)+len(c.diagram.bundles))
		w.route = c.newRoute()
	}
	for i := range c.tally.solved {
		if c.tally.solved[i].isIdle {
			w.solveCase(&c.tally.solved[i], nil, nil, nil)
		}
	}
	return w
}

// Choose writes into x the choice with the least Σ weight·row, and reports whether
// any keeps the rows. The weights are indexed as the part's Rows say, and in holds
// every input of the program. Searches start from x, so the result depends on the
// three arguments alone.
func (w *Worker) Choose(weights, in, x []float64) (feasible bool) {
	if w.lineup != nil {
		w.lineup.choose(weights, in, x)
		return true
	}
	return w.chooseInFull(weights, in, x)
}

// chooseInFull is Choose, and leaves every score behind.
func (w *Worker) chooseInFull(weights, in, x []float64) (feasible bool) {
	if w.mixture != nil {
		feasible = w.chooseMixture(weights, in, x, nil)
	} else {
		feasible = w.chooseApart(weights, in, x)
	}
	if feasible {
		w.writeSettled(in, x)
	}
	return feasible
}

func (w *Worker) chooseApart(weights, in, x []float64) bool {
	w.score(weights, in, x)
	if w.common != none {
		if w.scores[w.common] == blocked {
			return false
		}
		w.commit(w.common, weights, in, x)
	}
	switch {
	case w.counts != nil:
		if !w.findGains() || !w.count(in) {
			return false
		}
		w.commitCounts(weights, in, x)
	case w.diagram != nil:
		if w.findRoute() == blocked {
			return false
		}
		w.commitRoute(weights, in, x)
	}
	return true
}

func (w *Worker) writeSettled(in, x []float64) {
	for _, v := range w.settled {
		x[v] = w.vars[v].offers[0].lo.At(in)
	}
}
