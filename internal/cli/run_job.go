package cli

import (
	"context"
	"sync/atomic"
	"time"

	"driftscope/internal/display/plots"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
)

// runJob takes a plan through some slots.
type runJob struct {
	plan        launch.Plan
	slots       int64
	wantsRecent bool                         // the last slots, one by one
	lately      atomic.Pointer[run.Snapshot] // serves if the job is abandoned
}

// do returns the finished run. With an error it returns what the run had by then,
// which may be no Snapshot at all.
func (j *runJob) do(ctx context.Context, bar *progress) (timeline plots.Timeline, err error) {
	var active *run.Run
	var noted time.Time
	note := func(slot int64) {
		if time.Since(noted) > 100*time.Millisecond {
			noted = time.Now()
			j.lately.Store(active.Snapshot())
			bar.update(float64(slot)/float64(j.slots), "slot "+format.Count(slot))
		}
	}
	bar.stage("Finding the optimum")
	active, err = j.plan.Start(ctx, run.Options{Progress: note})
	if err != nil {
		return timeline, err
	}
	err = active.AdvanceTo(ctx, j.slots)
	if err == nil {
		timeline.Snapshot, err = active.Finish(ctx)
	}
	if ctx.Err() != nil { // part of the grace goes to sampling the last slots
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.Background(), grace/3)
		defer cancel()
	}
	if err != nil {
		timeline.Snapshot = active.Salvage(ctx)
	}
	if j.wantsRecent && timeline.Snapshot != nil {
		timeline.Recent, _ = active.Recent(ctx, timeline.End, plots.RecentSlots) // without them the chart says so
	}
	return timeline, err
}
