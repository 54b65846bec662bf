package session

import (
	"context"
	"fmt"

	"driftscope/internal/lab/run"
)

// Keep adds the present run to the comparison.
func (s *Session) Keep() {
	s.do(func(_ context.Context, d *driver) error {
		if err := d.run.Keep(); err != nil {
			return fmt.Errorf("%w, and that many are on the screen; C clears them", err)
		}
		return nil
	})
	s.Tell("Kept. Now change something, as with + or o: a new run starts beside it from slot 0, and meets the same random states.")
}

// ClearComparison goes on with the present run alone.
func (s *Session) ClearComparison() {
	s.do(func(_ context.Context, d *driver) error {
		d.run.ClearComparison()
		return nil
	})
	s.Tell(fmt.Sprintf("No run is compared now. c keeps one, up to %d.", run.MaxVariants))
}

func (s *Session) vary(statement string) error {
	event, err := s.Snapshot.Problem.ParseVary(statement)
	if err != nil {
		return err
	}
	s.byHand(func(ctx context.Context, d *driver) error { return d.replace(d.run.ByHand(ctx, event)) })
	return nil
}
