package setting

import (
	"fmt"
	"math"
	"strconv"
)

// Exact writes a number so that it reads back the same.
func Exact(v float64) string {
	size := math.Abs(v)
	if size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Average is a rule for the window over which decisions are averaged.
type Average uint8

const (
	Full      Average = iota // everything since the segment began
	Staggered                // since the last restart
	Held                     // the last completed frame
	Shifted                  // the later half
	Adaptive                 // the window over which the queues moved least
	Averages                 // how many there are
)

// AverageNames lists the averages in order.
var AverageNames = []string{"full", "staggered", "held", "shifted", "adaptive"}

func (a Average) String() string { return AverageNames[a] }

// Restarts reports whether the average follows the restart schedule.
func (a Average) Restarts() bool { return a == Staggered || a == Held }

// Scheme is a way to spread a problem over its network.
type Scheme uint8

const (
	Central Scheme = iota
	Consensus
	Replicated
	Keeper
	Tree
	Marginal
	Schemes // how many there are
)

// SchemeNames lists the schemes in order.
var SchemeNames = []string{"central", "consensus", "replicated", "keeper", "tree", "marginal"}

func (s Scheme) String() string { return SchemeNames[s] }

// Schedule says when the staggered average restarts.
type Schedule struct {
	Kind   ScheduleKind
	Ratio  float64 // of Geometric
	Period int64   // of Every
}

// ScheduleKind is the rule of a Schedule.
type ScheduleKind uint8

const (
	Geometric ScheduleKind = iota
	Every
	Steady
	Manual
	ScheduleKinds // how many there are
)

// The range of a geometric schedule's ratio.
const MinRatio, MaxRatio = 1.001, 1e6

// ScheduleNames lists the kinds of schedule in order.
var ScheduleNames = []string{"geometric", "every", "steady", "manual"}

func (s Schedule) String() string {
	switch s.Kind {
	case Geometric:
		return "geometric " + Exact(s.Ratio)
	case Every:
		return fmt.Sprint("every ", s.Period)
	}
	return ScheduleNames[s.Kind]
}
