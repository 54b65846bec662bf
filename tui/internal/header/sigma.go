package header

import (
	"regexp"
	"slices"
	"strings"

	"driftscope/internal/language/model"
)

var (
	sumOpening = regexp.MustCompile(`\bsum\(`)
	plainRange = regexp.MustCompile(`^(.*) for (\pL\w*)(?:, (\pL\w*))?$`)
)

// withSigmas writes sum(p[i] for i) as Σ_i p[i], wherever that cannot be misread.
func withSigmas(text string) string {
	opening := sumOpening.FindStringIndex(text)
	if opening == nil {
		return text
	}
	before := text[:opening[0]]
	inside, after := cutOutside(text[opening[1]:], ")")
	inside = withSigmas(inside)
	parts := plainRange.FindStringSubmatch(inside)
	isBoundTightly := strings.HasSuffix(before, "/") || strings.HasSuffix(before, "^") || after != "" && !strings.ContainsAny(after[:1], " ),")
	if parts == nil || isBoundTightly {
		return before + "sum(" + inside + ")" + withSigmas(after)
	}
	return before + sigma(parts[2]+parts[3], parts[1]) + withSigmas(after)
}

func sigma(indices, term string) string {
	_, rest := cutOutside(term, " + ", " - ")
	if rest != "" {
		term = "(" + term + ")"
	}
	return "Σ_" + indices + " " + term
}

// cutOutside cuts text at the first of some marks that no bracket encloses.
func cutOutside(text string, marks ...string) (before, after string) {
	depth := 0
	for at, r := range text {
		for _, mark := range marks {
			if depth == 0 && strings.HasPrefix(text[at:], mark) {
				return text[:at], text[at+len(mark):]
			}
		}
		switch r {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
	}
	return text, ""
}

// termOf writes a part of the objective. In a family of nodes it is a sum over them.
func termOf(part model.Statement, indices []string) string {
	_, subscripts := model.SplitName(strings.ReplaceAll(part.Node, " ", ""))
	free := slices.DeleteFunc(subscripts, func(subscript string) bool { return !slices.Contains(indices, subscript) })
	if len(free) == 0 {
		return withSigmas(part.Math)
	}
	return sigma(strings.Join(free, ""), withSigmas(part.Math))
}
