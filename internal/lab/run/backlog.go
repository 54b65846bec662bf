package run

import (
	"math"

	"driftscope/internal/language/model"
)

// Backlog is what some real queues or stores held, on average over a window.
type Backlog struct {
	Name     string
	IsStore  bool
	Mean     float64   // the level at the start of a slot; of a family, the total
	Arrivals float64   // the mean of what came in
	Members  []Backlog // of a family
}

// Wait returns the mean slots that an arrival waits, by Little's law. It is NaN
// for a store, and where nothing came in.
func (b Backlog) Wait() float64 {
	if b.IsStore || !(b.Arrivals > 0) {
		return math.NaN()
	}
	return b.Mean / b.Arrivals
}

// WithMembers returns a family's total, and then each member.
func (b Backlog) WithMembers() []Backlog { return append([]Backlog{b}, b.Members...) }

// Backlogs returns each family of real queues or stores in a reading. One without
// subscripts has no Members.
func (s *Setup) Backlogs(a *Reading) (backlogs []Backlog) {
	if a.Levels == nil {
		return nil
	}
	var singles []Backlog
	var names []string
	for k, row := range s.Form.Queues() {
		if row.Backlog != nil {
			singles = append(singles, Backlog{Name: row.Name, IsStore: row.Backlog.IsStore, Mean: a.Levels[k], Arrivals: a.Arrivals[k]})
			names = append(names, row.Name)
		}
	}
	for _, family := range model.Families(names) {
		total := Backlog{Name: family.Name}
		for _, member := range family.Members {
			single := singles[member.Place]
			total.IsStore = total.IsStore || single.IsStore
			total.Mean += single.Mean
			total.Arrivals += single.Arrivals
			if len(family.Axes) > 0 {
				total.Members = append(total.Members, single)
			}
		}
		backlogs = append(backlogs, total)
	}
	return backlogs
}

// AllQueues returns all real queues of a reading together, without the stores. Its
// Mean is NaN if there are none.
func (s *Setup) AllQueues(a *Reading) Backlog {
	var total Backlog
	count := 0
	for k, row := range s.Form.Queues() {
		if row.IsRealQueue() {
			total.Mean += a.Levels[k]
			total.Arrivals += a.Arrivals[k]
			count++
		}
	}
	if count == 0 {
		total.Mean = math.NaN()
	}
	return total
}
