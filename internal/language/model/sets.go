package model

import (
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/partition"
	"driftscope/internal/language/syntax"
)

// Condition picks out random states: any of its alternatives, each of which
// must hold as a whole. An empty one always holds.
type Condition [][]comparison

type comparison struct {
	left, right *expr.Node
	op          string
}

// Holds reports whether the state in is one of them.
func (c Condition) Holds(in []float64) bool {
	fails := func(t comparison) bool { return !t.holds(in) }
	return len(c) == 0 || slices.ContainsFunc(c, func(all []comparison) bool { return !slices.ContainsFunc(all, fails) })
}

func (t comparison) holds(in []float64) bool {
	a, b := t.left.Eval(nil, in), t.right.Eval(nil, in)
	if math.Abs(a-b) <= 1e-12*math.Abs(a) { // so that 0.1 + 0.2 == 0.3
		return t.op == "=" || t.op == "<=" || t.op == ">="
	}
	return t.op == "!=" || a < b && t.op[0] == '<' || a > b && t.op[0] == '>'
}

// Inputs lists the random inputs that it reads, some more than once.
func (c Condition) Inputs() (all []int) {
	for _, t := range slices.Concat(c...) {
		all = append(all, t.left.Inputs()...)
		all = append(all, t.right.Inputs()...)
	}
	return all
}

// inputs lists the random inputs that the set depends on, some more than once.
func (s Set) inputs() []int {
	all := s.When.Inputs()
	if s.Options == nil {
		return slices.Concat(all, s.Lo.Inputs(), s.Hi.Inputs())
	}
	for _, option := range s.Options {
		for _, value := range option {
			all = append(all, value.Inputs()...)
		}
	}
	return all
}

const maxBound = 1e15

func (b *builder) addVariables() {
	p := b.program
	index := map[string]int{}
	var written []syntax.Name // where each set was declared
	for _, declared := range b.Vars {
		template := b.set(declared)
		for names := range slices.Chunk(declared.Names, len(declared.Names)/setsIn(declared)) {
			set := template
			for _, name := range names {
				v, seen := index[name.Text]
				if !seen {
					v, index[name.Text] = len(p.Vars), len(p.Vars)
					p.Vars = append(p.Vars, Variable{Name: name.Text, Range: expr.Empty, Owner: b.ownerOf(declared), At: name.At})
				}
				if seen && (declared.When == nil || p.Vars[v].Owner != b.ownerOf(declared) || slices.Contains(set.Vars, v)) {
					panic(b.Errorf(name.At, "%s is already declared", name.Text).Fix("give each variable its own name, in all nodes, or say when each set applies"))
				}
				if len(p.Vars) > MaxVariables {
					panic(b.Errorf(name.At, "there are more than the limit of 20,000 variables"))
				}
				set.Vars, p.Vars[v].Sets = append(set.Vars, v), append(p.Vars[v].Sets, len(p.Sets))
			}
			p.Sets, written = append(p.Sets, set), append(written, names[0])
		}
	}
	for v, variable := range p.Vars {
		b.define(syntax.Name{Text: variable.Name, At: variable.At}, expr.Variable(v))
	}
	in := make([]float64, len(p.Inputs))
	for _, group := range partition.Linked(len(p.Vars), func(v int) []int { return p.Vars[v].Sets }) {
		for _, v := range group {
			p.Vars[v].Group = group[0]
			b.measure(v, written, in)
		}
	}
	if len(p.Vars) == 0 {
		b.resolve(b.Objectives[0].Expr) // an unknown name there is the better message
		panic(b.Errorf(syntax.Span{}, "the file declares no variable").Fix("add a line such as: var x in [0, 1]"))
	}
}

func setsIn(declared syntax.Var) int {
	if declared.Joint {
		return 1
	}
	return len(declared.Names)
}

func (b *builder) set(declared syntax.Var) (set Set) {
	resolve := func(e *syntax.Expr) *expr.Node {
		n := b.resolve(e)
		if mean := n.First(expr.Mean); mean != nil {
			panic(b.Errorf(mean.At, "mean(...) cannot stand in a variable's set").Fix("bound the average in a constraint"))
		}
		return n
	}
	if declared.Options == nil {
		set.Lo, set.Hi = resolve(declared.Lo), resolve(declared.Hi)
	}
	for _, written := range declared.Options {
		option := make([]*expr.Node, len(written))
		for i, e := range written {
			option[i] = resolve(e)
		}
		set.Options = append(set.Options, option)
	}
	for _, written := range declared.When {
		var all []comparison
		for _, c := range written {
			all = append(all, comparison{resolve(c.Left), resolve(c.Right), c.Op})
		}
		set.When = append(set.When, all)
	}
	return set
}

// measure finds the range of variable v, and checks that each state gives it one set.
func (b *builder) measure(v int, written []syntax.Name, in []float64) {
	p := b.program
	variable := &p.Vars[v]
	var inputs []int
	for _, s := range variable.Sets {
		inputs = append(inputs, p.Sets[s].inputs()...)
	}
	states := p.StatesOf(inputs)
	if states.Count() > maxChecked {
		panic(b.Errorf(variable.At, "the set of %s depends on more than the limit of 2,000,000 random states", variable.Name))
	}
	for state := range int(states.Count()) {
		states.Load(state, in)
		applied := false
		for _, s := range variable.Sets {
			set := &p.Sets[s]
			if !set.When.Holds(in) {
				continue
			}
			if applied {
				panic(b.Errorf(written[s].At, "%s has two sets%s", variable.Name, states.Describe(in)).Fix("the when cases must cover each state once"))
			}
			applied = true
			switch r := set.span(slices.Index(set.Vars, v), in); {
			case !(r.Size() <= maxBound):
				panic(b.Errorf(written[s].At, "the set of %s is not finite, or reaches beyond 1e15%s", variable.Name, states.Describe(in)).Fix("use bounds that are just wide enough"))
			case r.Lo > r.Hi:
				panic(b.Errorf(written[s].At, "the interval [%g, %g] of %s is empty%s", r.Lo, r.Hi, variable.Name, states.Describe(in)).Fix("put the lower bound first"))
			default:
				variable.Range = variable.Range.Hull(r)
			}
		}
		if !applied {
			panic(b.Errorf(variable.At, "%s has no set%s", variable.Name, states.Describe(in)).Fix("the when cases must cover each state once"))
		}
	}
}

// span returns the range of the set's i-th variable in one state.
func (s *Set) span(i int, in []float64) expr.Interval {
	if s.Options == nil {
		return expr.Interval{Lo: s.Lo.Eval(nil, in), Hi: s.Hi.Eval(nil, in)}
	}
	r := expr.Empty
	for _, option := range s.Options {
		r = r.Hull(expr.Point(option[i].Eval(nil, in)))
	}
	return r
}
