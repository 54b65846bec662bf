package method

// State is a solver's whole memory before a slot. Nobody changes one.
type State struct {
	Slot   int64
	values []float64
}

// StateSize returns how many numbers a State holds.
func (f *Form) StateSize(delay int) int { return len(f.Rows) + 3*f.width + delay*len(f.Queues()) }

func (f *Form) split(values []float64) (weights, record, recent, totals []float64) {
	rest := values[len(f.Rows):]
	return values[:len(f.Rows)], rest[:f.width], rest[f.width:][:f.width], rest[2*f.width:][:f.width]
}

// Levels returns the queues of a state. The caller must not change them.
func (f *Form) Levels(s State) []float64 { return s.values[1:len(f.Rows)] }

// Decision fills x with the first len(x) variables, as chosen in the slot
// before the state, and returns it.
func (f *Form) Decision(s State, x []float64) []float64 {
	_, record, _, _ := f.split(s.values)
	for v := range x {
		x[v] = record[f.placeOf[v]]
	}
	return x
}

// Averages are time averages over a window.
type Averages struct {
	X     []float64 // each variable, auxiliaries last
	Means []float64 // the mean(...) part of the objective and of each constraint
}

// Window returns the averages over the slots between two states of one solver:
// a difference of prefix sums.
func (f *Form) Window(from, to State) Averages {
	_, _, recentFrom, totalsFrom := f.split(from.values)
	_, _, recentTo, totalsTo := f.split(to.values)
	slots := float64(to.Slot - from.Slot)
	average := func(i int) float64 { return ((totalsTo[i] - totalsFrom[i]) + (recentTo[i] - recentFrom[i])) / slots }
	values := make([]float64, len(f.placeOf)+1+len(f.Program.Constraints))
	a := Averages{values[:len(f.placeOf)], values[len(f.placeOf):]}
	for v, place := range f.placeOf {
		// Rounding must not push an average out of a function's domain.
		a.X[v] = f.Slot.Vars[v].Range.Clamp(average(place))
	}
	for k := range a.Means {
		a.Means[k] = f.meanConst[k]
		for _, e := range f.means[k] {
			a.Means[k] += e.Coef * average(e.Index)
		}
	}
	return a
}
