package syntax

import "strings"

var keywords = []string{
	"title", "about", "param", "random", "var", "shared", "minimize", "maximize", "subject", "node", "link", "end", "set", "at", "vary",
}

type parser struct {
	lexer
	file           *File
	last, next     token
	depth          int
	statementStart int
	inNode         int
}

// Parse reads a whole file. An error is an *Error.
func Parse(source *Source) (_ *File, err error) {
	defer Catch(&err)
	p := &parser{lexer: lexer{Source: source}, file: &File{Source: source}, inNode: Outside}
	for p.take(); p.next.kind != endOfFile; {
		if p.next.kind == endOfLine {
			p.take()
			continue
		}
		p.statementStart = p.next.at.Start
		p.statement()
		p.expectEnd()
	}
	if p.inNode != Outside {
		node := p.file.Nodes[p.inNode]
		return nil, p.Errorf(node.At, "node %s is never closed", node.Text).Fix("add a line that says end")
	}
	return p.file, nil
}

// ParseNumber reads arithmetic such as 1e6 or 1/3 from a span of source.
func ParseNumber(source *Source, at Span) (_ *Expr, err error) {
	defer Catch(&err)
	p := &parser{lexer: lexer{Source: &Source{source.Name, source.Text[:at.End]}, offset: at.Start}, statementStart: -1}
	p.take()
	e := p.expression()
	p.expectEnd()
	return e, nil
}

func (p *parser) statement() {
	keyword := ""
	if p.next.kind == word {
		keyword = strings.ToLower(p.next.text)
	}
	following := strings.TrimLeft(p.Text[p.offset:min(p.offset+80, len(p.Text))], " \t\u00a0")
	switch {
	case keyword == "title":
		p.file.Title = p.freeText().Text
	case keyword == "about":
		p.file.About = append(p.file.About, p.freeText().Text)
	case keyword == "minimize", keyword == "minimise", keyword == "maximize", keyword == "maximise":
		p.objective()
	case keyword == "s.t.", keyword == "subject":
		p.subjectTo()
	case following != "" && strings.ContainsAny(following[:1], ":<>=+-*/^"): // a name that is also a keyword
		p.constraint()
	case (keyword == "min" || keyword == "max") && !strings.HasPrefix(following, "("):
		p.objective()
	case keyword == "param":
		p.param()
	case keyword == "random":
		p.random()
	case keyword == "var", keyword == "shared":
		p.variable()
	case keyword == "node", keyword == "end":
		p.nodeBoundary()
	case keyword == "link":
		p.link()
	case keyword == "set", keyword == "at", keyword == "vary" && !p.continuesAsName():
		p.command()
	default:
		p.constraint()
	}
}

// continuesAsName reports whether the next word is followed by an operator, and so is no keyword.
func (p *parser) continuesAsName() bool {
	ahead := p.lexer
	after := ahead.scan()
	return after.kind == raised || after.kind == symbol && after.text != "("
}

func (p *parser) take() token {
	p.last, p.next = p.next, p.scan()
	return p.last
}

// is reports whether the next token is the given symbol or keyword.
func (p *parser) is(text string) bool {
	return p.next.kind == symbol && p.next.text == text || p.next.kind == word && strings.EqualFold(p.next.text, text)
}

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		panic(p.unexpected(text))
	}
}

func (p *parser) atEnd() bool { return p.next.kind == endOfLine || p.next.kind == endOfFile }

func (p *parser) expectEnd() {
	if !p.atEnd() {
		panic(p.unexpected("the end of the line"))
	}
}

func (p *parser) name() Name {
	if p.next.kind != word {
		panic(p.unexpected("a name"))
	}
	t := p.take()
	return Name{t.text, t.at}
}

// freeText takes what follows the next token on its line.
func (p *parser) freeText() Name {
	text, at := p.restOfLine()
	p.next = token{at: at}
	p.take()
	return Name{text, at}
}

func (p *parser) unexpected(wanted string) *Error {
	if p.decimalComma(p.next.at.Start) {
		return p.decimalCommaError(p.next.at.Start)
	}
	if err := p.unclosedOnEarlierLine(); err != nil {
		return err
	}
	if p.atEnd() {
		end := Span{Start: p.last.at.End, End: p.last.at.End}
		return p.Errorf(end, "expected %s, but the line ends", wanted)
	}
	return p.Errorf(p.next.at, "expected %s, not %q", wanted, p.Excerpt(p.next.at))
}

// unclosedOnEarlierLine blames an open bracket, or a dangling operator, that
// has run the statement on into the next one.
func (p *parser) unclosedOnEarlierLine() *Error {
	newLine := p.next.kind == endOfFile || strings.Contains(p.Text[p.last.at.End:p.next.at.Start], "\n")
	if newLine && len(p.open) > 0 && p.open[0].Start < p.next.at.Start && p.next.kind != number && !p.is("(") {
		return p.Errorf(p.open[0], "this bracket is never closed")
	}
	before := strings.TrimRight(p.Text[:p.last.at.Start], " \t")
	if p.last.kind == word && strings.HasSuffix(before, "\n") && p.last.at.Start > p.statementStart && Nearest(p.last.text, keywords) == p.last.text {
		end := len(strings.TrimSpace(before)) + len(before) - len(strings.TrimLeft(before, " \t\n"))
		return p.Errorf(Span{Start: end, End: end}, "this statement is unfinished").Fix("a line that ends in an operator, a comma or an open bracket runs on")
	}
	return nil
}
