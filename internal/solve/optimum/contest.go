package optimum

import (
	"context"
	"slices"

	"driftscope/internal/solve/method"
)

// contest is a block in which one of several users is served, and each user has
// states and intervals of its own. It has the product of their states, yet an
// expectation needs only their sum: the user who gains most wins, and the chance
// that no other gains more is a product.
type contest struct {
	mandatory bool // someone must be served
	users     int
	entries   []entry
	outsiders []entry // the states in which a user cannot be served
}

// entry is one state of one user.
type entry struct {
	user          int
	prob          float64
	idle, serving states // that state, in the user's block with its binary at 0 and at 1
}

const (
	minContestStates = 500  // fewer joint states are quickly gone through
	maxEntries       = 4000 // of all contests together
)

// findContests returns the blocks that are contests, among those with many states.
func findContests(ctx context.Context, form *method.Form) map[*method.Block]*contest {
	largest := largestSelections(form)
	var blocks []*method.Block
	var selections []selection
	for _, b := range form.Blocks {
		s, ok := largest[b]
		if ok && b.Count() >= minContestStates && hasWholeTables(b, form) {
			blocks = append(blocks, b)
			selections = append(selections, s)
		}
	}
	if blocks == nil {
		return nil
	}
	f, err := newContestFinder(ctx, form, selections)
	if err != nil {
		return nil
	}
	contests := map[*method.Block]*contest{}
	for i, b := range blocks {
		c, ok := f.contestOf(ctx, b, selections[i])
		if ok {
			contests[b] = c
		}
	}
	return contests
}

// hasWholeTables reports whether a block's laws list all of their outcomes.
func hasWholeTables(b *method.Block, form *method.Form) bool {
	isCut := func(i int) bool { return form.Slot.Streams[i].Cut.Mass > 0 }
	return !hasContinuousLaw(b, form.Slot) && !slices.ContainsFunc(b.Streams, isCut)
}

// contestFinder has the blocks that are left once the selections are fixed.
type contestFinder struct {
	*oracle
	idle, serving []*method.Block // of each variable
	room          float64         // for more entries
}

func newContestFinder(ctx context.Context, form *method.Form, selections []selection) (*contestFinder, error) {
	idle, err := blocksByVariable(ctx, form, selections, 0)
	if err != nil {
		return nil, err
	}
	serving, err := blocksByVariable(ctx, form, selections, 1)
	return &contestFinder{oracle: newOracle(form), idle: idle, serving: serving, room: maxEntries}, err
}

func blocksByVariable(ctx context.Context, form *method.Form, selections []selection, value float64) ([]*method.Block, error) {
	fixed, err := method.Compile(ctx, withFixed(form, selections, value))
	if err != nil {
		return nil, err
	}
	return blockOfEach(fixed), nil
}

// contestOf reports false if the users have more in common than the selection.
func (f *contestFinder) contestOf(ctx context.Context, b *method.Block, s selection) (*contest, bool) {
	var vars, streams []int
	for _, v := range s.vars {
		vars = append(vars, f.idle[v].Vars...)
		streams = append(streams, f.idle[v].Streams...)
		f.room -= f.idle[v].Count()
	}
	slices.Sort(vars)
	slices.Sort(streams)
	if !slices.Equal(vars, b.Vars) || !slices.Equal(streams, b.Streams) || f.room < 0 {
		return nil, false
	}
	c := &contest{mandatory: s.mandatory, users: len(s.vars)}
	for user, v := range s.vars {
		for state := range int(f.idle[v].Count()) {
			e := entry{user: user, idle: oneState(f.idle[v], state), serving: oneState(f.serving[v], state)}
			_, e.prob = e.idle.load(state, f.scratch.Inputs)
			switch {
			case e.prob == 0:
			case f.checkChoice(ctx, e.idle) != nil:
				return nil, false
			case f.checkChoice(ctx, e.serving) == nil:
				c.entries = append(c.entries, e)
			default:
				c.outsiders = append(c.outsiders, e)
			}
		}
	}
	return c, !c.mandatory || c.outsiders == nil
}

// cost estimates one verdict in nanoseconds.
func (c *contest) cost() (cost float64) {
	for _, e := range slices.Concat(c.entries, c.outsiders) {
		cost += e.idle.cost() + e.serving.cost() + 600
	}
	return cost
}
