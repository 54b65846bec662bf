package session

import (
	"math"
	"time"
)

// pace is how fast slots pass. The transient lasts a hundred slots and the tail a
// million, so most paces give each tenfold of time the same number of seconds.
type pace struct {
	name      string
	least     float64 // slots a second
	perDecade float64 // seconds, or 0 for a constant rate
}

var flatOut = pace{"flat out", math.Inf(1), 0}

var paces = []pace{
	{"1 slot/s", 1, 0}, {"5 slots/s", 5, 0}, {"12 s a decade", 5, 12}, {"6 s a decade", 5, 6},
	{"3 s a decade", 5, 3}, {"1 s a decade", 15, 1}, flatOut,
}

// closePaces are for a view that shows single slots.
var closePaces = []pace{
	{"1 slot/s", 1, 0}, {"3 slots/s", 3, 0}, {"10 slots/s", 10, 0}, {"30 slots/s", 30, 0},
	{"100 slots/s", 100, 0}, {"1,000 slots/s", 1000, 0}, flatOut,
}

const (
	usualPace      = 4
	usualClosePace = 2
	firstRest      = 10_000_000
)

func (p pace) isFlatOut() bool { return math.IsInf(p.least, 1) }

// slots returns how many slots are due in some time, easing off toward restAt.
func (p pace) slots(age, restAt int64, elapsed time.Duration) float64 {
	rate := p.least
	if p.perDecade > 0 {
		ease := min(1, 0.1+3*(1-float64(age)/float64(restAt)))
		rate = max(rate, ease*float64(age)*math.Ln10/p.perDecade)
	}
	return rate * elapsed.Seconds()
}

// closeUpReach is how many slots before a script's next event a close-up slows down.
const closeUpReach = 100

// isCloseUp reports whether slots pass one by one. A script that has far to go
// would take hours at that pace.
func (s *Session) isCloseUp() bool {
	now := s.Snapshot
	isFar := now.Next < len(now.Events) && now.Events[now.Next].Slot > now.End+closeUpReach
	return s.needs.CloseUp && !(isFar && s.Stop() < s.Stops())
}

func (s *Session) pace() pace {
	if s.isCloseUp() {
		return closePaces[s.clock.closePace]
	}
	return paces[s.clock.pace]
}

// Pace names the pace, unless it is the usual one.
func (s *Session) Pace() string {
	if s.pace() == paces[usualPace] {
		return ""
	}
	return s.pace().name
}

// ChangePace goes one step faster, or with −1 slower.
func (s *Session) ChangePace(by int) {
	if s.isCloseUp() {
		s.clock.closePace = min(max(s.clock.closePace+by, 0), len(closePaces)-1)
	} else {
		s.clock.pace = min(max(s.clock.pace+by, 0), len(paces)-1)
	}
	for s.clock.restAt <= ageOf(s.Snapshot) {
		s.clock.restAt *= 10
	}
	s.Tell("Pace: " + s.pace().name + ".")
}
