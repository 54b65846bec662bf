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
		{`\pL\w*[(\[]\s*t\s*\+\s*1\s*[)\]]\s*=\s*max\b`, "what carries over from slot to slot is a queue or a store, as in: queue q: in arrivals, out served"},
		{`\pL\w*[(\[]\s*t\s*[-+]\s*1\s*[)\]]`, "what carries over from slot to slot is a store or a queue, as in: store soc in [0, 10]: in charge, out discharge"},
		{`\pL\w*\(t\)`, "drop the (t): a name stands for its value in each slot, or for its time average"},
		{`\pL\w*\[[^\]]*\.\.`, "declare an index and use it as the subscript, as in: index i in 1..3, and then x[i]"},
		{`^\s*(var|shared|random)\b.*(\.\.|…)`, "list every value, as in {0, 1, 2, 3}, or use an interval such as [0, 3]"},
		{`(?i)\bsum_|\bsum\s*[{\[]|\bsum\s+\pL|\bsum\s*\(\w+\s+in\b|[Σ∑]`, "write a sum like: sum(x[i] for i)"},
		{`(?i)^\s*(forall|for)\b|\bforall\b|∀`, "drop it: a statement repeats for each value of an index that it names"},
		{`(?i)^\s*(min|max)\w*\s+\w+(\([^)]*\))?\s*=`, "name an objective with a colon, as in: minimize cost: x^2"},
		{`^\s*random\b.*\{\s*\pL+\s*:`, "an outcome must be a number, such as 1 for on and 0 for off, or a param"},
		{`^\s*(\w+:|subject to)?[^(\[{:]*(\pL\w*\s*,[^(\[{]*[<>]=|[<>]=[^(\[{]*,\s+)`, "write one constraint a line"},
	} {
		all = append(all, habit{regexp.MustCompile(h[0]), h[1]})
	}
	return all
})

// NoticeHabit replaces the fix if the faulty line shows a known habit, which is
// then the likelier cause. It suits errors whose own cause is vague.
func (e *Error) NoticeHabit() *Error {
	for _, h := range habits() {
		if e.File != "" && h.pattern.MatchString(e.quote) {
			return e.Fix("%s", h.fix)
		}
	}
	return e
}
