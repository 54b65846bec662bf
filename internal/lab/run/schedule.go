package run

import (
	"slices"

	"driftscope/internal/lab/window"
	"driftscope/internal/language/setting"
)

func (s *segment) restartByHand(slot int64) {
	s.restarts.ByHand = append(s.restarts.ByHand, slot-s.start)
	s.latest = nil
	last := len(s.samples) - 1
	if last >= 0 && s.samples[last].Slot == slot { // its held frame ends here
		s.samples = slices.Clip(s.samples[:last])
	}
}

// redraw takes on settings that the queues do not feel.
func (s *segment) redraw(settings setting.Settings) {
	if settings.Restart != s.settings.Restart {
		s.samples = nil
		s.latest = nil
		s.restarts = window.Restarts{Schedule: settings.Restart, ByHand: s.restarts.ByHand, TransientEnd: s.restarts.TransientEnd}
	}
	s.settings = settings
}
