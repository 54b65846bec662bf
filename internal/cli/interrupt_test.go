package cli

import (
	"context"
	"errors"
	"io"
	"testing"
)

func TestWorkThatIgnoresAnInterruptIsAbandoned(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	a := &app{ctx: ctx, console: console{stderr: io.Discard}}
	_, err := await(a, func(*progress) (int, error) {
		interrupt()
		<-t.Context().Done()
		return 0, nil
	})
	if !errors.Is(err, errAbandoned) || !isInterruption(err) {
		t.Errorf("got %v", err)
	}
}
