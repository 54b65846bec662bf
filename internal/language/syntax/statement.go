package syntax

import (
	"slices"
	"strings"
)

// param = "param" name "=" expression [ "in" interval ]
func (p *parser) param() {
	p.take()
	param := Param{Name: p.name()}
	p.expect("=")
	param.Value = p.expression()
	if p.accept("in") {
		param.Lo, param.Hi = p.interval()
	}
	p.file.Params = append(p.file.Params, param)
}

// interval = "[" expression "," expression "]"
func (p *parser) interval() (lo, hi *Expr) {
	start := p.next.at
	if !p.is("[") {
		panic(p.unexpected("an interval such as [0, 1] or a list such as {0, 1}"))
	}
	p.take()
	ends := []*Expr{p.expression()}
	for p.accept(",") {
		if p.is("]") {
			panic(p.Errorf(p.next.at, "the upper bound is missing").Fix("give a finite one: the method needs a bounded set"))
		}
		ends = append(ends, p.expression())
	}
	if p.is(")") {
		panic(p.Errorf(p.next.at, "an interval must be closed and finite").Fix("write [low, high] with two numbers"))
	}
	p.expect("]")
	if p.refuseDecimalCommas(ends); len(ends) != 2 {
		panic(p.Errorf(start, "an interval has two bounds, not %d", len(ends)).Fix("write [low, high] with decimal points, or list options in { }"))
	}
	return ends[0], ends[1]
}

// names = name { "," name } | "(" name { "," name } ")"
func (p *parser) names() (names []Name, joint bool) {
	if p.is("(") {
		p.each("(", ")", func() { names = append(names, p.name()) })
		return names, len(names) > 1
	}
	for names = append(names, p.name()); p.accept(","); {
		names = append(names, p.name())
	}
	return names, false
}

// row = expression | "(" expression { "," expression } ")"
func (p *parser) row(width int) []*Expr {
	if width == 1 {
		return []*Expr{p.expression()}
	}
	start := p.next.at
	if !p.is("(") {
		panic(p.unexpected("a bracketed value for each name, such as (0, 1)"))
	}
	row := p.list("(", ")")
	if len(row) != width {
		p.refuseDecimalCommas(row)
		panic(p.Errorf(start, "this has %d values for %d names", len(row), width))
	}
	return row
}

// rows = "{" row { "," row } "}"
func (p *parser) rows(width int) (rows [][]*Expr) {
	p.each("{", "}", func() { rows = append(rows, p.row(width)) })
	if width == 1 {
		p.refuseDecimalCommas(slices.Concat(rows...))
	}
	return rows
}

// random = "random" names ( "~" table | "~" law | "from" quoted | "from" rows )
// table  = "{" row ":" expression { "," row ":" expression } "}"
func (p *parser) random() {
	p.take()
	names, joint := p.names()
	r := Random{At: p.next.at}
	if p.accept("from") {
		joint = true
		if p.is("{") {
			r.Rows = p.rows(len(names))
		} else if p.next.kind == quoted {
			t := p.take()
			r.Path = &Name{t.text, t.at}
		} else {
			panic(p.unexpected(`a file name in quotes, such as "day.csv"`))
		}
	} else if p.expect("~"); p.is("{") {
		p.each("{", "}", func() {
			separator := p.last.at.Start
			r.Rows = append(r.Rows, p.row(widthOf(names, joint)))
			if !p.is(":") && p.decimalComma(separator) {
				panic(p.decimalCommaError(separator))
			}
			p.expect(":")
			r.Probs = append(r.Probs, p.expression())
		})
	} else {
		r.Law = p.expression()
	}
	r.At.End = p.last.at.End
	for group := range slices.Chunk(names, widthOf(names, joint)) {
		r.Names = group
		p.file.Randoms = append(p.file.Randoms, r)
	}
}

func widthOf(names []Name, joint bool) int {
	if joint {
		return len(names)
	}
	return 1
}

// variable = ("var" | "shared") names "in" ( interval | rows ) [ "when" condition ]
func (p *parser) variable() {
	v := Var{Shared: p.is("shared"), Node: p.inNode}
	p.take()
	if v.Shared {
		p.accept("var")
	}
	v.Names, v.Joint = p.names()
	if !p.accept("in") {
		last := v.Names[len(v.Names)-1]
		if p.next.kind == word {
			panic(p.unexpected("a comma or the word in"))
		}
		panic(p.Errorf(last.At, "%s has no bounds", last.Text).Fix("give it a finite set, as in: var %s in [0, 10]", last.Text))
	}
	if p.is("{") {
		v.Options = p.rows(widthOf(v.Names, v.Joint))
	} else {
		v.Lo, v.Hi = p.interval()
		v.Joint = false
	}
	if p.accept("when") {
		v.When = p.condition()
	}
	p.file.Vars = append(p.file.Vars, v)
}

