package engine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/lab/run"
	"driftscope/internal/solve/method"
)

// Solver is one run of the method. It is not safe for concurrent use.
type Solver struct {
	setup            *run.Setup
	solver           *method.Solver
	restart          method.State
	decision, queues []float64
}

// NewSolver returns a solver before slot 0. It meets the same random states as
// the first run of the driftscope program with the same seed.
func (p *Problem) NewSolver() *Solver {
	settings, names := p.plan.Settings, p.Queues()
	queues := make([]float64, len(names))
	if settings.StartAtOptimum {
		found, _ := p.setup.Optimum(context.Background()) // it fails only if the context ends
		copy(queues, found.Multipliers)
		floats.Scale(settings.V, queues)
	}
	for _, e := range p.plan.Script {
		queues[slices.Index(names, e.Change.Name)] = e.Change.Number
	}
	solver := p.setup.Form.NewSolver(method.Start{V: settings.V, Seed: settings.Seed, Delay: settings.Delay, Queues: queues})
	return &Solver{p.setup, solver, solver.Save(), make([]float64, len(p.setup.Original.Vars)), queues}
}

// Step runs one slot, and returns its decision. It allocates nothing: the next
// Step reuses the slice.
func (s *Solver) Step() []float64 {
	s.solver.Advance(1)
	return s.solver.Decision(s.decision)
}

// Run runs some slots. It is quicker than as many Steps, with the same result.
func (s *Solver) Run(slots int64) { s.solver.Advance(slots) }

// Slot returns how many slots have run.
func (s *Solver) Slot() int64 { return s.solver.Slot() }

// Queues returns the queues. The next call reuses the slice.
func (s *Solver) Queues() []float64 {
	copy(s.queues, s.solver.Queues())
	return s.queues
}

// Restart starts the average afresh, and leaves the queues as they are. After the
// transient, that makes the average converge far faster.
func (s *Solver) Restart() { s.restart = s.solver.Save() }

// Average is a time average of decisions.
type Average struct {
	From, To  int64 // the slots that it covers, To excluded
	X         []float64
	Objective float64
	Violation float64 // by how much the worst constraint is missed
}

// Average returns the average since the last Restart. Over no slots it is NaN.
func (s *Solver) Average() Average {
	a := Average{s.restart.Slot, s.Slot(), slices.Repeat([]float64{math.NaN()}, len(s.decision)), math.NaN(), math.NaN()}
	if a.To > a.From {
		window := s.setup.Form.Window(s.restart, s.solver.Save())
		a.Objective, a.Violation = s.setup.Layout.Judge(window.X, window.Means)
		a.Objective *= s.setup.Original.Sense()
		copy(a.X, window.X)
	}
	return a
}
