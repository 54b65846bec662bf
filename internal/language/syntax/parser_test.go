package syntax

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func parseText(text string) (*File, error) {
	return Parse(context.Background(), &Source{Name: "f.dpp", Text: text})
}

func mustParse(t *testing.T, text string) *File {
	t.Helper()
	file, err := parseText(text)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// shape writes an expression with every operator in front of its bracketed arguments.
func shape(e *Expr) string {
	var args []string
	for _, arg := range e.Args {
		args = append(args, shape(arg))
	}
	list := strings.Join(args, " ")
	switch {
	case e.Kind == Number:
		return fmt.Sprint(e.Value)
	case e.Kind == Reference && args == nil:
		return e.Name
	case e.Kind == Reference:
		return e.Name + "[" + list + "]"
	}
	operator := map[ExprKind]string{Call: e.Name, Sum: "+", Negation: "-", Product: "*", Quotient: "/", Power: "^"}[e.Kind]
	return operator + "(" + list + ")"
}

func objectiveOf(t *testing.T, text string) *Expr {
	t.Helper()
	return mustParse(t, "minimize "+text).Objectives[0].Expr
}

var expressions = map[string]string{
	"a - b + c":             "+(a -(b) c)",
	"a - (b - c)":           "+(a -(+(b -(c))))",
	"1/2 x":                 "*(/(1 2) x)",
	"a / (b * c)":           "/(a *(b c))",
	"-x^2":                  "-(^(x 2))",
	"(-x)^3":                "^(-(x) 3)",
	"2^3^x":                 "^(2 ^(3 x))",
	"2 (x - 1)²":            "*(2 ^(+(x -(1)) 2))",
	"1e-3x ** -1":           "*(0.001 ^(x -(1)))",
	"3 × θ − x⁻¹":           "+(*(3 θ) -(^(x -1)))",
	"m[i + 1, w[j]]":        "m[+(i 1) w[j]]",
	"max(x,0,1)":            "max(x 0 1)",
	"2 if + 3 for - 4 out":  "+(*(2 if) *(3 for) -(*(4 out)))",
	"sum(2 for i if i > 1)": "sum(2)",
	"(a +\n b) * # why\n c": "*(+(a b) c)",
}

func TestExpressions(t *testing.T) {
	for text, want := range expressions {
		got := shape(objectiveOf(t, text))
		if got != want {
			t.Errorf("%s reads as %s, want %s", text, got, want)
		}
	}
}

func TestWhatIsPrintedReadsBack(t *testing.T) {
	for text := range expressions {
		var first, second Printer
		first.Expr(objectiveOf(t, text))
		again := objectiveOf(t, first.String())
		second.Expr(again)
		if second.String() != first.String() || shape(again) != expressions[text] && !strings.Contains(text, "⁻") {
			t.Errorf("%s prints as %s, which reads as %s", text, first.String(), shape(again))
		}
	}
}

func TestAnIndexIsFreeUnlessAForBindsIt(t *testing.T) {
	row := mustParse(t, "cap[l]: sum(A[l, f] * x[f] for f if f != k) <= 1 if l > 1").Constraints[0]
	got := fmt.Sprint(row.Name.Mentions, row.Mentions)
	left := row.Sides[0].Left
	if got != "[l] [A l x k l]" || left.Reads("f") || !left.Reads("k") {
		t.Errorf("it mentions %s", got)
	}
}

func TestStatementsLandInTheirLists(t *testing.T) {
	f := mustParse(t, `title A: b # why
		index i, j in 1..n; index l in {west, east}
		param A[i, j] = {(1, 2), ((1 + 2) * 3, 4)} in [0, 9]
		random (a, b) from "t.csv" decimal comma unseen
		random up ~ markov {0: {0: 0.9, 1: 0.1}, 1: {0: 1}}
		node N[i] if i < 3
		  var m[i] in {0..n} when up == 1 and a > 0 or b < 1
		end
		link N[1] -> N[2] -> N[3]
		always one: 0 <= m[1] <= 1
		store s in [0, 5] worth 2:
		  out b
		  in a
		at 1e3 set V = 5 # why`)
	v := f.Vars[0]
	store := f.Constraints[1].Backlog
	for want, got := range map[string]string{
		"A: b":             f.Title,
		"2 1 n east":       fmt.Sprintln(len(f.Indices[0].Names), shape(f.Indices[0].First), shape(f.Indices[0].Last), f.Indices[1].Labels[1].Text),
		"*(+(1 2) 3) 9":    fmt.Sprintln(shape(f.Params[0].Rows[1][0]), shape(f.Params[0].Hi)),
		"t.csv comma true": fmt.Sprintln(f.Randoms[0].Sheet.Path.Text, f.Randoms[0].Sheet.Decimal, f.Randoms[0].Unseen),
		"2 0.1":            fmt.Sprintln(len(f.Randoms[1].Moves), shape(f.Randoms[1].Moves[0].Probs[1])),
		"0 true n 2 1":     fmt.Sprintln(v.Node, v.Whole, shape(v.Hi), len(v.When[0]), len(v.When[1])),
		"3 -1":             fmt.Sprintln(len(f.Links[0].Path), f.Links[0].Node),
		"one true 2":       fmt.Sprintln(f.Constraints[0].Name.Text, f.Constraints[0].Always, len(f.Constraints[0].Sides)),
		"a b 2":            fmt.Sprintln(shape(store.In), shape(store.Out), shape(store.Worth)),
		"1000 set V 5":     fmt.Sprintln(f.Commands[0].Slot, f.Commands[0].Verb, f.Commands[0].Name.Text, f.Commands[0].Value.Text),
	} {
		if strings.TrimSpace(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAKeywordBeforeAnOperatorIsAName(t *testing.T) {
	for _, word := range keywords[slices.Index(keywords, "node"):] {
		for _, rest := range []string{" <= 1", " - x <= 1", "[1] <= 1", ": x <= 1"} {
			f := mustParse(t, "var "+word+" in [0, 1]\n"+word+rest)
			row := f.Constraints[0]
			if row.Always || row.Backlog != nil || !row.Sides[0].Left.Reads(word) && row.Name.Text != word {
				t.Errorf("%s%s reads as %+v", word, rest, row)
			}
		}
	}
	if !mustParse(t, "always -x <= 1").Constraints[0].Always {
		t.Error("where nothing is called always, it is a keyword before a minus")
	}
}

func TestTidyPutsAStatementOnOneLine(t *testing.T) {
	f := mustParse(t, "var x in {\n  0, # off\n  1,\n} when s >= 1")
	got := f.Tidy(f.Vars[0].Body)
	if got != "in {0, 1} when s ≥ 1" {
		t.Errorf("got %q", got)
	}
}

func TestParsingHeedsItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Parse(ctx, &Source{Text: "minimize x"})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestDecode(t *testing.T) {
	for _, raw := range []string{"\ufeffé\r\nb", "é\rb", "\xe9\r\nb\x1a", "\xff\xfe\xe9\x00\n\x00b\x00", "\x00\xe9\x00\n\x00b"} {
		source, err := Decode("f", []byte(raw))
		if err != nil || source.Text != "é\nb" {
			t.Errorf("%q reads as %+v: %v", raw, source, err)
		}
	}
	_, err := Decode("f", []byte("PK\x03\x04\x00 and more of a spreadsheet"))
	if !strings.Contains(fmt.Sprint(err), "not a text file") {
		t.Error(err)
	}
}