// condition = all { "or" all }
// all       = comparison { ("and" | ",") comparison }
func (p *parser) condition() (alternatives [][]Comparison) {
	var all []Comparison
	for {
		all = append(all, p.comparisons("=", "!=", "<=", ">=", "<", ">")...)
		if p.decimalComma(p.next.at.Start) {
			panic(p.decimalCommaError(p.next.at.Start))
		}
		if p.accept("and") || p.accept(",") {
			continue
		}
		if alternatives, all = append(alternatives, all), nil; !p.accept("or") {
			return alternatives
		}
	}
}

// comparison = expression relation expression { relation expression }
func (p *parser) comparisons(relations ...string) (chain []Comparison) {
	left := p.expression()
	for slices.ContainsFunc(relations, p.is) {
		c := Comparison{Left: left, Op: p.take().text}
		c.Right = p.expression()
		chain, left = append(chain, c), c.Right
	}
	if p.is("<") || p.is(">") {
		panic(p.Errorf(p.next.at, "a strict inequality has no optimum to reach").Fix("write %s=", p.next.text))
	}
	if len(chain) == 0 {
		panic(p.unexpected("<=, >= or =="))
	}
	return chain
}

// label = [ name ":" ]
func (p *parser) label() Name {
	rest := strings.TrimLeft(p.Text[p.offset:], " \t\u00a0")
	if p.next.kind != word || !strings.HasPrefix(rest, ":") {
		return Name{At: p.next.at}
	}
	name := p.name()
	p.take()
	for p.next.kind == endOfLine {
		p.take()
	}
	return name
}

// objective = ("minimize" | "maximize") label expression
func (p *parser) objective() {
	o := Objective{Maximize: strings.EqualFold(p.take().text[:3], "max"), Node: p.inNode}
	p.accept(":")
	o.Name = p.label()
	o.Expr = p.expression()
	p.file.Objectives = append(p.file.Objectives, o)
}

// subjectTo = ("subject" "to" | "s.t.") [ constraint ]
func (p *parser) subjectTo() {
	if p.take().text != "s.t." {
		p.expect("to")
	}
	if p.accept(":"); !p.atEnd() {
		p.constraint()
	}
}

// constraint = label comparison
func (p *parser) constraint() {
	if p.is("+") {
		panic(p.Errorf(p.next.at, "a line cannot start with +").Fix("to continue a line, end it with the operator"))
	}
	c := Constraint{Name: p.label(), Node: p.inNode}
	c.Sides = p.comparisons("<=", ">=", "=")
	if s := c.Sides; len(s) > 2 || len(s) == 2 && (s[0].Op != s[1].Op || s[0].Op == "=") {
		panic(p.Errorf(s[1].Right.At, "a chain of comparisons must read like 1 <= x <= 3").Fix("write separate constraints"))
	}
	p.file.Constraints = append(p.file.Constraints, c)
}

// nodeBoundary = "node" name | "end"
func (p *parser) nodeBoundary() {
	opens, at := p.is("node"), p.take().at
	switch {
	case opens && p.inNode != Outside:
		panic(p.Errorf(at, "node %s is still open", p.file.Nodes[p.inNode].Text).Fix("close it with a line that says end"))
	case opens:
		p.inNode = len(p.file.Nodes)
		p.file.Nodes = append(p.file.Nodes, p.nodeName())
		p.accept(":")
	case p.inNode == Outside:
		panic(p.Errorf(at, "there is no node to end"))
	default:
		p.inNode = Outside
	}
}

func (p *parser) nodeName() Name {
	if p.next.kind == number {
		t := p.take()
		return Name{t.text, t.at}
	}
	return p.name()
}

// link = "link" name "->" name { "->" name }
func (p *parser) link() {
	p.take()
	from := p.nodeName()
	for p.expect("->"); ; {
		to := p.nodeName()
		p.file.Links = append(p.file.Links, Link{from, to})
		if from = to; !p.accept("->") {
			return
		}
	}
}
