package launch

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"driftscope/internal/language/syntax"
)

// shell is how the words of a command are quoted.
type shell struct {
	isWindows bool
	isASCII   bool
}

func shellOf(system string, ascii bool) shell { return shell{system == "windows", ascii} }

var (
	plainWord        = regexp.MustCompile(`^[\pL\pN_./][\pL\pM\pN_./-]*$`)
	plainWindowsWord = regexp.MustCompile(`^[\pL\pN_./\\][\pL\pM\pN_./\\:-]*$`)
)

func (sh shell) quote(word string) string {
	switch {
	case sh.isWindows:
		return quoteForWindows(syntax.Printable(word))
	case syntax.Printable(word) != word || sh.isASCII && !isASCII(word):
		return escapeBytes(word)
	case plainWord.MatchString(word):
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func isASCII(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII })
}

// escapeBytes spells a word with octal escapes, in a form that every POSIX shell has.
func escapeBytes(word string) string {
	var out strings.Builder
	for _, b := range []byte(word) {
		if b < ' ' || b > '~' || strings.IndexByte(`'\%`, b) >= 0 {
			fmt.Fprintf(&out, `\%03o`, b)
		} else {
			out.WriteByte(b)
		}
	}
	return `"$(printf '` + out.String() + `')"`
}

// quoteForWindows uses double quotes, which both cmd and PowerShell take. Only
// PowerShell's single quotes keep a dollar sign or a backtick as it is.
func quoteForWindows(word string) string {
	switch {
	case plainWindowsWord.MatchString(word):
		return word
	case strings.ContainsAny(word, "$`"):
		return "'" + strings.ReplaceAll(word, "'", "''") + "'"
	}
	return `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
}
