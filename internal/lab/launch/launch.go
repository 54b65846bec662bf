// Package launch turns a problem's name and some flags into the start of a run,
// and a run back into the command that repeats it.
package launch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
	"driftscope/presets"
)

// BuiltIn returns the names of all presets and lessons.
func BuiltIn() []string { return slices.Concat(presets.Problems(), presets.Lessons()) }

// Open reads a preset or lesson by its name, or else a file by its path.
func Open(ctx context.Context, name string) (*model.Problem, error) {
	if slices.Contains(BuiltIn(), name) {
		raw, err := presets.ReadFile(name + ".dpp")
		if err != nil {
			return nil, err
		}
		return model.Parse(ctx, name, raw, presets.ReadFile)
	}
	p, err := model.Load(ctx, name)
	if !errors.Is(err, fs.ErrNotExist) {
		return p, err
	}
	hint := "driftscope list shows the presets"
	if nearest := syntax.Nearest(strings.TrimSuffix(name, ".dpp"), BuiltIn()); nearest != "" {
		hint = "did you mean " + nearest + "?"
	}
	return nil, fmt.Errorf("there is no preset or file called %s\n  fix: %s", syntax.Printable(name), hint)
}

// Flags are statements given beside a file. They beat the file's own.
type Flags struct {
	Sets []string // each like "V = 200"
	Ats  []string // each like "1000 set V = 400"
}

// Plan is all that decides a run.
type Plan struct {
	Cache    *run.Cache
	Settings setting.Settings
	Script   []model.Event
}

// Plan applies the flags to a problem, and refuses what could not run.
func (f Flags) Plan(ctx context.Context, p *model.Problem) (Plan, error) {
	plan := Plan{run.NewCache(p), p.Settings, slices.Clone(p.Script)}
	for _, text := range f.Sets {
		change, err := p.ParseChange(text)
		if err != nil {
			return plan, err
		}
		plan.Settings, plan.Script = run.Override(plan.Settings, plan.Script, change)
	}
	for _, text := range f.Ats {
		e, err := p.ParseEvent(text)
		if err != nil {
			return plan, err
		}
		plan.Script = append(plan.Script, e)
	}
	model.SortEvents(plan.Script)
	_, err := plan.Start(ctx, run.Options{})
	return plan, err
}

// Start returns the run at slot 0.
func (p Plan) Start(ctx context.Context, options run.Options) (*run.Run, error) {
	return run.New(ctx, p.Cache, p.Settings, p.Script, options)
}

// Command returns the words of the command that repeats a run, or nil if part of
// its file's script was set aside, which no flag can say.
func Command(s *run.Snapshot) []string {
	words := []string{"driftscope", "run", quoted(s.Problem.Name)}
	for _, statement := range setting.Differences(s.Problem.Settings, s.Initial) {
		words = append(words, "--set "+quoted(statement))
	}
	matters := func(e model.Event) bool { return e.Slot <= s.End && e.Kind <= model.RestartEvent }
	scripted := map[string]int{}
	for _, e := range s.Problem.Script {
		if matters(e) {
			scripted[e.String()]++
		}
	}
	for _, e := range s.Events[:s.Next] {
		if !e.ByHand && scripted[e.String()] > 0 {
			scripted[e.String()]--
		} else if matters(e) {
			words = append(words, "--at "+quoted(strings.TrimPrefix(e.String(), "at ")))
		}
	}
	for _, missing := range scripted {
		if missing > 0 {
			return nil
		}
	}
	return append(words, fmt.Sprint("--slots ", max(s.End, 1)))
}

var plainWord = regexp.MustCompile(`^[\w./][\w./-]*$`)

func quoted(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(syntax.Printable(word), "'", `'\''`) + "'"
}
