package model

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// Program is one optimization problem in numbers: minimize Objective subject to
// Constraints, with each slot's decision taken from Sets.
type Program struct {
	Source      *syntax.Source
	Params      []Param
	Inputs      []Input
	Streams     []Stream
	Vars        []Variable
	Sets        []Set
	Maximize    bool // Objective is the negative of what the user wrote
	Objective   Row
	Constraints []Row
	Network     *Network // nil without nodes
}

// Param is a named constant. Its Range is the whole line if none was given.
type Param struct {
	Name  string
	Value float64
	Range expr.Interval
}

// Input is one random quantity.
type Input struct {
	Name   string
	Stream int
	Range  expr.Interval
}

// Stream draws some inputs together, independently of all other sources.
type Stream struct {
	Name    string
	Inputs  []int
	Columns [][]float64 // each input's value in each outcome
	Probs   []float64   // nil for a trace, whose outcomes come in order
}

// Outcomes returns how many outcomes there are.
func (s *Stream) Outcomes() int { return len(s.Columns[0]) }

// Prob returns the share of slots that have the given outcome.
func (s *Stream) Prob(outcome int) float64 {
	if s.Probs == nil {
		return 1 / float64(s.Outcomes())
	}
	return s.Probs[outcome]
}

// Load writes an outcome's values into in, which has a place for every input.
func (s *Stream) Load(outcome int, in []float64) {
	for c, input := range s.Inputs {
		in[input] = s.Columns[c][outcome]
	}
}

// Everyone is the Owner of a shared variable, and of a row outside the nodes.
const Everyone = syntax.Outside

// Variable is one decision.
type Variable struct {
	Name  string
	Range expr.Interval // of all values that it can take
	Sets  []int         // exactly one of them applies in each state
	Group int           // the first variable that it is ever chosen jointly with
	Owner int
	At    syntax.Span
}

// Set offers Vars their joint Options, or one variable an interval.
type Set struct {
	Vars    []int
	Options [][]*expr.Node
	Lo, Hi  *expr.Node
	When    Condition
}

// Row is an objective, or a constraint that reads Row ≤ 0 or Row = 0. Its value
// is Average at the time averages, plus the time average of Mean.
type Row struct {
	Name          string
	Average, Mean *expr.Node
	Equality      bool
	Owner         int
	At            syntax.Span
}

// Network is the graph of a distributed problem. Node 0 is the root.
type Network struct {
	Nodes []string
	Links []Link
	Costs []Row // each node's share of the objective
}

// Link joins two nodes. From owns its queues.
type Link struct{ From, To int }

// Rows returns the objective, then the constraints.
func (p *Program) Rows() []Row { return append([]Row{p.Objective}, p.Constraints...) }

// Box returns the ranges of all variables and inputs.
func (p *Program) Box() expr.Box {
	var box expr.Box
	for _, v := range p.Vars {
		box.Vars = append(box.Vars, v.Range)
	}
	for _, in := range p.Inputs {
		box.Inputs = append(box.Inputs, in.Range)
	}
	return box
}

// IsRandom reports whether runs differ by their seed.
func (p *Program) IsRandom() bool {
	return slices.ContainsFunc(p.Streams, func(s Stream) bool { return len(s.Probs) > 1 })
}

// HasTrace reports whether some input is replayed in order.
func (p *Program) HasTrace() bool {
	return slices.ContainsFunc(p.Streams, func(s Stream) bool { return s.Probs == nil })
}

// IsPlainInterval reports whether variable v has the same interval in every slot.
func (p *Program) IsPlainInterval(v int) bool {
	set := p.Sets[p.Vars[v].Sets[0]]
	return set.Options == nil && len(set.inputs()) == 0
}

// Sense returns the factor that turns Objective into what the user wrote.
func (p *Program) Sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// Extend returns a copy to which variables and constraints may be added.
func (p *Program) Extend() *Program {
	q := *p
	q.Vars, q.Sets, q.Constraints = slices.Clone(p.Vars), slices.Clip(p.Sets), slices.Clone(p.Constraints)
	return &q
}

// AddInterval adds a variable on a plain interval, and returns its index.
func (p *Program) AddInterval(name string, r expr.Interval, owner int) int {
	v := len(p.Vars)
	p.Vars = append(p.Vars, Variable{Name: name, Range: r, Sets: []int{len(p.Sets)}, Group: v, Owner: owner})
	p.Sets = append(p.Sets, Set{Vars: []int{v}, Lo: expr.Number(r.Lo), Hi: expr.Number(r.Hi)})
	return v
}

// VarNames returns the variables' names in order.
func (p *Program) VarNames() (names []string) {
	for _, v := range p.Vars {
		names = append(names, v.Name)
	}
	return names
}
