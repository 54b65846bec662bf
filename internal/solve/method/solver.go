package method

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
)

// Start says how a Solver begins.
type Start struct {
	V      float64
	Seed   uint64
	Run    int // its index in an ensemble
	Delay  int
	Slot   int64
	Queues []float64 // nil for all zero
}

// Solver runs the method. It is not safe for concurrent use.
type Solver struct {
	form  *Form
	slot  int64
	delay int64

	// The whole state is one slice, so that saving it is one copy.
	state          []float64
	weights        []float64 // V, then the queues
	record         []float64 // of the last slot
	recent, totals []float64 // together, the sum of all records
	inFlight       []float64 // arrivals that the queues have not yet heard of

	dice                   []die
	linear, quadratic, log []loneVariable
	blocks                 []boundBlock
	queues                 []queue
	scratch                *Scratch
	narrow                 *narrow // the same tables in a quicker form, if they fit it

	policy   func(x []float64)
	followed []float64
}

// NewSolver returns a solver with empty sums.
func (f *Form) NewSolver(start Start) *Solver {
	m := len(f.Queues())
	// The spare capacity keeps two goroutines' states off one cache line.
	size := f.StateSize(start.Delay)
	s := &Solver{form: f, slot: start.Slot, delay: int64(start.Delay), state: make([]float64, size, size+16), scratch: f.NewScratch()}
	s.weights, s.record, s.recent, s.totals = f.split(s.state)
	s.inFlight = s.state[size-m*start.Delay:]
	s.weights[0] = start.V
	copy(s.weights[1:], start.Queues)
	for v, variable := range f.Slot.Vars {
		s.record[f.placeOf[v]] = variable.Range.Hi
	}
	s.dice = make([]die, len(f.odds), len(f.odds)+2)
	for i := range s.dice {
		s.dice[i] = newDie(&f.Program.Streams[i], f.odds[i], start.Seed, start.Run)
	}
	for _, b := range f.Blocks {
		s.bind(b)
	}
	for i, row := range f.Queues() {
		q := queue{arrival: newAffine(f.Consts[1+i], f.arrivals[1+i], s.record), level: &s.weights[1+i]}
		if row.Equality {
			q.floor = math.Inf(-1)
		}
		s.queues = append(s.queues, q)
	}
	if s.narrow = s.newNarrow(); f.Policy != nil {
		s.policy, s.followed = f.Policy(), make([]float64, len(f.Program.Vars))
	}
	return s
}

func (s *Solver) bind(b *Block) {
	if b.lone == nil {
		s.blocks = append(s.blocks, boundBlock{b, s.record[b.place:][:b.Width()], s.recent[b.place:][:b.Width()]})
		return
	}
	var pulls []expr.Entry
	for i, k := range b.Rows {
		if k > 0 {
			pulls = append(pulls, expr.Entry{Index: k, Coef: b.lone.shapes[i].Linear})
		}
	}
	weight, cost := s.weights[0], b.lone.cost
	v := loneVariable{
		price: newAffine(weight*cost.Linear, pulls, s.weights), lo: b.lone.Lo, hi: b.lone.Hi, tie: b.lone.tie,
		bend: weight * (cost.Square + cost.Worth), shift: cost.Shift, x: &s.record[b.place], sum: &s.recent[b.place], block: b,
	}
	switch {
	case cost.Square > 0:
		s.quadratic = append(s.quadratic, v)
	case cost.Worth > 0:
		s.log = append(s.log, v)
	default:
		s.linear = append(s.linear, v)
	}
}

// Slot returns the number of the next slot.
func (s *Solver) Slot() int64 { return s.slot }

// Queues returns the queues. The caller must not change them.
func (s *Solver) Queues() []float64 { return s.weights[1:] }

// Decision fills x with the last slot's first len(x) variables, and returns it.
func (s *Solver) Decision(x []float64) []float64 { return s.form.Decision(State{s.slot, s.state}, x) }

// Save returns a copy of the state.
func (s *Solver) Save() State { return State{s.slot, slices.Clone(s.state)} }

// Restore goes back, or ahead, to a state saved by a solver with the same Start.
func (s *Solver) Restore(saved State) {
	s.slot = saved.Slot
	copy(s.state, saved.values)
}
