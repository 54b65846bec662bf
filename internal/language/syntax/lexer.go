package syntax

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	endOfLine
	number
	word
	symbol
	quoted
	raised // a superscript exponent, as in x²
)

type token struct {
	kind  tokenKind
	text  string // a symbol in its plain spelling
	value float64
	at    Span
}

// spellings lists every symbol with its plain form, longer spellings first.
var spellings = [][2]string{
	{"<=", "<="}, {"=<", "<="}, {">=", ">="}, {"=>", ">="}, {"==", "="}, {"!=", "!="}, {"**", "^"},
	{"<->", "->"}, {"->", "->"}, {"→", "->"}, {"↔", "->"},
	{"≤", "<="}, {"⩽", "<="}, {"≦", "<="}, {"≥", ">="}, {"⩾", ">="}, {"≧", ">="}, {"≠", "!="},
	{"−", "-"}, {"–", "-"}, {"—", "-"}, {"‐", "-"}, {"‑", "-"}, {"×", "*"}, {"·", "*"}, {"⋅", "*"}, {"∗", "*"}, {"÷", "/"},
	{"∼", "~"}, {"˜", "~"},
}

const (
	plainSymbols = "+-*/^()[]{},:<>=~"
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
)

var numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+−]?\d+)?`)

type lexer struct {
	*Source
	offset    int
	open      []Span // the brackets not yet closed
	continues bool   // the last token was an operator or a comma
}

func (l *lexer) scan() token {
	l.skipBlanks()
	start, rest := l.offset, l.Text[l.offset:]
	emit := func(kind tokenKind, length int, text string) token {
		l.offset += length
		l.continues = kind == symbol && !strings.Contains(")]}:", text)
		return token{kind: kind, text: text, at: Span{Start: start, End: l.offset}}
	}
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return emit(endOfFile, 0, "")
	case r == '\n' || r == ';' && len(l.open) == 0:
		return emit(endOfLine, 1, "")
	case isDigit(r) || r == '.' && len(rest) > 1 && isDigit(rune(rest[1])):
		text := numberPattern.FindString(rest[:min(len(rest), 400)])
		return l.valued(emit(number, len(text), strings.Replace(text, "−", "-", 1)))
	case strings.ContainsRune(superscripts, r):
		text := leading(rest, func(r rune) bool { return strings.ContainsRune(superscripts, r) })
		return l.valued(emit(raised, len(text), strings.Replace(norm.NFKC.String(text), "−", "-", 1)))
	case len(rest) >= 3 && strings.EqualFold(rest[:3], "s.t") && leading(rest[3:], inWord) == "":
		return emit(word, len(rest)-len(strings.TrimPrefix(rest[3:], ".")), "s.t.")
	case r == '∈':
		return emit(word, size, "in")
	case r == '∞':
		return emit(word, size, "inf")
	case unicode.IsLetter(r) || r == '_':
		text := leading(rest, inWord)
		return emit(word, len(text), norm.NFKC.String(text))
	case strings.ContainsRune(`"“”„'‘’`, r):
		closers := `"“”`
		if strings.ContainsRune(`'‘’`, r) {
			closers = `'‘’`
		}
		text := leading(rest[size:], func(r rune) bool { return r != '\n' && !strings.ContainsRune(closers, r) })
		closer, width := utf8.DecodeRuneInString(rest[size+len(text):])
		if !strings.ContainsRune(closers, closer) {
			panic(l.Errorf(Span{Start: start, End: start + size}, "this quote is never closed"))
		}
		return emit(quoted, size+len(text)+width, text)
	}
	for _, s := range spellings {
		if strings.HasPrefix(rest, s[0]) {
			return emit(symbol, len(s[0]), s[1])
		}
	}
	if !strings.ContainsRune(plainSymbols, r) {
		panic(l.stray(r, Span{Start: start, End: start + size}))
	}
	t := emit(symbol, size, string(r))
	if strings.ContainsRune("([{", r) {
		l.open = append(l.open, t.at)
	} else if strings.ContainsRune(")]}", r) && len(l.open) > 0 {
		l.open = l.open[:len(l.open)-1]
	}
	return t
}

func (l *lexer) valued(t token) token {
	value, err := strconv.ParseFloat(t.text, 64)
	if err != nil || math.IsInf(value, 0) {
		panic(l.Errorf(t.at, "%s is not a finite number", l.Excerpt(t.at)))
	}
	t.value = value
	return t
}

func (l *lexer) stray(r rune, at Span) *Error {
	err := l.Errorf(at, "unexpected character %q", r)
	switch r {
	case '|':
		return err.Fix("write an absolute value as abs(x)")
	case '√':
		return err.Fix("write a root as sqrt(x)")
	case ';':
		return err.Fix("separate items with commas")
	case '%':
		return err.Fix("write 30%% as 0.3, and start a comment with #")
	case '.', '…':
		return err.Fix("list every option, or write an interval as [0, 3]")
	case '?', utf8.RuneError:
		return err.Fix("a symbol may have been lost in saving: retype it, and save as UTF-8")
	}
	return err
}

// skipBlanks passes spaces, comments, and line ends that do not end a statement.
func (l *lexer) skipBlanks() {
	for l.offset < len(l.Text) {
		r, size := utf8.DecodeRuneInString(l.Text[l.offset:])
		switch {
		case r == '#':
			size = len(leading(l.Text[l.offset:], func(r rune) bool { return r != '\n' }))
		case r == '\n' && len(l.open) == 0 && !l.continues:
			return
		case !unicode.IsSpace(r) && !unicode.Is(unicode.Cf, r):
			return
		}
		l.offset += size
	}
}

// restOfLine takes free text, up to a # that stands between spaces.
func (l *lexer) restOfLine() (string, Span) {
	text, _, _ := strings.Cut(l.Text[l.offset:], "\n")
	text, _, _ = strings.Cut(text, " # ")
	text, _, _ = strings.Cut(text, "\t# ")
	at := Span{Start: l.offset, End: l.offset + len(text)}
	l.offset, l.continues = at.End, false
	return strings.TrimSpace(strings.TrimRight(strings.TrimLeft(Printable(text), " :"), " ;")), at
}

func leading(text string, belongs func(rune) bool) string {
	return text[:len(text)-len(strings.TrimLeftFunc(text, belongs))]
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func inWord(r rune) bool {
	return unicode.IsLetter(r) || isDigit(r) || r == '_' || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}
