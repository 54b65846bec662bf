package model

import (
	"strconv"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

func (b *builder) addObjective(name string) {
	p := b.program
	p.NoObjective = len(b.Objectives) == 0
	need := minimized
	var parts []Row
	for i := range b.Objectives {
		o := &b.Objectives[i]
		if objectiveName(*o) != name {
			continue
		}
		p.Maximize = o.Maximize
		if o.Maximize {
			need = maximized
		}
		b.inNodes(&o.Statement, func() {
			if o.If == nil || b.holds(o.If) {
				parts = append(parts, b.row(name, expr.Scale(p.Sense(), b.resolve(o.Expr)), o.Expr.At, need))
			}
		})
		b.record(ObjectiveStatement, &o.Statement, nil, syntax.Member{Name: o.Name}).expression = o.Expr
	}
	p.Objective = SumOf(parts...)
	p.Objective.Name = name
	p.Objective.Owner = Everyone
	b.check(&p.Objective, need)
	if p.Network != nil {
		b.shareCosts(parts)
	}
}

// SumOf adds rows. The sum is named and owned like the first.
func SumOf(rows ...Row) Row {
	var sum Row
	var averages, means []expr.Term
	if len(rows) > 0 {
		sum = rows[0]
	}
	for _, row := range rows {
		averages = append(averages, expr.Term{Coef: 1, Node: row.Average})
		means = append(means, expr.Term{Coef: 1, Node: row.Mean})
	}
	sum.Average = expr.Combine(0, averages...)
	sum.Mean = expr.Combine(0, means...)
	return sum
}

// addConstraints adds the constraints, queues, stores and always rows, in the order written.
func (b *builder) addConstraints() {
	p := b.program
	taken := map[string]bool{}
	var plain, always int // how many statements so far, which numbers the unnamed ones
	for i := range b.Constraints {
		c := &b.Constraints[i]
		firstRow, firstAlways := len(p.Constraints), len(p.Always)
		switch {
		case c.Backlog != nil:
			b.repeatRow(c, "", taken, b.addBacklog)
			kind := QueueStatement
			if c.Backlog.Lo != nil {
				kind = StoreStatement
			}
			b.record(kind, &c.Statement, between(firstRow, len(p.Constraints)), c.Name).constraint = c
		case c.Always:
			always++
			b.repeatRow(c, "always"+strconv.Itoa(always), taken, b.addAlways)
			b.record(AlwaysStatement, &c.Statement, between(firstAlways, len(p.Always)), c.Name).constraint = c
		default:
			plain++
			b.repeatRow(c, "c"+strconv.Itoa(plain), taken, b.addConstraint)
			b.record(ConstraintStatement, &c.Statement, between(firstRow, len(p.Constraints)), c.Name).constraint = c
		}
	}
}

// repeatRow calls add with the name of each member of a statement.
func (b *builder) repeatRow(c *syntax.Constraint, unnamed string, taken map[string]bool, add func(*syntax.Constraint, string)) {
	b.inNodes(&c.Statement, func() {
		b.repeat(&c.Statement, b.rowQuota(), []syntax.Member{c.Name}, func() {
			name := b.rowName(c, unnamed)
			if taken[name] {
				fix := "give each its own name; unnamed ones are c1, c2, ... by position"
				if len(b.bound) > 0 {
					fix = b.repeatFix(name)
				}
				panic(b.Errorf(c.Name.At, "there is already a constraint called %s", name).Fix("%s", fix))
			}
			taken[name] = true
			add(c, name)
		})
	})
}

// rowName gives a row that repeats, but has no subscripts, the values of its indices.
func (b *builder) rowName(c *syntax.Constraint, unnamed string) string {
	if c.Backlog != nil {
		name, _ := b.find(&b.names, c.Name.Text, c.Name.Subscripts, c.Name.At)
		return name
	}
	var axes []*indexSet
	for _, subscript := range c.Name.Subscripts {
		v, _ := b.valueNamed(subscript)
		axes = append(axes, v.set)
	}
	if axes != nil {
		return b.memberName(c.Name.Text, axes, c.Name.Subscripts)
	}
	if c.Name.Text == "" {
		return unnamed + subscriptsOf(b.bound)
	}
	return c.Name.Text + subscriptsOf(b.bound)
}

func subscriptsOf(bound []binding) string {
	if len(bound) == 0 {
		return ""
	}
	var values []string
	for _, binding := range bound {
		values = append(values, binding.String())
	}
	return "[" + strings.Join(values, ",") + "]"
}

// side is one comparison of a constraint, turned to read small ≤ large or small = large.
type side struct {
	name         string
	small, large *expr.Node
	need         use
	at           syntax.Span
}

func (b *builder) sides(c *syntax.Constraint, name string) (sides []side) {
	for i, written := range c.Sides {
		s := side{name: name, small: b.resolve(written.Left), large: b.resolve(written.Right), need: bounded}
		s.at = syntax.Span{Start: written.Left.At.Start, End: written.Right.At.End}
		switch written.Op {
		case ">=":
			s.small, s.large = s.large, s.small
		case "=":
			s.need = equated
		}
		isLower := (i == 0) == (written.Op == "<=")
		switch {
		case len(c.Sides) == 1:
		case isLower:
			s.name += ".lo"
		default:
			s.name += ".hi"
		}
		sides = append(sides, s)
	}
	return sides
}

func (b *builder) addConstraint(c *syntax.Constraint, name string) {
	for _, s := range b.sides(c, name) {
		difference := expr.Sub(s.small, s.large)
		b.noteCancelled(s, difference)
		b.addRow(b.row(s.name, difference, s.at, s.need), s.need)
	}
}

func (b *builder) addRow(row Row, need use) {
	row.Equality = need == equated
	if b.program.Network != nil {
		b.shares(row)
	}
	b.check(&row, need)
	b.program.Constraints = append(b.program.Constraints, row)
}

// row parts an expression into what stands inside mean() and what does not.
func (b *builder) row(name string, whole *expr.Node, at syntax.Span, need use) Row {
	if level := b.program.firstInput(whole, Level); level != nil {
		panic(b.Errorf(level.At, "%s is a level, so it can be read only in always, in and out", b.program.Inputs[level.Index].Name).
			Fix("the method keeps queues short by itself, and a lower V keeps them shorter"))
	}
	constant, terms := whole.Terms()
	var averages, means []expr.Term
	for _, t := range terms {
		if t.Node.Op == expr.Mean {
			means = append(means, expr.Term{Coef: t.Coef, Node: t.Node.Args[0]})
			continue
		}
		average := b.replaceMeans(t, need)
		if input := average.First(expr.Input); input != nil {
			panic(b.Errorf(input.At, "the random input %s stands outside mean(...)", b.program.Inputs[input.Index].Name).Fix("%s", b.wrapFix(t.Node, need)))
		}
		averages = append(averages, expr.Term{Coef: t.Coef, Node: average})
	}
	return Row{
		Name:    name,
		Average: expr.Combine(constant, averages...).Closed(b.box),
		Mean:    expr.Combine(0, means...).Closed(b.box),
		Owner:   b.node,
		At:      at,
	}
}

func (b *builder) wrapFix(term *expr.Node, need use) string {
	fix := "wrap its term, as in mean(" + b.Excerpt(term.At) + ")"
	if need == bounded || need == equated {
		fix += "; or start the line with always, if it must hold in each slot"
	}
	return fix
}
