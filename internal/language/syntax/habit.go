package syntax

import (
	"regexp"
	"sync"
)

type habit struct {
	pattern *regexp.Regexp
	fix     string
}

// habits are ways of writing that people bring from paper and other languages.
var habits = sync.OnceValue(func() (all []habit) {
	for _, h := range [][2]string{
		{`^\s*V\s*=[^=]*$`, "a setting starts with set, as in: set V = 50"},
		{`\S\s*//|^\s*(//|%|/\*)`, "a comment starts with #"},
		{`(?i)^\s*(min|max).*\s(subject\s+to|s\.t\.)`, "start each constraint on a line of its own"},
		{`\bE\s*[\[({]`, "write an expectation or a time average as mean(...)"},
		{`\{[^}]*(\.\.|…)`, "list every value, as in {0, 1, 2, 3}, or use an interval such as [0, 3]"},
		{`\b(sum|for|forall)\b|\b[\pL_]\w*\[\w+(\.\.\w+)?\]`, "there are no arrays or sums: write out x1, x2, ..."},
		{`(?i)^\s*(min|max)\w*\s+\w+(\([^)]*\))?\s*=`, "name an objective with a colon, as in: minimize cost: x^2"},
		{`^\s*random\b.*\{\s*\pL+\s*:`, "an outcome must be a number, such as 1 for on and 0 for off, or a param"},
		{`^[^(\[{]*(\pL\w*\s*,[^(\[{]*[<>]=|[<>]=[^(\[{]*,\s+)`, "write one constraint a line"},
	} {
		all = append(all, habit{regexp.MustCompile(h[0]), h[1]})
	}
	return all
})

// NoticeHabit replaces the fix if the faulty line shows a known habit, which is
// then the likelier cause.
func (e *Error) NoticeHabit() {
	for _, h := range habits() {
		if h.pattern.MatchString(e.quote) {
			e.Hint = h.fix
			return
		}
	}
}
