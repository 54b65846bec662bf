package run

import (
	"context"
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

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
	*Setup
	settings setting.Settings
	Options
	byHand []int64 // restarts

	// The rest is set by prepare.
	reference
	members      []*member
	t            int64
	transientEnd int64
	cycling      bool
	geometric    []int64 // the restarts of that schedule, as far as they were needed
	checkpoints  []moment
	marks        []moment // states off the grid that averages still need
	samples      []Sample // one for each checkpoint after the first; shared with snapshots
	latest       *Sample  // at t itself
}

// member is one run of an ensemble.
type member struct {
	*method.Solver
	spare   *method.Solver // for replays
	scratch *method.Scratch
	approach
}

// moment is the state of every member at one time.
type moment struct {
	t          int64
	states     []method.State
	approaches []approach // only of a checkpoint, for a rewind
}

// grid is the times m·2^k with m under 2·detail. It is closed under halving and
// holds the powers of two, which is what the shifted and adaptive averages need.
type grid int64

func (g grid) stride(t int64) int64 { return max(1, 1<<bits.Len64(uint64(t))/(2*int64(g))) }

func (g grid) after(t int64) int64 { return t + g.stride(t) - t%g.stride(t) }

func (g grid) holds(t int64) bool { return t%g.stride(t) == 0 }

// numbersPerDoubling is the budget by which a large problem or ensemble gets a coarser grid.
const numbersPerDoubling = 200_000

// pieceCost is the nanoseconds of work between looks at the context. A key must
// not wait, but cores that meet less often idle less.
func (o Options) pieceCost() float64 {
	if o.Live {
		return 1.5e6
	}
	return 3e7
}

func (s *segment) prepare(ctx context.Context) error {
	runs := 1
	if s.Program.IsRandom() {
		runs = s.settings.Runs
	}
	if err := s.findReference(ctx, runs); err != nil {
		return err
	}
	if s.Detail == 0 {
		s.Detail = 64
	}
	for s.Detail > 1 && s.Detail*int64(runs*s.Form.StateSize(s.settings.Delay)) > numbersPerDoubling {
		s.Detail /= 2
	}
	for run := range runs {
		m := &member{Solver: s.newSolver(run, s.origin(run)), scratch: s.Form.NewScratch()}
		s.members = append(s.members, m)
		m.approach = s.newApproach(m)
	}
	s.checkpoints = []moment{s.now()}
	s.noteTransient()
	return nil
}

func (s *segment) newSolver(run int, queues []float64) *method.Solver {
	return s.Form.NewSolver(method.Start{V: s.settings.V, Seed: s.settings.Seed, Run: run, Delay: s.settings.Delay, Slot: s.start, Queues: queues})
}

func (s *segment) now() moment {
	now := moment{t: s.t}
	for _, m := range s.members {
		now.states, now.approaches = append(now.states, m.Save()), append(now.approaches, m.approach)
	}
	return now
}

// piece returns how many slots of every member take a few milliseconds.
func (s *segment) piece() int64 {
	return max(1, int64(s.pieceCost()/(s.Form.Cost()*float64(len(s.members)))))
}

// advanceTo runs to t in short pieces, and keeps the samples up to date.
func (s *segment) advanceTo(ctx context.Context, t int64) error {
	if s.members == nil {
		if err := s.prepare(ctx); err != nil {
			return err
		}
	}
	for {
		if err := s.sample(ctx); err != nil || s.t >= t {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		s.runThrough(s.stops(min(t, s.t+s.piece())))
	}
}

// stops lists the times at which the next piece must save its states.
func (s *segment) stops(end int64) (stops []int64) {
	most := max(1, int(s.pieceCost()/s.sampleCost()))
	for t := s.t; t < end && len(stops) < most; {
		t = min(end, grid(s.Detail).after(t))
		from, to := s.heldFrame(t)
		stops = append(stops, from, to, t)
	}
	slices.Sort(stops)
	return slices.DeleteFunc(slices.Compact(stops), func(t int64) bool { return t <= s.t })
}

func (s *segment) runThrough(stops []int64) {
	moments := make([]moment, len(stops))
	for i, t := range stops {
		moments[i] = moment{t, make([]method.State, len(s.members)), make([]approach, len(s.members))}
	}
	inParallel(len(s.members), func(run int) {
		for _, stop := range moments {
			s.runProbing(s.members[run], stop.t)
			stop.states[run], stop.approaches[run] = s.members[run].Save(), s.members[run].approach
		}
	})
	for _, stop := range moments {
		if grid(s.Detail).holds(stop.t) {
			s.checkpoints = append(s.checkpoints, stop)
		} else {
			s.marks = append(s.marks, stop)
		}
	}
	s.t, s.latest = stops[len(stops)-1], nil
	s.noteTransient()
}

// inParallel does n independent jobs on all cores.
func inParallel(n int, job func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			job(i)
		}
	}
	var others sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0), runtime.NumCPU()) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}
