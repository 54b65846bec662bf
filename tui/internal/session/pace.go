package tui

import (
	"math"
	"time"

	"driftscope/internal/language/format"
)

// pace is how fast slots pass. The transient lasts a hundred slots and the tail a
// million, so most paces give each tenfold of time the same number of seconds.
type pace struct {
	name      string
	least     float64 // slots a second
	perDecade float64 // seconds, or 0 for a constant rate
}

var paces = []pace{
	{"1 slot/s", 1, 0}, {"5 slots/s", 5, 0}, {"12 s a decade", 5, 12}, {"6 s a decade", 5, 6},
	{"3 s a decade", 5, 3}, {"1 s a decade", 15, 1}, {"flat out", math.Inf(1), 0},
}

const (
	defaultPace = 4
	firstRest   = 10_000_000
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

func (m *screen) changePace(by int) {
	m.pace = min(max(m.pace+by, 0), len(paces)-1)
	for age := m.timeline.End - m.timeline.Start; max(m.restAt, firstRest) <= age; {
		m.restAt = 10 * max(m.restAt, firstRest)
	}
	m.tell("Pace: " + paces[m.pace].name + ".")
}

func (m *screen) rest(age int64) {
	m.pause()
	m.restAt = 10 * age
	m.tell("At rest after " + format.Of(age, "slot") + ". Space goes on, and + or o starts a new transient.")
	m.resting = true
}
