package run

import (
	"context"
	"slices"

	"driftscope/internal/lab/window"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/method"
)

// segment is a stretch of a run with one V, objective and set of params. Its
// times t count from its start.
//
// It keeps the solvers' states at checkpoints on a geometric grid, so memory
// grows like log t. An average is the difference of two states, and a state off
// the grid is a short replay away.
type segment struct {
	opening
	setup    *Setup
	settings setting.Settings
	options  Options
	restarts window.Restarts

	// The rest is set by prepare, and can be computed again.
	reference   reference
	grid        window.Grid
	crew        *crew
	now         moment
	halt        error // why the next slot cannot be run
	checkpoints []moment
	marks       []moment      // states off the grid that averages still need
	end         int64         // the time that the segment was last sent to
	ahead       *leg          // from now on, if one was interrupted
	replay      *leg          // likewise, toward a mark
	trail       *method.State // of the first run, where Recent last began
	samples     []Sample      // one for each checkpoint after the first; shared with snapshots
	latest      *Sample       // of now, if that is no checkpoint

	orbitingFrom int64 // since when most runs have come no closer, if that is for good
}

// moment is the state of every run at one time.
type moment struct {
	t          int64
	states     []method.State // nil in a checkpoint that was released
	queues     []float64      // their mean over runs
	approaches []approach     // nil after a replay
}

// course is what a segment's solvers are made from. Nobody changes one, so other
// goroutines may work with it.
type course struct {
	setup    *Setup
	settings setting.Settings
	weights  []float64 // of the queues; nil if all are 1
	start    int64
	runs     int
}

func (s *segment) demand() demand { return demand{s.setup, s.settings, s.options, 1} }

func (s *segment) course() course {
	return course{s.setup, s.settings, s.setup.weights(s.settings), s.start, s.demand().runs()}
}

func (c course) newSolver(run int, queues []float64) *method.Solver {
	return c.setup.NewSolver(c.settings, run, c.start, queues)
}

func (s *segment) isPrepared() bool { return s.crew != nil }

// runs returns the size of the ensemble, or 0 before the segment is prepared.
func (s *segment) runs() int { return len(s.now.states) }

// prepare puts every run at the segment's start.
func (s *segment) prepare(found reference) {
	course := s.course()
	s.reference = found
	s.restarts = window.Restarts{Schedule: s.settings.Restart, ByHand: s.restarts.ByHand}
	s.grid = s.demand().grid()
	s.crew = &crew{reference: &found}
	s.now = s.firstMoment(course)
	s.checkpoints = []moment{s.now}
	s.noteTransient()
}

func (s *segment) firstMoment(c course) moment {
	first := moment{states: make([]method.State, c.runs), approaches: make([]approach, c.runs)}
	begin := func(run int) {
		first.states[run] = s.setup.Form.FirstState(s.setup.start(s.settings, run, s.start, s.startingQueues(run, s.reference.target)))
		first.approaches[run] = s.reference.newApproach(s.reference.newGauge().distance(s.setup.Form.Levels(first.states[run])))
	}
	if s.fresh { // all runs begin alike
		begin(0)
		first.states = slices.Repeat(first.states[:1], c.runs)
		first.approaches = slices.Repeat(first.approaches[:1], c.runs)
	} else {
		InParallel(c.runs, begin)
	}
	first.queues = s.setup.meanQueues(first)
	return first
}

// forget frees all that can be computed again.
func (s *segment) forget() {
	*s = segment{opening: s.opening, setup: s.setup, settings: s.settings, options: s.options, restarts: s.restarts}
}

// clone returns a segment that can go its own way, in the same goroutine.
func (s *segment) clone() *segment {
	copied := *s
	copied.restarts = window.Restarts{Schedule: s.restarts.Schedule, ByHand: slices.Clip(s.restarts.ByHand), TransientEnd: s.restarts.TransientEnd}
	copied.checkpoints = slices.Clone(s.checkpoints)
	copied.marks = slices.Clone(s.marks)
	copied.samples = slices.Clip(s.samples)
	copied.ahead = nil
	copied.replay = nil
	return &copied
}

// advanceTo runs to t in short legs, and keeps the samples up to date.
func (s *segment) advanceTo(ctx context.Context, t int64) error {
	s.end = max(t, s.now.t)
	for {
		if err := s.catchUpSamples(ctx); err != nil {
			return err
		}
		switch {
		case s.now.t >= t:
			return nil
		case s.halt != nil:
			return s.halt
		case ctx.Err() != nil:
			return ctx.Err()
		}
		if err := s.runLeg(ctx); err != nil {
			return err
		}
		if s.options.Progress != nil {
			s.options.Progress(s.start + s.now.t)
		}
	}
}

// runLeg takes every run a little further, or up to a slot with no feasible choice.
func (s *segment) runLeg(ctx context.Context) error {
	if s.ahead == nil || s.ahead.end() > s.end {
		s.ahead = s.newLeg(s.now, s.stops(min(s.end, s.now.t+s.legSlots())), true)
	}
	if err := s.travel(ctx, s.ahead); err != nil {
		return err
	}
	done := s.ahead
	s.ahead = nil
	t, halt := done.firstHalt()
	if halt != nil {
		return s.haltAt(t, halt)
	}
	s.arrive(done.stops)
	return nil
}

// haltAt brings every run to the slot at which one of them is stuck.
func (s *segment) haltAt(t int64, halt error) error {
	for s.now.t < t {
		short := s.newLeg(s.now, s.stops(t), true)
		if err := s.travel(context.Background(), short); err != nil {
			return err
		}
		s.arrive(short.stops)
	}
	s.halt = halt
	return nil
}

// stops lists the times at which the next leg must save its states.
func (s *segment) stops(end int64) (stops []int64) {
	most := max(1, int(s.options.pieceCost()/s.sampleCost()))
	t := s.now.t
	for t < end && len(stops) < most {
		t = min(end, s.grid.After(t))
		from, to := s.restarts.HeldFrame(t)
		stops = append(stops, from, to, t)
	}
	stops = append(stops, s.end/2) // where the last shifted average will start
	slices.Sort(stops)
	return slices.DeleteFunc(slices.Compact(stops), func(stop int64) bool { return stop <= s.now.t || stop > t })
}

func (s *segment) arrive(stops []moment) {
	for _, stop := range stops {
		stop.queues = s.setup.meanQueues(stop)
		s.now = stop
		if s.grid.Holds(stop.t) {
			s.checkpoints = append(s.checkpoints, stop)
		} else {
			s.marks = append(s.marks, stop)
		}
	}
	s.latest = nil
	s.noteTransient()
}
