package method

// NewPlainSolver is NewSolver without the narrow step.
func (f *Form) NewPlainSolver(start Start) *Solver { return f.newPlainSolver(start) }

// IsNarrow reports whether the narrow step handles the solver's problem.
func (s *Solver) IsNarrow() bool { return s.needs&^narrowHandles == 0 }
