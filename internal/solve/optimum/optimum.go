// Package optimum finds the true optimum of a problem without running the
// method, and calls it optimal only with a certificate.
package optimum

import (
	"context"
	"fmt"
	"math"
	"time"

	"driftscope/internal/solve/interior"
	"driftscope/internal/solve/method"
)

// Limits on the search.
const (
	timeLimit   = 30 * time.Second
	maxDualCost = 5e8 // nanoseconds, by the form's estimate
	maxRounds   = 400
)

// Levels of a certificate's doubt.
const (
	settled    = 1e-11 // no need to go on
	acceptable = 1e-6
)

// Find computes the optimum. It returns an error only if ctx ends.
func Find(ctx context.Context, form *method.Form) (Result, error) {
	if form.DualCost() > maxDualCost {
		return Result{Reason: "it has too many states and options to go through"}, nil
	}
	limited, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	s := search{master: newMaster(form)}
	var err error
	if len(s.cells) > 0 {
		err = s.byColumns(limited)
	} else {
		err = s.directly(limited)
	}
	switch doubt := s.best.doubt(); {
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	case s.infeasible:
		return Result{Status: Infeasible}, nil
	case doubt <= acceptable:
		return s.result(), nil
	case err != nil:
		return Result{Reason: err.Error()}, nil
	case limited.Err() != nil:
		return Result{Reason: fmt.Sprintf("no certificate was found in %v", timeLimit)}, nil
	case doubt < 1:
		return Result{Reason: fmt.Sprintf("the best certificate leaves a relative error of %.1g; tighter bounds may help", doubt)}, nil
	}
	return Result{Reason: "the search did not converge; tighter bounds may help"}, nil
}

type search struct {
	*master
	best       *certificate
	infeasible bool
	work       float64 // so far, in estimated nanoseconds
}

// try solves a program, and keeps its certificate if that is the best so far.
func (s *search) try(ctx context.Context, p *interior.Program, style interior.Style) (*certificate, error) {
	solution, err := interior.Solve(ctx, p, style)
	if err != nil {
		return nil, err
	}
	c := s.certify(solution)
	s.work += solution.Work
	if c.doubt() < s.best.doubt() {
		s.best = c
	}
	return c, nil
}

// directly tries one style after another, until a certificate is good enough.
func (s *search) directly(ctx context.Context) error {
	for _, style := range interior.Styles {
		programs := []func() *interior.Program{
			func() *interior.Program { return &s.Program },
			func() *interior.Program { return s.elastic(100 * style.Barrier) },
			func() *interior.Program { return s.eased(s.best) },
		}
		for i, program := range programs {
			if i == 2 && s.best == nil {
				continue
			}
			if _, err := s.try(ctx, program(), style); err != nil || s.best.doubt() <= s.enough() || ctx.Err() != nil {
				return err
			}
			if i == 0 && s.best.doubt() > acceptable {
				closest, err := interior.Solve(ctx, s.nearest(), style)
				if s.infeasible = err == nil && s.refutes(closest.Weights); s.infeasible {
					return nil
				}
			}
		}
	}
	return nil
}

// enough is the doubt at which the search ends. It rises with the work done.
func (s *search) enough() float64 {
	if s.work > 1e9 {
		return 1e-8
	}
	return settled
}

// byColumns keeps the master feasible by letting rows miss at a price, and raises
// that price whenever missing is still the best that can be done.
func (s *search) byColumns(ctx context.Context) error {
	weights := make([]float64, len(s.form.Rows))
	weights[0] = 1
	s.generate(weights)
	penalty := 10.0
	for round := 0; round < maxRounds && penalty < 1e12 && ctx.Err() == nil; round++ {
		c, err := s.try(ctx, s.elastic(penalty), interior.Styles[0])
		if err != nil || s.best.doubt() <= settled {
			return err
		}
		missing := c.violation > 1e-9
		if s.infeasible = missing && s.refutes(c.weights); s.infeasible {
			return nil
		}
		switch added := s.generate(c.weights); {
		case missing && (!added || round%8 == 7):
			penalty *= 10
		case !added:
			return nil
		}
	}
	return nil
}

func (s *search) result() Result {
	c := s.best
	unique := s.unique(c)
	s.tidy(c)
	value := simplest(c.primal, min(c.accuracy(), 1e-12*c.size))
	for v, x := range c.x {
		c.x[v] = simplest(x, 1e-11*min(1, s.form.Slot.Vars[v].Range.Size()))
	}
	return Result{
		Status: Optimal, Value: value, Accuracy: c.accuracy() + math.Abs(value-c.primal),
		X: c.x, Multipliers: c.weights[1:], Unique: unique,
	}
}

// IsQuick reports, at almost no cost, whether Find is expected to take under a
// tenth of a second. The answer is the same on every machine.
func IsQuick(form *method.Form) bool {
	const dualCallsInSearch = 300
	return dualCallsInSearch*form.DualCost() <= 1e8 && len(form.Rows)+len(form.Slot.Vars) <= 400
}
