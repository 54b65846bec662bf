package model

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/partition"
)

// Part is a group of variables that must be chosen together, with what they add
// to some rows. It may have no variables: an arrival is such a part.
type Part struct {
	States
	Vars  []int
	Rows  []int
	Terms []*expr.Node // one for each of Rows, with variables numbered by place in Vars
}

// Split divides rows into their constants and independent parts. With everyVar,
// variables that are in no row get parts too.
func (p *Program) Split(rows []*expr.Node, everyVar bool) (constants []float64, parts []*Part) {
	type item struct {
		expr.Term
		row  int // −1 for a variable in no row
		vars []int
	}
	var items []item
	for v := range p.Vars {
		if everyVar {
			items = append(items, item{row: -1, vars: []int{v}})
		}
	}
	for row, n := range rows {
		constant, terms := n.Terms()
		constants = append(constants, constant)
		for _, t := range terms {
			items = append(items, item{t, row, t.Node.Vars()})
		}
	}
	keys := func(i int) (groups []int) {
		if len(items[i].vars) == 0 {
			return []int{-1 - p.originOf(items[i].Node.Inputs()[0])}
		}
		for _, v := range items[i].vars {
			groups = append(groups, p.Vars[v].Group)
		}
		return groups
	}
	for _, group := range partition.Linked(len(items), keys) {
		part := &Part{}
		var terms [][]expr.Term
		for _, i := range group {
			it := items[i]
			if part.Vars = append(part.Vars, it.vars...); it.row < 0 {
				continue
			}
			if last := len(part.Rows) - 1; last < 0 || part.Rows[last] != it.row {
				part.Rows, terms = append(part.Rows, it.row), append(terms, nil)
			}
			terms[len(terms)-1] = append(terms[len(terms)-1], it.Term)
		}
		p.complete(part, terms)
		parts = append(parts, part)
	}
	return constants, parts
}

// originOf numbers where an input comes from: its stream, or for a level itself.
func (p *Program) originOf(input int) int {
	if p.Inputs[input].Kind == Level {
		return len(p.Streams) + input
	}
	return p.Inputs[input].Stream
}

// complete adds the variables that share a set with the part's, and its states.
func (p *Program) complete(part *Part, terms [][]expr.Term) {
	var inputs []int
	seen := map[int]bool{}
	for i := 0; i < len(part.Vars); i++ {
		for _, s := range p.Vars[part.Vars[i]].Sets {
			if !seen[s] {
				seen[s] = true
				part.Vars, inputs = append(part.Vars, p.Sets[s].Vars...), append(inputs, p.Sets[s].inputs()...)
			}
		}
	}
	slices.Sort(part.Vars)
	part.Vars = slices.Clip(slices.Compact(part.Vars))
	for _, row := range terms {
		sum := expr.Combine(0, row...).Rename(part.place)
		part.Terms, inputs = append(part.Terms, sum), append(inputs, sum.Inputs()...)
	}
	part.States = p.StatesOf(inputs)
}

func (part *Part) place(v int) int {
	place, _ := slices.BinarySearch(part.Vars, v)
	return place
}

// Offers calls visit for each way to pick the part's listed options in the state
// in, first options first. It fills box with a point for each listed variable
// and an interval for each other one.
func (part *Part) Offers(in []float64, box []expr.Interval, visit func()) {
	part.offersFrom(0, in, box, visit)
}

func (part *Part) offersFrom(place int, in []float64, box []expr.Interval, visit func()) {
	if place == len(part.Vars) {
		visit()
		return
	}
	v := part.Vars[place]
	for _, s := range part.program.Vars[v].Sets {
		switch set := &part.program.Sets[s]; {
		case !set.When.Holds(in):
		case set.Options == nil:
			box[place] = set.span(0, in)
			part.offersFrom(place+1, in, box, visit)
		case v != slices.Min(set.Vars): // already chosen with an earlier variable
			part.offersFrom(place+1, in, box, visit)
		default:
			for _, option := range set.Options {
				for i, value := range option {
					box[part.place(set.Vars[i])] = expr.Point(value.Eval(nil, in))
				}
				part.offersFrom(place+1, in, box, visit)
			}
		}
	}
}

// MostOffers bounds how many offers a state has.
func (part *Part) MostOffers() float64 {
	count := 1.0
	for _, v := range part.Vars {
		most := 1
		for _, s := range part.program.Vars[v].Sets {
			if set := part.program.Sets[s]; v == slices.Min(set.Vars) {
				most = max(most, len(set.Options))
			}
		}
		count *= float64(most)
	}
	return count
}

// Intervals counts the part's variables that have an interval in some state.
func (part *Part) Intervals() (count int) {
	isInterval := func(s int) bool { return part.program.Sets[s].Options == nil }
	for _, v := range part.Vars {
		if slices.ContainsFunc(part.program.Vars[v].Sets, isInterval) {
			count++
		}
	}
	return count
}

// Box returns the ranges of the part's variables, and of the inputs it reads.
func (part *Part) Box() expr.Box {
	box := expr.Box{Vars: make([]expr.Interval, len(part.Vars))}
	for i, v := range part.Vars {
		box.Vars[i] = part.program.Vars[v].Range
	}
	if len(part.Streams)+len(part.Levels) > 0 {
		box.Inputs = make([]expr.Interval, len(part.program.Inputs))
	}
	for input := range part.EachInput {
		box.Inputs[input] = part.program.Inputs[input].Range
	}
	return box
}

// Pin narrows the inputs of a Box to the state in.
func (part *Part) Pin(box expr.Box, in []float64) {
	for input := range part.EachInput {
		box.Inputs[input] = expr.Point(in[input])
	}
}

// TooLarge returns an error if one slot's choice in this part is out of reach.
func (part *Part) TooLarge() error {
	if len(part.Vars) == 0 {
		return nil
	}
	first := part.program.Vars[part.Vars[0]]
	switch source := part.program.Source; {
	case part.MostOffers() > maxOptions:
		return source.Errorf(first.At, "%s must be chosen together with other listed variables, in more than the limit of 1,000,000 combinations", first.Name)
	case part.Intervals() > expr.MaxCoupled:
		return source.Errorf(first.At, "nonlinear terms tie %s to more than the limit of %d variables", first.Name, expr.MaxCoupled)
	}
	return nil
}
