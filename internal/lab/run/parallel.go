package run

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

func cores() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }

// InParallel does n independent jobs on all cores.
func InParallel(n int, job func(i int)) {
	var next atomic.Int64
	work := func() {
		for {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			job(i)
		}
	}
	var others sync.WaitGroup
	var fault relay
	for range min(n, cores()) - 1 {
		others.Go(func() { fault.guard(work) })
	}
	work()
	others.Wait()
	fault.raise()
}

// relay carries a panic from one goroutine to another that waits for it, which
// can then restore the terminal and save the run.
type relay struct{ report atomic.Pointer[string] }

func (r *relay) guard(work func()) {
	defer func() {
		thrown := recover()
		if thrown != nil {
			r.report.Store(new(fmt.Sprintf("%v\n\n%s", thrown, debug.Stack())))
		}
	}()
	work()
}

func (r *relay) raise() {
	report := r.report.Load()
	if report != nil {
		panic(*report)
	}
}
