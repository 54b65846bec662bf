package report

import (
	"context"
	"testing"

	"driftscope/internal/fixture"
)

// optimumOf returns what is printed of a problem's optimum, and its JSON.
func optimumOf(problem string, changes ...string) (printed, json string) {
	cache := cacheOf(problem)
	setup := fixture.Must(cache.Setup(context.Background(), fixture.Settings(cache.Problem, changes...)))
	found := fixture.Must(setup.Optimum(context.Background()))
	text := Optimum(setup, found)
	return text.Status + wide.Details(text.Tables, text.Remarks), asJSON(NewOptimumJSON(setup, found))
}

func TestEachKindOfOptimumIsCalledWhatItIs(t *testing.T) {
	for problem, want := range map[string]struct{ printed, json []string }{
		"lp":      {[]string{`the maximum is 10\.5, certified`, `are unique`}, []string{`"objective":10\.5,`, `!relaxed|estimate`}},
		drawn:     {[]string{`Status unknown.*estimated as ≈0\.25\d* ±`, `need +≈1\n`, `!certified`}, []string{`"objective":null`, `"estimate":\{.*"multipliers":\{"need":`}},
		"battery": {[]string{`as a bound: no policy gets more than 784\.47`, `store energy .*worth \d`}, []string{`"relaxed":true`, `"worths":\{"energy":\d`}},
		"server":  {[]string{`there is no objective`, `!multiplier`}, []string{`"status":"optimal"`}},
		"age":     {[]string{`Status unknown`}, []string{`"status":"unknown"`, `!estimate`}},
		"cell":    {[]string{`q, each of 16 +[\d.]+\n`, `!q\[1\]`}, []string{`"q\[16\]":`}},
		noted:     {[]string{`Note: .*always`}, []string{`"notes":`}},
	} {
		printed, json := optimumOf(problem)
		says(t, printed, want.printed...)
		says(t, json, want.json...)
	}
}

func TestAnOverloadedProblemSaysHowFastItGrows(t *testing.T) {
	printed, json := optimumOf("server", "load = 0.7")
	says(t, printed, `Status infeasible.*overloaded\. Under any policy, q grows by at least 0\.2 a slot`)
	says(t, json, `"conflict":\["q"\]`)
}
