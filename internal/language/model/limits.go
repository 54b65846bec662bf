package model

import (
	"driftscope/internal/language/format"
	"driftscope/internal/language/syntax"
)

// Limits on what a file may hold. docs/language.md lists them.
const (
	MaxFileBytes = 8 << 20
	MaxVariables = 20_000
	MaxTraceRows = 1_000_000

	maxTraceBytes = 256 << 20
	maxObjectives = 64
	maxRows       = 200_000   // that indices make
	maxOptions    = 1_000_000 // of variables that must be chosen together
	maxChecked    = 2_000_000 // states and options that are checked one by one
	maxBound      = 1e15
	maxLevel      = 1e30 // how high a queue is taken to get, in checking what reads it
	maxIndex      = 1e9
	maxAbsDepth   = 8 // each abs within another doubles the expression
	maxLetDepth   = 1000
)

// quota limits how many members of some kind indices may make.
type quota struct {
	what       string
	used, most int
}

func (b *builder) paramQuota() quota { return quota{"params", len(b.program.Params), 1_000_000} }
func (b *builder) letQuota() quota   { return quota{"lets", len(b.lets), 1_000_000} }
func (b *builder) inputQuota() quota { return quota{"random inputs", len(b.program.Inputs), 100_000} }
func (b *builder) nodeQuota() quota  { return quota{"nodes", len(b.nodes.places), 20_000} }
func (b *builder) linkQuota() quota  { return quota{"links", len(b.program.Network.Links), 200_000} }

func (b *builder) rowQuota() quota {
	return quota{"constraints", len(b.program.Constraints) + len(b.program.Always), maxRows}
}

// Several statements may give one variable its sets, so each is counted by itself.
var variableQuota = quota{what: "variables", most: MaxVariables}

func (b *builder) reserve(q quota, count float64, at syntax.Span) {
	if total := float64(q.used) + count; total > float64(q.most) {
		panic(b.Errorf(at, "this makes %s %s, more than the limit of %s", howMany(total), q.what, format.Count(q.most)).Fix("use smaller indices"))
	}
}

func howMany(count float64) string {
	if count > 1e15 {
		return format.Number(count, 2)
	}
	return format.Count(int64(count))
}

// budget bounds what indices and lets expand to. The size of the file bounds the rest.
type budget struct {
	terms    int     // kept, so they take memory
	steps    float64 // terms and combinations of index values, kept or not
	repeats  float64 // how often the enclosing loops run, or 0 outside them
	letDepth int
	absDepth int
	ticks    int
}

const (
	maxTerms = 5_000_000
	maxSteps = 50_000_000
)

// spend counts terms that are about to be made.
func (b *builder) spend(terms int, at syntax.Span) {
	b.tick()
	if len(b.bound) == 0 && b.letDepth == 0 {
		return
	}
	b.step(float64(terms), at)
	if !b.testing {
		b.terms += terms
	}
	if b.terms > maxTerms {
		panic(b.tooManyTerms(at))
	}
}

func (b *builder) tooManyTerms(at syntax.Span) *syntax.Error {
	b.bound = nil
	return b.Errorf(at, "written out, the problem has more than the limit of %s terms", format.Count(maxTerms)).Fix("use smaller indices, or fewer sums within sums")
}

func (b *builder) step(count float64, at syntax.Span) {
	b.steps += count
	if b.steps > maxSteps {
		b.bound = nil
		panic(b.Errorf(at, "going through the values of these indices takes more than the limit of %s steps", format.Count(maxSteps)).
			Fix("use smaller indices, or fewer of them at once"))
	}
}

// tick looks at the context now and then.
func (b *builder) tick() {
	b.ticks++
	if b.ticks%256 == 0 {
		b.heed()
	}
}
