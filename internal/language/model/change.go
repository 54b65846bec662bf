package model

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"driftscope/internal/language/syntax"
)

// Change is one set statement.
type Change struct {
	Kind   ChangeKind
	Name   string  // of the setting, param or queue
	Value  string  // in its plain spelling
	Number float64 // a param's or a queue's value

	apply  func(*Settings)
	source *syntax.Source
	at     syntax.Span
}

// ChangeKind says what a Change sets.
type ChangeKind uint8

const (
	OfSetting ChangeKind = iota
	OfParam
	OfQueue
)

func (c Change) String() string {
	if c.Kind == OfQueue {
		return "queue " + c.Name + " = " + c.Value
	}
	return c.Name + " = " + c.Value
}

// Errorf returns an error that points at the statement.
func (c Change) Errorf(format string, args ...any) *syntax.Error {
	return c.source.Errorf(c.at, format, args...)
}

// With returns the settings after a change.
func (s Settings) With(c Change) Settings {
	switch c.Kind {
	case OfSetting:
		c.apply(&s)
	case OfParam:
		params := map[string]Change{}
		maps.Copy(params, s.Params)
		params[c.Name], s.Params = c, params
	}
	return s
}

func (p *Problem) change(source *syntax.Source, command syntax.Command) Change {
	name, value := command.Name.Text, reading{source, command.Value}
	c := Change{Name: name, source: source, at: command.Value.At}
	first, queue, _ := strings.Cut(name, " ")
	names := slices.Clone(SettingNames)
	for _, param := range p.file.Params {
		names = append(names, param.Name.Text)
	}
	setting := slices.IndexFunc(SettingNames, func(s string) bool { return strings.EqualFold(s, name) })
	switch {
	case slices.Contains(names[len(SettingNames):], name):
		c.Kind = OfParam
	case strings.EqualFold(first, "queue") && queue != "":
		c.Kind, c.Name, c.at = OfQueue, queue, command.Name.At
	case setting >= 0:
		c.Name = SettingNames[setting]
		c.apply = p.setter(c.Name, value)
		c.Value = Settings{}.With(c).Text(c.Name)
		return c
	default:
		panic(source.Errorf(command.Name.At, "unknown setting or param %s", name).Suggest(name, names))
	}
	c.Number = value.number()
	c.Value = Exact(c.Number)
	return c
}

func (p *Problem) setter(name string, r reading) func(*Settings) {
	switch name {
	case "V":
		v := r.within("V", MinV, MaxV)
		return func(s *Settings) { s.V = v }
	case "objective":
		objective := p.Objectives[r.choice(name, p.Objectives)]
		return func(s *Settings) { s.Objective = objective }
	case "average":
		average := Average(r.choice(name, AverageNames))
		return func(s *Settings) { s.Average = average }
	case "restart":
		schedule := r.schedule()
		return func(s *Settings) { s.Restart = schedule }
	case "seed":
		seed, err := strconv.ParseUint(r.Text, 10, 64)
		if err != nil {
			seed = uint64(r.whole(name, 0, 1e15))
		}
		return func(s *Settings) { s.Seed = seed }
	case "runs":
		runs := int(r.whole(name, 1, MaxRuns))
		return func(s *Settings) { s.Runs = runs }
	case "scheme":
		scheme := Scheme(r.choice(name, SchemeNames))
		if scheme != Central && !p.HasNodes() {
			panic(r.source.Errorf(r.At, "the scheme %s needs a problem with nodes and links", scheme).Fix("try the preset consensus, budget or aggregate"))
		}
		return func(s *Settings) { s.Scheme = scheme }
	case "delay":
		delay := int(r.whole(name, 0, MaxDelay))
		return func(s *Settings) { s.Delay = delay }
	case "start":
		atOptimum := r.choice(name, startNames) == 1
		return func(s *Settings) { s.StartAtOptimum = atOptimum }
	}
	on := r.choice(name, switchNames) == 1
	return func(s *Settings) { s.Rescale = on }
}

// reading is the text of a value. Its methods panic with a *syntax.Error.
type reading struct {
	source *syntax.Source
	syntax.Name
}

func (r reading) number() float64 {
	e, err := syntax.ParseNumber(r.source, r.At)
	if err != nil {
		panic(err)
	}
	if e.Kind == syntax.Reference {
		panic(r.source.Errorf(r.At, "expected a number, not %q", r.Text))
	}
	return (&builder{File: &syntax.File{Source: r.source}}).number(e)
}

func (r reading) within(what string, lo, hi float64) float64 {
	v := r.number()
	if v < lo || v > hi {
		panic(r.source.Errorf(r.At, "%s must lie between %g and %g", what, lo, hi))
	}
	return v
}

func (r reading) whole(what string, lo, hi float64) int64 {
	v := r.within(what, lo, hi)
	if v != math.Trunc(v) {
		panic(r.source.Errorf(r.At, "%s must be a whole number", what))
	}
	return int64(v)
}

func (r reading) choice(what string, names []string) int {
	i := slices.Index(names, r.Text)
	if i < 0 {
		i = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, r.Text) })
	}
	if i < 0 {
		panic(r.source.Errorf(r.At, "unknown %s %q", what, r.Text).Suggest(r.Text, names))
	}
	return i
}

func (r reading) schedule() Schedule {
	word, rest, _ := strings.Cut(r.Text, " ")
	kind, size := r, r
	kind.Text, size.Text, size.At.Start = word, rest, min(r.At.Start+len(word), r.At.End)
	s := Schedule{Kind: ScheduleKind(kind.choice("restart schedule", ScheduleNames))}
	switch {
	case s.Kind == Geometric && rest == "":
		s.Ratio = 2
	case s.Kind == Geometric:
		s.Ratio = size.within("the ratio", MinRatio, MaxRatio)
	case s.Kind == Every && rest == "":
		panic(r.source.Errorf(r.At, "every needs a number of slots").Fix("write it like: every 1000"))
	case s.Kind == Every:
		s.Period = size.whole("the period", 1, syntax.MaxSlot)
	case rest != "":
		panic(r.source.Errorf(r.At, "%s takes no number", word))
	}
	return s
}
