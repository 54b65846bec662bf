package run

import (
	"sync"

	"driftscope/internal/solve/method"
)

// crew lends solvers to the runs of an ensemble. A run is only its state, so a
// thousand runs need no more solvers than there are cores, and those stay in the
// processor's cache.
type crew struct {
	reference *reference

	mutex sync.Mutex
	idle  []*worker
}

// worker is what one goroutine needs to advance and measure a run.
type worker struct {
	solver *method.Solver
	gauge  gauge
}

// hire returns a worker whose solver is one run in some state. Dismiss it after use.
func (c *crew) hire(run int, state method.State) *worker {
	w := c.takeIdle()
	if w == nil {
		w = &worker{c.reference.course.newSolver(run, nil), c.reference.newGauge()}
	}
	w.solver.Become(run)
	w.solver.Restore(state)
	return w
}

func (c *crew) takeIdle() *worker {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if len(c.idle) == 0 {
		return nil
	}
	last := len(c.idle) - 1
	w := c.idle[last]
	c.idle = c.idle[:last]
	return w
}

func (c *crew) dismiss(w *worker) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.idle = append(c.idle, w)
}
