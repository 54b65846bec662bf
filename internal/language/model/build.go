package model

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// builder turns statements into a Program. It panics with a *syntax.Error.
type builder struct {
	*syntax.File
	program *Program
	symbols map[string]*expr.Node
	names   []string
	node    int // whose statement is being read
}

// Build fills in the objective and params of settings, and checks the result.
func (p *Problem) Build(ctx context.Context, settings setting.Settings) (*Program, error) {
	return heeding(ctx, func() (*Program, error) { return p.build(settings) })
}

func (p *Problem) build(settings setting.Settings) (_ *Program, err error) {
	defer syntax.Catch(&err)
	b := &builder{File: p.file, program: &Program{Source: p.file.Source}, symbols: map[string]*expr.Node{}, node: Everyone}
	b.addParams(settings.Params)
	b.addRandoms(p.traces)
	b.addNetwork()
	b.addVariables()
	box := b.program.Box()
	b.addObjective(settings.Objective, box)
	b.addConstraints(box)
	return b.program, nil
}

func (b *builder) define(name syntax.Name, meaning *expr.Node) {
	if _, taken := b.symbols[name.Text]; taken {
		panic(b.Errorf(name.At, "%s is already declared", name.Text).Fix("give each param, input and variable its own name, in all nodes"))
	}
	if _, taken := functions[strings.ToLower(name.Text)]; taken {
		panic(b.Errorf(name.At, "%s is the name of a function", name.Text).Fix("choose another name"))
	}
	b.symbols[name.Text], b.names = meaning, append(b.names, name.Text)
}

func (b *builder) addParams(changed map[string]setting.Change) {
	for _, declared := range b.Params {
		name := declared.Name
		if slices.Contains(setting.Names(), name.Text) {
			panic(b.Errorf(name.At, "%s is the name of a setting", name.Text).Fix("choose another name, or write: set %s = ...", name.Text))
		}
		param := Param{Name: name.Text, Value: b.number(declared.Value), Range: expr.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}}
		if declared.Lo != nil {
			param.Range = expr.Interval{Lo: b.number(declared.Lo), Hi: b.number(declared.Hi)}
		}
		source, at := b.Source, declared.Value.At
		if change, ok := changed[name.Text]; ok {
			param.Value, source, at = change.Number, change.Source, change.At
		}
		if param.Value < param.Range.Lo || param.Value > param.Range.Hi {
			panic(source.Errorf(at, "%s = %g is outside its range [%g, %g]", name.Text, param.Value, param.Range.Lo, param.Range.Hi))
		}
		b.define(name, expr.Number(param.Value))
		b.program.Params = append(b.program.Params, param)
	}
}

func (b *builder) addObjective(name string, box expr.Box) {
	p := b.program
	var parts []Row
	for _, o := range b.Objectives {
		if objectiveName(o) == name {
			b.node, p.Maximize = o.Node, o.Maximize
			parts = append(parts, b.row(name, expr.Scale(p.Sense(), b.resolve(o.Expr)), o.Expr.At))
		}
	}
	p.Objective = SumOf(parts...)
	p.Objective.Owner = Everyone
	need := minimized
	if p.Maximize {
		need = maximized
	}
	b.check(&p.Objective, box, need)
	if p.Network == nil {
		return
	}
	shares := make([][]Row, len(p.Network.Nodes))
	for _, part := range parts {
		for _, share := range b.shares(part) {
			shares[share.Owner] = append(shares[share.Owner], share)
		}
	}
	for node, own := range shares {
		cost := SumOf(own...)
		cost.Owner, cost.Average = node, cost.Average.Restrict(box)
		p.Network.Costs = append(p.Network.Costs, cost)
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
	sum.Average, sum.Mean = expr.Combine(0, averages...), expr.Combine(0, means...)
	return sum
}

func (b *builder) addConstraints(box expr.Box) {
	taken := map[string]bool{}
	for i, c := range b.Constraints {
		name := c.Name.Text
		if name == "" {
			name = "c" + strconv.Itoa(i+1)
		}
		if taken[name] {
			panic(b.Errorf(c.Name.At, "there is already a constraint called %s", name).Fix("give each its own name; unnamed ones are c1, c2, ... by position"))
		}
		taken[name], b.node = true, c.Node
		for s, side := range c.Sides {
			small, large := b.resolve(side.Left), b.resolve(side.Right)
			if side.Op == ">=" {
				small, large = large, small
			}
			row := b.row(name, expr.Sub(small, large), syntax.Span{Start: side.Left.At.Start, End: side.Right.At.End})
			if isLower := (s == 0) == (side.Op == "<="); len(c.Sides) == 2 && isLower {
				row.Name += ".lo"
			} else if len(c.Sides) == 2 {
				row.Name += ".hi"
			}
			need := bounded
			if row.Equality = side.Op == "="; row.Equality {
				need = equated
			}
			if b.program.Network != nil {
				b.shares(row)
			}
			b.check(&row, box, need)
			b.program.Constraints = append(b.program.Constraints, row)
		}
	}
}

// row parts an expression into what stands inside mean() and what does not.
func (b *builder) row(name string, whole *expr.Node, at syntax.Span) Row {
	constant, terms := whole.Terms()
	var averages, means []expr.Term
	for _, t := range terms {
		if t.Node.Op == expr.Mean {
			means = append(means, expr.Term{Coef: t.Coef, Node: t.Node.Args[0]})
			continue
		}
		if inner := t.Node.First(expr.Mean); inner != nil {
			panic(b.Errorf(inner.At, "mean(...) may only be added and scaled").Fix("move the function inside mean, or use the bare variable for its average"))
		}
		if input := t.Node.First(expr.Input); input != nil {
			name := b.program.Inputs[input.Index].Name
			panic(b.Errorf(input.At, "the random input %s stands outside mean(...)", name).Fix("wrap its term, as in mean(%s)", b.Excerpt(t.Node.At)))
		}
		averages = append(averages, t)
	}
	return Row{Name: name, Average: expr.Combine(constant, averages...), Mean: expr.Combine(0, means...), Owner: b.node, At: at}
}
