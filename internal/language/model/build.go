package model

import (
	"context"
	"errors"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// builder turns statements into a Program. It panics with a *syntax.Error, or
// with stopped once ctx has ended.
type builder struct {
	*syntax.File
	ctx     context.Context
	sheets  map[*syntax.Sheet]*sheetFile
	program *Program
	box     expr.Box  // the ranges of the variables and inputs so far
	state   []float64 // room for one value of each input

	names    namespace
	labels   map[string][]value // the named members of indices
	lets     []letMember
	backlogs []backlogMember
	nodes    namespace
	members  [][]nodeMember // of each node statement
	standIns standIns
	noted    []syntax.Span

	place
	budget
}

// place is where in the file the builder is.
type place struct {
	node     int       // whose statement is being read
	bound    []binding // the indices that have a value, innermost last
	visible  kind      // the last kind of name that may be used
	counting bool      // it is reading what must be a whole number
	sizing   bool      // it is reading the values of an index
	testing  bool      // it is reading an if, whose terms are not kept
	idle     bool      // it is only checking a let that nothing uses
}

type stopped struct{}

func newBuilder(ctx context.Context, file *syntax.File) *builder {
	return &builder{
		File:    file,
		ctx:     ctx,
		program: &Program{Source: file.Source},
		place:   place{node: Everyone, visible: paramName},
	}
}

// Build fills in the objective and params of settings, and checks the result.
func (p *Problem) Build(ctx context.Context, settings setting.Settings) (*Program, error) {
	return heeding(ctx, func() (*Program, error) { return p.build(ctx, settings) })
}

func (p *Problem) build(ctx context.Context, settings setting.Settings) (_ *Program, err error) {
	b := newBuilder(ctx, p.file)
	b.sheets = p.sheets
	defer b.catch(&err)
	b.declareNames()
	b.addParams(settings.Params)
	b.checkIndices()
	b.addRandoms()
	b.addNetwork()
	b.visible = inputName
	b.addVariables()
	b.declareBacklogs()
	b.visible = levelName
	b.addObjective(settings.Objective)
	b.addConstraints()
	b.checkLets()
	b.finishBacklogs()
	b.finishStandIns()
	b.noteSelections()
	b.markWholeParams()
	if len(b.program.Vars) == 0 {
		panic(b.Errorf(syntax.Span{}, "the file declares no variable").Fix("add a line such as: var x in [0, 1]"))
	}
	return b.program, nil
}

// catch, when deferred, returns what the builder panicked with. A mistake learns
// the values that the indices had.
func (b *builder) catch(err *error) {
	switch thrown := recover().(type) {
	case nil:
	case stopped:
		*err = b.ctx.Err()
	case *syntax.Error:
		if values := b.describeIndices(); values != "" {
			thrown.Cause += " (at " + values + ")"
		}
		*err = thrown
	default:
		panic(thrown)
	}
}

func (b *builder) describeIndices() string {
	var values []string
	for _, bound := range b.bound {
		values = append(values, bound.index+" = "+bound.String())
	}
	return strings.Join(values, ", ")
}

// heed stops the build if its context has ended.
func (b *builder) heed() {
	if b.ctx.Err() != nil {
		panic(stopped{})
	}
}

// must stops the build with another package's error.
func (b *builder) must(err error) {
	if mistake, ok := errors.AsType[*syntax.Error](err); ok {
		panic(mistake)
	}
	if err != nil {
		panic(stopped{})
	}
}
