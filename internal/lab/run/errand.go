package run

import (
	"context"
	"maps"
	"slices"
	"time"

	"driftscope/internal/language/setting"
	"driftscope/internal/solve/optimum"
)

// errand is slow work that goes on in the background for a run with Patience,
// however often that run is interrupted.
type errand struct {
	began  time.Time
	cancel context.CancelFunc
	done   chan struct{}

	// These may be read once it is done.
	found reference
	err   error
	fault relay
}

// purpose tells errands apart. One field is set.
type purpose struct {
	build   string // a setup's key
	optimum *Setup
	band    *segment
}

// errand returns the errand with a purpose, and starts it if there is none.
func (c *Cache) errand(p purpose, work func(context.Context) (reference, error)) *errand {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.errands[p] != nil {
		return c.errands[p]
	}
	ctx, cancel := context.WithCancel(context.Background())
	e := &errand{began: time.Now(), cancel: cancel, done: make(chan struct{})}
	c.errands[p] = e
	go func() {
		defer close(e.done)
		e.fault.guard(func() { e.found, e.err = work(ctx) })
	}()
	return e
}

// dismiss ends and forgets the errands that are no longer wanted.
func (c *Cache) dismiss(isUnwanted func(purpose) bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	maps.DeleteFunc(c.errands, func(p purpose, e *errand) bool {
		if isUnwanted(p) {
			e.cancel()
		}
		return isUnwanted(p)
	})
}

// Close ends all work in the background. The cache can still be used.
func (c *Cache) Close() { c.dismiss(func(purpose) bool { return true }) }

func (e *errand) isDone() bool {
	select {
	case <-e.done:
		e.fault.raise()
		return true
	default:
		return false
	}
}

// await returns the errand's error once it is done, or that of ctx.
func (e *errand) await(ctx context.Context) error {
	select {
	case <-e.done:
	case <-ctx.Done():
	}
	if e.isDone() {
		return e.err
	}
	return ctx.Err()
}

// awaitSetup has the cache build a setup in the background.
func (r *Run) awaitSetup(ctx context.Context, settings setting.Settings) error {
	if r.options.Patience == 0 || r.cache.entry(settings).value.Load() != nil {
		return nil
	}
	build, cache := purpose{build: setupKey(settings)}, r.cache
	e := cache.errand(build, func(ctx context.Context) (reference, error) {
		_, err := cache.Setup(ctx, settings)
		return reference{}, err
	})
	err := e.await(ctx)
	if e.isDone() {
		cache.dismiss(func(p purpose) bool { return p == build })
	}
	return err
}

// seekReference returns the errand that finds the current segment's reference. The
// optimum is an errand of its own, which outlasts a change of V.
func (r *Run) seekReference() *errand {
	course := r.current().course()
	search := r.cache.errand(purpose{optimum: course.setup}, func(ctx context.Context) (reference, error) {
		_, err := course.setup.Optimum(ctx)
		return reference{}, err
	})
	return r.cache.errand(purpose{band: r.current()}, func(ctx context.Context) (reference, error) {
		if err := search.await(ctx); err != nil {
			return reference{}, err
		}
		return findReference(ctx, course)
	})
}

// dismissErrands ends the searches that neither this run nor a follower waits for.
func (r *Run) dismissErrands() {
	if r.options.Patience == 0 || r.isFollower {
		return
	}
	r.cache.dismiss(func(p purpose) bool {
		isWanted := func(run *Run) bool { return p.optimum == run.current().setup || p.band == run.current() }
		return p.build == "" && !slices.ContainsFunc(r.all(), isWanted)
	})
}

// prepare gives the current segment its reference. With Patience it may be given
// a blank one at first, and is run again from its start when the true one arrives.
func (r *Run) prepare(ctx context.Context) error {
	s := r.current()
	if s.isPrepared() && !s.reference.isAwaited {
		return nil
	}
	if r.options.Patience == 0 {
		found, err := findReference(ctx, s.course())
		if err == nil {
			s.prepare(found)
		}
		return err
	}
	search := r.seekReference()
	if !s.isPrepared() {
		r.waitPatiently(ctx, search)
	}
	switch {
	case search.isDone() && search.err != nil:
		r.cache.dismiss(func(p purpose) bool { return p.band == s || p.optimum == s.setup })
		return search.err
	case search.isDone():
		r.goal = max(r.goal, r.Slot())
		s.forget()
		s.prepare(search.found)
	case s.isPrepared():
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		blank := newReference(s.course(), &optimum.Result{Reason: "it is still being sought"})
		blank.isAwaited = true
		s.prepare(blank)
	}
	return nil
}

// waitPatiently returns when the search is done, ctx ends or patience runs out.
// Queues that start on their target cannot do without it.
func (r *Run) waitPatiently(ctx context.Context, search *errand) {
	s := r.current()
	if !s.fresh || !s.settings.StartAtOptimum {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, search.began.Add(r.options.Patience))
		defer cancel()
	}
	_ = search.await(ctx) // the caller looks at both
}

// AwaitReference waits until no run is Preparing any more, and brings each back to
// the slot that it had reached.
func (r *Run) AwaitReference(ctx context.Context) error {
	if err := r.AdvanceTo(ctx, r.Slot()); err != nil {
		return err
	}
	for _, run := range r.all() {
		if !run.current().reference.isAwaited {
			continue
		}
		if err := run.seekReference().await(ctx); err != nil {
			return err
		}
	}
	return r.AdvanceTo(ctx, r.Slot())
}
