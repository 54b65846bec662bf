package tui

import (
	"context"
	"errors"
	"time"

	"driftscope/internal/display/plots"
	"driftscope/internal/lab/run"
	"driftscope/internal/solve/method"
)

// driver moves the run. One job at a time owns the session: it applies the edits
// that keys have queued, advances for one frame, and hands back a snapshot.
type driver struct {
	session   session
	edits     []edit
	interrupt context.CancelFunc // of the job that is out, if one is
	stale     bool               // the snapshot lags behind what was asked for
	paused    bool
	resting   bool // it paused by itself, so a change may wake it
	pace      int
	restAt    int64 // the age of a segment at which a paced run comes to rest
}

type session struct {
	run       *run.Run
	pinned    pinned
	lastFrame time.Time
	owed      float64 // the fraction of a slot that the pace is behind by
}

type edit func(*session) error

func (s *session) replace(run *run.Run, err error) error {
	if err == nil {
		s.run, s.owed = run, 0
	}
	return err
}

const (
	frameTime   = 33 * time.Millisecond
	quickSettle = 2e6 // nanoseconds
)

// order is what one job is to do.
type order struct {
	edits   []edit
	playing bool
	patient bool // finding the optimum outlasted a frame, so it gets all the time it needs
	pace    pace
	restAt  int64
	pin     *plots.Pin
	explain int64 // the slot whose working is wanted: 0 for the next, −1 for none
}

type progress struct {
	snapshot *run.Snapshot
	working  *method.Working
	pin      *plots.Pin // if it has grown
	finished bool
	refusal  error
}

// do queues an edit, and cuts short the frame under way.
func (m *screen) do(e edit) {
	if m.edits = append(m.edits, e); m.interrupt != nil {
		m.interrupt()
	}
}

func (m *screen) isPlaying() bool {
	_, picking := m.overlay.(*picker)
	p, prompting := m.overlay.(*prompt)
	return !m.paused && !m.timeline.AtStop && !picking && !(prompting && p.holds)
}

// pause stops the run within the frame.
func (m *screen) pause() {
	if m.paused, m.stale = true, true; m.interrupt != nil && m.timeline.Phase != run.Preparing {
		m.interrupt()
	}
}

func (m *screen) drive() {
	if m.interrupt != nil || !m.stale && len(m.edits) == 0 && !m.isPlaying() {
		return
	}
	o := order{
		edits: m.edits, playing: m.isPlaying(), patient: m.timeline.Phase == run.Preparing && len(m.edits) == 0,
		pace: paces[m.pace], restAt: max(m.restAt, firstRest), explain: -1, pin: m.timeline.Pinned,
	}
	if m.view == slotView {
		o.explain = m.timeline.Cursor
	}
	m.edits, m.stale = nil, false
	m.interrupt = m.jobs.start(func(ctx context.Context) outcome {
		done := m.session.work(ctx, o)
		return func(m *screen) { m.arrive(done, o) }
	})
}

func (s *session) work(ctx context.Context, o order) (p progress) {
	for _, e := range o.edits {
		if err := e(s); err != nil {
			p.refusal = err
		}
	}
	target := s.run.Slot()
	if o.playing && !o.patient && len(o.edits) == 0 {
		target += s.nextFrame(ctx, o)
	}
	if !o.patient {
		if len(o.edits) == 0 {
			s.pinned.prepare(ctx, o.pin)
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, frameTime*3/4)
		defer cancel()
	}
	// The pin catches up first, or at flat out it would never get a turn.
	pin, err := s.pinned.extend(ctx, o.pin, s.run.Age())
	if p.pin, err = pin, errors.Join(err, s.run.AdvanceTo(ctx, target)); err != nil && ctx.Err() == nil {
		p.refusal = err
	}
	// A long run shows its last checkpoint while it moves: at most 2% old.
	if quick := err == nil && s.run.SettleCost() < quickSettle; quick || !o.playing {
		err = errors.Join(err, s.run.Settle(ctx))
	}
	p.snapshot, p.finished = s.run.Snapshot(), err == nil && !o.playing && target == s.run.Slot()
	if o.explain == 0 {
		p.working = s.run.Explain(s.run.Slot())
	} else if o.explain > 0 {
		p.working = s.run.Explain(o.explain)
	}
	return p
}

// nextFrame waits for the frame's time, and returns how many slots it is due.
func (s *session) nextFrame(ctx context.Context, o order) int64 {
	if o.pace.isFlatOut() {
		return 1 << 40
	}
	select {
	case <-ctx.Done():
		return 0
	case <-time.After(frameTime - time.Since(s.lastFrame)):
	}
	age := s.run.Age()
	s.owed += o.pace.slots(age, o.restAt, min(time.Since(s.lastFrame), 3*frameTime))
	due := int64(s.owed)
	s.lastFrame, s.owed = time.Now(), s.owed-float64(due)
	return min(due, max(o.restAt-age, 0))
}

func (m *screen) arrive(p progress, o order) {
	before := m.timeline.Snapshot
	m.interrupt, m.stale = nil, m.stale || !p.finished
	m.timeline.Snapshot, m.working = p.snapshot, p.working
	if p.pin != nil && m.timeline.Pinned == o.pin {
		m.timeline.Pinned = p.pin
	}
	if p.refusal != nil {
		m.complain(p.refusal)
	} else if time.Now().After(m.notice.until) && o.playing {
		m.notice = notice{}
	}
	age := p.snapshot.End - p.snapshot.Start
	if age < before.End-before.Start {
		m.restAt = 0
	}
	if o.playing && !o.pace.isFlatOut() && age >= o.restAt {
		m.rest(age)
	}
	if len(m.edits) == 0 {
		m.followScript()
	}
}
