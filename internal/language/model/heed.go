package model

import (
	"context"
	"fmt"
	"runtime/debug"
)

// heeding returns what work does, or at once the error of ctx when that ends.
// Some steps cannot be interrupted, such as reading a pipe or finding eigenvalues.
// The work that is left behind stops by itself at its next look at ctx.
func heeding[T any](ctx context.Context, work func() (*T, error)) (*T, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if ctx.Done() == nil {
		return work()
	}
	var result *T
	var err error
	var crash string
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			thrown := recover()
			if thrown != nil {
				crash = fmt.Sprintf("%v\n\n%s", thrown, debug.Stack())
			}
		}()
		result, err = work()
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-done:
	}
	if crash != "" {
		panic(crash) // where the caller can restore the terminal
	}
	return result, err
}
