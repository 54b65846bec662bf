package syntax

import "strings"

// MaxNesting bounds the depth of an expression.
const MaxNesting = 200

// expression = product { ("+" | "-") product }
func (p *parser) expression() *Expr {
	terms := []*Expr{p.product()}
	for p.is("+") || p.is("-") {
		sign := p.take()
		term := p.product()
		if sign.text == "-" {
			term = p.node(Negation, sign.at, term)
		}
		terms = append(terms, term)
	}
	if len(terms) == 1 {
		return terms[0]
	}
	return p.node(Sum, terms[0].At, terms...)
}

// product = signed { ["*" | "/"] signed }, where only a number may omit the "*"
func (p *parser) product() *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	left := p.signed()
	for {
		kind := Product
		switch {
		case p.accept("*"):
		case p.accept("/"):
			kind = Quotient
		case p.last.kind == number && p.startsFactor():
		case p.startsFactor() || p.next.kind == number:
			panic(p.missingOperator(left))
		default:
			return left
		}
		p.deepen()
		left = p.node(kind, left.At, left, p.signed())
	}
}

func (p *parser) startsFactor() bool {
	return p.is("(") || p.next.kind == word && !p.is("in") && !p.is("when") && !p.is("and") && !p.is("or")
}

func (p *parser) missingOperator(left *Expr) *Error {
	if err := p.unclosedOnEarlierLine(); err != nil {
		return err
	}
	if left.Kind == Reference && left.At.Start == p.statementStart {
		if keyword := Nearest(left.Name, keywords); keyword != "" {
			return p.Errorf(left.At, "unknown statement %q", left.Name).Fix("did you mean %s?", keyword)
		}
	}
	return p.Errorf(p.next.at, "an operator is missing before %s", p.Excerpt(p.next.at)).
		Fix("write * to multiply; only a number may stand before a name, as in 2 x")
}

// signed = ("+" | "-") signed | atom [ "^" signed | superscript ]
func (p *parser) signed() *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	if p.is("+") || p.is("-") {
		p.deepen()
		sign := p.take()
		if sign.text == "+" {
			return p.signed()
		}
		return p.node(Negation, sign.at, p.signed())
	}
	base := p.atom()
	if p.next.kind == raised {
		t := p.take()
		return p.node(Power, base.At, base, &Expr{Kind: Number, Value: t.value, At: t.at})
	}
	if p.accept("^") {
		p.deepen()
		return p.node(Power, base.At, base, p.signed())
	}
	return base
}

// atom = number | name | name "(" expression { "," expression } ")" | "(" expression ")"
func (p *parser) atom() *Expr {
	start := p.next
	switch {
	case start.kind == number:
		p.take()
		return &Expr{Kind: Number, Value: start.value, At: start.at}
	case start.kind == word:
		p.take()
		if !p.is("(") {
			return &Expr{Kind: Reference, Name: start.text, At: start.at}
		}
		p.deepen()
		call := p.node(Call, start.at, p.list("(", ")")...)
		call.Name = start.text
		return call
	case p.is("("):
		p.deepen()
		p.take()
		inner := p.expression()
		p.expect(")")
		inner.At = Span{Start: start.at.Start, End: p.last.at.End}
		return inner
	}
	panic(p.unexpected("a number, a name or a bracket"))
}

// list = open expression { "," expression } close
func (p *parser) list(open, close string) []*Expr {
	var items []*Expr
	p.each(open, close, func() { items = append(items, p.expression()) })
	return items
}

// each reads a bracketed list, in which a last comma is allowed.
func (p *parser) each(open, close string, item func()) {
	if p.expect(open); p.is(close) {
		panic(p.Errorf(p.next.at, "this list is empty").Fix("give it at least one entry"))
	}
	for item(); p.accept(",") && !p.is(close); {
		item()
	}
	p.expect(close)
}

func (p *parser) node(kind ExprKind, from Span, args ...*Expr) *Expr {
	return &Expr{Kind: kind, Args: args, At: Span{Start: from.Start, End: p.last.at.End}}
}

func (p *parser) deepen() {
	if p.depth++; p.depth > MaxNesting {
		panic(p.Errorf(p.next.at, "this expression is nested more than %d deep", MaxNesting).Fix("flatten it"))
	}
}

// decimalComma reports whether the comma at offset stands between two digits.
func (p *parser) decimalComma(offset int) bool {
	return offset > 0 && strings.HasPrefix(p.Text[offset:], ",") && offset+1 < len(p.Text) &&
		isDigit(rune(p.Text[offset-1])) && isDigit(rune(p.Text[offset+1]))
}

func (p *parser) decimalCommaError(offset int) *Error {
	return p.Errorf(Span{Start: offset, End: offset + 1}, "this looks like a decimal comma").
		Fix("write decimals with a point, as in 1.5, and thousands with no separator")
}

// refuseDecimalCommas catches {0,5, 1,5}: spaced commas part the items, so the
// tight ones cannot be meant to.
func (p *parser) refuseDecimalCommas(items []*Expr) {
	tight, spaced := -1, false
	for _, item := range items[:len(items)-1] {
		if !p.decimalComma(item.At.End) {
			spaced = true
		} else if tight < 0 {
			tight = item.At.End
		}
	}
	if tight >= 0 && spaced {
		panic(p.decimalCommaError(tight).Fix("write decimals with a point, as in 1.5; if it parts two items, put a space after it"))
	}
}
