package session

import (
	"context"
	"errors"
	"time"

	"driftscope/internal/display/plots"
	"driftscope/internal/lab/run"
	"driftscope/internal/solve/method"
)

// driver moves the run, a frame at a time. Only the job that is out touches it.
type driver struct {
	run       *run.Run
	pinned    pinned
	lastFrame time.Time
	owed      float64 // the fraction of a slot that the pace is behind by
}

// edit is a change to the run. If it fails, nothing has changed.
type edit func(context.Context, *driver) error

// order is what one job is to do.
type order struct {
	edits   []edit
	playing bool
	patient bool // finding the optimum outlasted a frame, so it gets all the time it needs
	pace    pace
	restAt  int64
	needs   Needs
	focus   int64 // the cursor
	pin     *plots.Pin
}

// progress is what one job has done.
type progress struct {
	snapshot *run.Snapshot
	working  *method.Working
	pin      *plots.Pin // if it has grown
	finished bool       // a paused run has nothing left to work out
	refusal  error
}

const (
	frameTime   = 33 * time.Millisecond
	quickSettle = 2e6 // nanoseconds
)

func (d *driver) replace(next *run.Run, err error) error {
	if err != nil {
		return err
	}
	d.run = next
	d.owed = 0
	return nil
}

// work does one frame.
func (d *driver) work(ctx context.Context, o order) (done progress) {
	target := d.run.Slot()
	if o.playing && !o.patient && o.edits == nil {
		target += d.awaitFrame(ctx, o)
	}
	if !o.patient {
		if o.edits == nil {
			d.pinned.prepare(ctx, o.pin)
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, frameTime*3/4)
		defer cancel()
	}
	pin, err := d.pinned.extend(ctx, o.pin, d.run.Age())
	err = errors.Join(err, d.advance(ctx, target, o.playing))
	if ctx.Err() == nil {
		done.refusal = err
	}
	done.pin = pin
	done.snapshot = d.run.Snapshot()
	done.working = d.explain(o)
	done.finished = err == nil && !o.playing && target == d.run.Slot()
	return done
}

// awaitFrame waits for the frame's time, and returns how many slots it is due.
func (d *driver) awaitFrame(ctx context.Context, o order) int64 {
	if o.pace.isFlatOut() {
		return 1 << 40
	}
	select {
	case <-ctx.Done():
		return 0
	case <-time.After(frameTime - time.Since(d.lastFrame)):
	}
	age := d.run.Age()
	d.owed += o.pace.slots(age, o.restAt, min(time.Since(d.lastFrame), 3*frameTime))
	due := int64(d.owed)
	d.owed -= float64(due)
	d.lastFrame = time.Now()
	return min(due, max(o.restAt-age, 0))
}

// advance runs to a slot and samples it. While a long run moves, its last
// checkpoint serves: that is at most 2% old.
func (d *driver) advance(ctx context.Context, target int64, playing bool) error {
	if err := d.run.AdvanceTo(ctx, target); err != nil {
		return err
	}
	if playing && d.run.SettleCost() >= quickSettle {
		return nil
	}
	return d.run.Settle(ctx)
}

func (d *driver) explain(o order) *method.Working {
	switch {
	case !o.needs.Working:
		return nil
	case o.focus > 0:
		return d.run.Explain(o.focus)
	}
	return d.run.Explain(d.run.Slot())
}
