package tui

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
)

// jobs runs all slow work beside the screen, so that no key waits for it.
type jobs struct {
	send             func(tea.Msg)
	ctx              context.Context
	cancel           context.CancelFunc
	running, writing sync.WaitGroup
	waiting          int // jobs whose outcome has not come back
}

// outcome is how a job hands its result back: it runs in the screen's goroutine.
type outcome func(*screen)

// start runs work in a goroutine of its own, and returns how to cancel it.
func (j *jobs) start(work func(context.Context) outcome) context.CancelFunc {
	ctx, cancel := context.WithCancel(j.ctx)
	j.waiting++
	j.running.Go(func() {
		defer cancel()
		defer func() { // Bubble Tea restores the terminal only for a panic of its own goroutines
			if thrown := recover(); thrown != nil {
				text := fmt.Sprintf("%v\n%s", thrown, debug.Stack())
				j.send(outcome(func(*screen) { panic(text) }))
			}
		}()
		j.send(work(ctx))
	})
	return cancel
}

// stop cancels all jobs, and reports whether they ended. One slot of a huge problem
// cannot be cut short, and must not keep the user from quitting; a write is awaited.
func (j *jobs) stop() bool {
	j.cancel()
	j.writing.Wait()
	ended := make(chan struct{})
	go func() { j.running.Wait(); close(ended) }()
	select {
	case <-ended:
		return true
	case <-time.After(time.Second):
		return false
	}
}

// lazy is a value that a job computes for the latest key asked for.
type lazy[Key comparable, Value any] struct {
	key    Key
	value  *Value // nil until it is there
	cancel context.CancelFunc
}

// want starts computing the value for a key, unless that is the key already.
func (l *lazy[Key, Value]) want(j *jobs, key Key, compute func(context.Context) Value) {
	if l.cancel != nil && l.key == key {
		return
	}
	if l.cancel != nil {
		l.cancel()
	}
	l.key, l.value = key, nil
	l.cancel = j.start(func(ctx context.Context) outcome {
		value := compute(ctx)
		whole := ctx.Err() == nil
		return func(*screen) {
			if whole && l.key == key {
				l.value = &value
			}
		}
	})
}
