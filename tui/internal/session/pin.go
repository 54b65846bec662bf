package session

import (
	"context"
	"strings"

	"driftscope/internal/display/plots"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/setting"
)

// TogglePin keeps the run to compare with, or drops the one that was kept.
func (s *Session) TogglePin() {
	if s.Pinned != nil {
		s.Pinned = nil
		s.Tell("The pin is gone.")
		return
	}
	s.Pinned = &plots.Pin{Snapshot: s.Snapshot}
	s.Tell("Pinned. A change such as + or o now starts again at slot 0, under the same random states.")
}

// pinned is a copy of the pinned run, which goes on when the other overtakes it.
type pinned struct {
	pin *plots.Pin
	run *run.Run
}

// prepare lets the copy measure its band, which may take longer than a frame.
func (p *pinned) prepare(ctx context.Context, pin *plots.Pin) {
	if pin != nil && p.pin == pin {
		p.run.AdvanceTo(ctx, 0) // if ctx ends, the next frame tries again
	}
}

// extend returns the pin at a greater age, or nil if it is no further yet.
func (p *pinned) extend(ctx context.Context, pin *plots.Pin, age int64) (longer *plots.Pin, err error) {
	if pin == nil || pin.End-pin.Start >= age {
		return nil, nil
	}
	if p.pin != pin {
		p.run, p.pin = pin.Again(ctx), pin
	}
	if err = p.run.AdvanceTo(ctx, pin.Start+age); err == nil && p.run.SettleCost() < quickSettle {
		err = p.run.Settle(ctx)
	}
	if now := p.run.Snapshot(); now.End > pin.End {
		p.pin = &plots.Pin{Snapshot: now}
		return p.pin, err
	}
	return nil, err
}

// PinName says how the pinned run differs from this one.
func PinName(t *plots.Timeline) string {
	own := t.Pinned.Settings
	own.Average, own.Restart = t.Settings.Average, t.Settings.Restart
	if differences := setting.Differences(t.Settings, own); len(differences) == 1 {
		return strings.NewReplacer("objective = ", "", "scheme = ", "", " = ", "=").Replace(differences[0]) + ":"
	}
	return "pinned"
}
