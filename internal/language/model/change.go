package model

import (
	"slices"
	"strings"

	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// Scope returns what the settings need to know of the problem. Only a Program
// knows whether it is random.
func (p *Problem) Scope() setting.Scope {
	return setting.Scope{Objectives: p.Objectives, HasNodes: p.HasNodes()}
}

func valueOf(source *syntax.Source, text syntax.Name) setting.Value {
	constants := &builder{File: &syntax.File{Source: source}}
	return setting.Value{Source: source, Text: text.Text, At: text.At, Evaluate: constants.number}
}

// change reads a set statement. It panics with a *syntax.Error.
func (p *Problem) change(source *syntax.Source, command syntax.Command) setting.Change {
	name := command.Name.Text
	value := valueOf(source, command.Value)
	var params []string
	for _, param := range p.file.Params {
		params = append(params, param.Name.Text)
	}
	c := setting.Change{Name: name, Source: source, At: value.At}
	first, queue, _ := strings.Cut(name, " ")
	switch {
	case slices.Contains(params, name):
		c.Kind = setting.OfParam
	case strings.EqualFold(first, "queue") && queue != "":
		c.Kind = setting.OfQueue
		c.Name = queue
		c.At = command.Name.At
	case setting.Find(name) != nil:
		return setting.Find(name).Read(value, p.Scope())
	default:
		panic(source.Errorf(command.Name.At, "unknown setting or param %s", name).Suggest(name, append(setting.Names(), params...)))
	}
	c.Number = value.Number()
	c.Value = setting.Exact(c.Number)
	return c
}
