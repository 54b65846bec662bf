//go:build unix

package tui

import (
	"context"
	"os"
	"syscall"
	"time"

	tea "charm.land/bubbletea/v2"

	"driftscope/tui/internal/job"
)

// suspend stops the program until its shell resumes it. With no shell above it
// the stop is ignored and Bubble Tea would wait for ever, so the program resumes
// itself if it finds that it is still running.
func (m *screen) suspend() {
	m.command = tea.Suspend
	m.pool.Start(func(ctx context.Context) job.Outcome {
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
			syscall.Kill(os.Getpid(), syscall.SIGCONT)
		}
		return job.Nothing
	})
}
