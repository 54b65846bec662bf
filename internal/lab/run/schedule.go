package run

import (
	"math"
	"slices"

	"driftscope/internal/language/setting"
)

// lastRestart returns the latest restart at or before t, or 0 if there is none.
func (s *segment) lastRestart(t int64) int64 {
	last := latestOf(s.byHand, t)
	switch schedule := s.settings.Restart; schedule.Kind {
	case setting.Geometric:
		for len(s.geometric) == 0 || s.geometric[len(s.geometric)-1] < t {
			previous := latestOf(s.geometric, t)
			// The factor keeps 1.1 × 10 from rounding up to 12.
			s.geometric = append(s.geometric, max(previous+1, int64(min(math.Ceil(schedule.Ratio*float64(previous)*(1-4e-16)), 1<<62))))
		}
		return max(last, latestOf(s.geometric, t))
	case setting.Every:
		return max(last, t-t%schedule.Period)
	case setting.Steady:
		if s.transientEnd <= t {
			return max(last, s.transientEnd)
		}
	}
	return last
}

func latestOf(sorted []int64, t int64) int64 {
	if after, _ := slices.BinarySearch(sorted, t+1); after > 0 {
		return sorted[after-1]
	}
	return 0
}

// heldFrame returns the last frame complete at t, or the running one if none is.
func (s *segment) heldFrame(t int64) (from, to int64) {
	if to = s.lastRestart(t); to == 0 {
		return 0, t
	}
	return s.lastRestart(to - 1), to
}

func (s *segment) restartByHand(slot int64) {
	s.byHand, s.latest = append(s.byHand, slot-s.start), nil
	if last := len(s.samples) - 1; last >= 0 && s.samples[last].Slot == slot { // its held frame ends here
		s.samples = slices.Clip(s.samples[:last])
	}
}

// redraw takes on settings that the queues do not feel.
func (s *segment) redraw(settings setting.Settings) {
	if settings.Restart != s.settings.Restart {
		s.samples, s.latest, s.geometric = nil, nil, nil
	}
	s.settings = settings
}
