package model

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

// backlogMember is a queue or a store, whose level may be read before its own line.
type backlogMember struct {
	name       string
	backlog    *Backlog
	constraint int
}

func (b *builder) declareBacklogs() {
	b.visible = paramName
	for i := range b.Constraints {
		c := &b.Constraints[i]
		if c.Backlog == nil {
			continue
		}
		b.inNodes(&c.Statement, func() {
			b.repeat(&c.Statement, quota{"queues", len(b.backlogs), maxRows}, []syntax.Member{c.Name}, func() {
				name := b.define(c.Name, len(b.backlogs))
				b.backlogs = append(b.backlogs, backlogMember{name: name, backlog: b.newBacklog(c.Backlog, name)})
			})
		})
	}
}

func (b *builder) newBacklog(declared *syntax.Backlog, name string) *Backlog {
	backlog := &Backlog{Level: None, IsStore: declared.Lo != nil}
	if !backlog.IsStore {
		return backlog
	}
	walls := expr.Interval{Lo: b.number(declared.Lo), Hi: b.number(declared.Hi)}
	at := syntax.Span{Start: declared.Lo.At.Start, End: declared.Hi.At.End}
	switch {
	case walls.Lo > walls.Hi:
		panic(b.Errorf(at, "the store %s is empty: its walls are [%g, %g]", name, walls.Lo, walls.Hi).Fix("put the lower wall first"))
	case walls.Size() > maxBound:
		panic(b.Errorf(at, "the walls of %s reach beyond 1e15", name))
	}
	backlog.Walls = walls
	if declared.Worth != nil {
		backlog.Worth = b.number(declared.Worth)
	}
	return backlog
}

// levelOf returns the input that holds a backlog's level, which is made when it is first read.
func (b *builder) levelOf(member int) int {
	backlog := b.backlogs[member].backlog
	if backlog.Level != None || b.idle {
		return backlog.Level
	}
	input := Input{Name: b.backlogs[member].name, Kind: Level, Stream: None, Range: expr.Interval{Hi: maxLevel}}
	if backlog.IsStore {
		input.Range = backlog.Walls
	}
	backlog.Level = len(b.program.Inputs)
	b.program.Inputs = append(b.program.Inputs, input)
	b.box.Inputs = append(b.box.Inputs, input.Range)
	b.state = append(b.state, 0)
	return backlog.Level
}

func (b *builder) addBacklog(c *syntax.Constraint, name string) {
	member := b.names.places[name]
	b.backlogs[member].constraint = len(b.program.Constraints)
	backlog := b.backlogs[member].backlog
	backlog.In = b.ofOneSlot(b.resolve(c.Backlog.In), "in")
	backlog.Out = b.ofOneSlot(b.resolve(c.Backlog.Out), "out")
	row := Row{Name: name, Average: expr.Number(0), Mean: expr.Sub(backlog.In, backlog.Out), Owner: b.node, At: c.Body, Backlog: backlog}
	if backlog.IsStore {
		b.refuseUnseen(row.Mean, "a store, whose walls the choice must keep to")
		b.addRow(row, equated)
		b.addWalls(row, b.levelOf(member))
		return
	}
	b.addRow(row, bounded)
	b.checkAmount(backlog.In, c.Backlog.In.At)
	b.checkAmount(backlog.Out, c.Backlog.Out.At)
}

// addWalls keeps the level that a slot leaves between a store's walls.
func (b *builder) addWalls(store Row, level int) {
	after := expr.Add(&expr.Node{Op: expr.Input, Index: level, At: store.At}, store.Mean)
	walls := store.Backlog.Walls
	b.program.Always = append(b.program.Always,
		AlwaysRow{Name: store.Name + ".lo", Expr: expr.Sub(expr.Number(walls.Lo), after), Owner: store.Owner, At: store.At},
		AlwaysRow{Name: store.Name + ".hi", Expr: expr.Sub(after, expr.Number(walls.Hi)), Owner: store.Owner, At: store.At},
	)
}

// checkAmount refuses a flow of a queue that can be negative or infinite. Where
// an always row or a continuous law limits its variables, the sign is taken on trust.
func (b *builder) checkAmount(flow *expr.Node, at syntax.Span) {
	r := b.rangeOf(flow)
	switch {
	case !(r.Size() <= expr.Huge):
		panic(b.Errorf(at, "%s can be infinite or beyond 1e100", b.Excerpt(at)).Fix("narrow the bounds"))
	case r.Lo >= -1e-12*r.Size(), flow.HasVars() && b.mayBeLimited(flow):
		return
	}
	panic(b.Errorf(at, "%s cannot be shown to stay at 0 or above, as what enters or leaves a queue must", b.Excerpt(at)).
		Fix("move what is subtracted to the other side, narrow the bounds, or write max(%s, 0)", b.Excerpt(at)))
}

func (b *builder) mayBeLimited(flow *expr.Node) bool {
	p := b.program
	if slices.ContainsFunc(b.Constraints, func(c syntax.Constraint) bool { return c.Always }) {
		return true
	}
	var inputs []int
	for _, v := range flow.Vars() {
		for _, s := range p.Vars[v].Sets {
			inputs = append(inputs, p.Sets[s].inputs()...)
		}
	}
	return p.StatesOf(inputs).Count() > maxTightened
}

// finishBacklogs tells each level whose it is.
func (b *builder) finishBacklogs() {
	for _, member := range b.backlogs {
		if level := member.backlog.Level; level != None {
			b.program.Inputs[level].Constraint = member.constraint
		}
	}
}
