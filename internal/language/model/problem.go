// Package model gives meaning to a .dpp file. A Problem is the file as read; a
// Program is that problem with one objective and every param's value filled in.
package model

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// Limits on what a file may hold.
const (
	MaxFileBytes = 8 << 20
	MaxVariables = 20_000
	MaxTraceRows = 1_000_000
	maxOptions   = 1_000_000 // of variables that must be chosen together
)

// Problem is a .dpp file that has passed every check. Nobody changes one.
type Problem struct {
	Name       string // the preset's name or the file's path
	Path       string // empty unless it was read from disk
	Title      string
	About      []string
	Objectives []string
	Settings   setting.Settings // after the file's own set statements
	Script     []Event          // in order of slot
	TracePaths []string         // the CSV files on disk that it reads

	file   *syntax.File
	params map[string]*syntax.Param // by name
	traces map[int][][]float64      // columns, by place in file.Randoms
}

// Parse reads a problem from text. readTrace fetches the CSV files it names.
func Parse(ctx context.Context, name string, raw []byte, readTrace func(name string) ([]byte, error)) (*Problem, error) {
	return heeding(ctx, func() (*Problem, error) { return parse(ctx, name, raw, readTrace) })
}

func parse(ctx context.Context, name string, raw []byte, readTrace func(name string) ([]byte, error)) (_ *Problem, err error) {
	if len(raw) > MaxFileBytes {
		return nil, (&syntax.Source{Name: name}).Errorf(syntax.Span{}, "the file is larger than the limit of 8 MiB")
	}
	defer func() {
		if mistake, ok := errors.AsType[*syntax.Error](err); ok && mistake.File == syntax.Printable(name) {
			mistake.NoticeHabit()
		}
	}()
	source, err := syntax.Decode(name, raw)
	if err != nil {
		return nil, err
	}
	file, err := syntax.Parse(source)
	if err != nil {
		return nil, err
	}
	defer syntax.Catch(&err)
	p := &Problem{Name: name, Title: file.Title, About: file.About, file: file, traces: map[int][][]float64{}}
	if p.Title == "" {
		p.Title = syntax.Printable(filepath.Base(name))
	}
	p.listObjectives()
	for i, r := range file.Randoms {
		if r.Path != nil {
			p.traces[i] = p.readTrace(r, readTrace)
		}
	}
	p.params = map[string]*syntax.Param{}
	for i := range file.Params {
		p.params[file.Params[i].Name.Text] = &file.Params[i]
	}
	p.readCommands()
	for _, objective := range p.Objectives {
		settings := p.Settings
		settings.Objective = objective
		if _, err := p.Build(ctx, settings); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// HasNodes reports whether the problem is spread over a network.
func (p *Problem) HasNodes() bool { return len(p.file.Nodes) > 0 }

func objectiveName(o syntax.Objective) string {
	if o.Name.Text == "" {
		return "objective"
	}
	return o.Name.Text
}

func (p *Problem) listObjectives() {
	type place struct {
		name string
		node int
	}
	seen, maximize := map[place]bool{}, map[string]bool{}
	for _, o := range p.file.Objectives {
		name := objectiveName(o)
		if seen[place{name, o.Node}] {
			panic(p.file.Errorf(o.Name.At, "there is already an objective called %s", name).Fix("give each its own name, as in: minimize cost: x"))
		}
		seen[place{name, o.Node}] = true
		if !slices.Contains(p.Objectives, name) {
			p.Objectives, maximize[name] = append(p.Objectives, name), o.Maximize
		}
		if maximize[name] != o.Maximize {
			panic(p.file.Errorf(o.Name.At, "%s is minimized in one node and maximized in another", name).Fix("negate one of them"))
		}
		if len(p.Objectives) > 64 {
			panic(p.file.Errorf(o.Name.At, "there are more than the limit of 64 objectives").Fix("in a network, give each node's part the same name"))
		}
	}
	if len(p.Objectives) == 0 {
		panic(p.file.Errorf(syntax.Span{}, "the file has no objective").Fix("add a line such as: minimize x"))
	}
}
