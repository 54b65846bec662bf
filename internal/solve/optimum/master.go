package optimum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/interior"
	"driftscope/internal/solve/method"
)

// Past these sizes a block's columns are generated as they are needed.
const (
	maxListedColumns = 200_000
	maxCopiedVars    = 40_000
)

// master is the convex program equivalent to a Form. In each state, a block with
// one convex offer gets a copy of its variables; any other mixes its records.
type master struct {
	interior.Program // the form's rows come first
	form             *method.Form
	scratch          *method.Scratch
	averages         []expr.Func // of each variable of the form
	mixes            []*mix
	cells            []*cell
	cuts             []cut
	spans            []float64 // of the form's rows
}

// mix is some columns whose shares sum to 1.
type mix struct {
	row     int
	columns []int
}

// cut holds a lifted variable above one argument of its max.
type cut struct {
	above int
	arg   expr.Func
}

func newMaster(form *method.Form) *master {
	m := &master{form: form, spans: spansOf(form), scratch: form.NewScratch(), averages: make([]expr.Func, len(form.Slot.Vars))}
	for k, row := range form.Slot.Rows() {
		m.Rows = append(m.Rows, interior.Row{Func: expr.Func{Const: form.Consts[k]}, Equality: row.Equality})
	}
	for _, b := range form.Blocks {
		switch offers := b.MostOffers(); {
		case b.Listed() && (offers == 1 || b.Count()*offers <= maxListedColumns):
			m.addListed(b)
		case !b.Listed() && offers == 1 && b.Count()*float64(len(b.Vars)) <= maxCopiedVars:
			m.addCopies(b)
		default:
			m.addCells(b)
		}
	}
	return m
}

func (m *master) addVariable(r expr.Interval) int {
	m.Box = append(m.Box, r)
	return len(m.Box) - 1
}

// target returns the function that place i of a block's record adds to.
func (m *master) target(b *method.Block, i int) *expr.Func {
	if i < len(b.Rows) {
		return &m.Rows[b.Rows[i]].Func
	}
	return &m.averages[b.Vars[i-len(b.Rows)]]
}

func (m *master) addListed(b *method.Block) {
	for state := range int(b.Count()) {
		prob := b.Load(state, m.scratch.Inputs)
		menu := b.Menu(state, m.scratch)
		if len(menu) == b.Width() {
			for i, v := range menu {
				m.target(b, i).Const += prob * v
			}
			continue
		}
		mix := m.addMix()
		for record := range slices.Chunk(menu, b.Width()) {
			m.addColumn(mix, b, prob, record)
		}
	}
}

func (m *master) addMix() *mix {
	m.mixes = append(m.mixes, &mix{row: len(m.Rows)})
	m.Rows = append(m.Rows, interior.Row{Func: expr.Func{Const: -1}, Equality: true})
	return m.mixes[len(m.mixes)-1]
}

func (m *master) addColumn(to *mix, b *method.Block, weight float64, record []float64) {
	share := m.addVariable(expr.Interval{Hi: 1})
	to.columns = append(to.columns, share)
	m.Rows[to.row].Linear = append(m.Rows[to.row].Linear, expr.Entry{Index: share, Coef: 1})
	for i, v := range record {
		if f := m.target(b, i); v != 0 {
			f.Linear = append(f.Linear, expr.Entry{Index: share, Coef: weight * v})
		}
	}
}

func (m *master) addCopies(b *method.Block) {
	for state := range int(b.Count()) {
		prob := b.Load(state, m.scratch.Inputs)
		b.Convex(m.scratch.Inputs, func(rows []*expr.Node, box []expr.Interval) { m.addCopy(b, prob, rows, box) })
	}
}

func (m *master) addCopy(b *method.Block, prob float64, rows []*expr.Node, box []expr.Interval) {
	graph := expr.Epigraph{Box: slices.Clone(box)}
	for i := range rows {
		rows[i] = graph.Lift(rows[i])
	}
	places := make([]int, len(graph.Box))
	for i, r := range graph.Box {
		switch {
		case i >= len(box):
			places[i] = m.addVariable(roomy(&graph, i))
		case r.Width() > 0:
			places[i] = m.addVariable(r)
			rows = append(rows, expr.Variable(i))
		default:
			rows = append(rows, expr.Number(r.Lo))
		}
	}
	flatten := func(n *expr.Node) expr.Func { return n.Rename(func(v int) int { return places[v] }).Flatten() }
	for i, row := range rows {
		f, to := flatten(expr.Scale(prob, row)), m.target(b, i)
		to.Const, to.Linear, to.Curves = to.Const+f.Const, append(to.Linear, f.Linear...), append(to.Curves, f.Curves...)
	}
	for _, c := range graph.Cuts {
		m.cuts = append(m.cuts, cut{places[c.Above], flatten(c.Arg)})
		m.Rows = append(m.Rows, interior.Row{Func: flatten(expr.Sub(c.Arg, expr.Variable(c.Above)))})
	}
}

// roomy gives lifted variable i a finite range whose top never binds.
func roomy(graph *expr.Epigraph, i int) expr.Interval {
	r := graph.Box[i]
	if !(r.Size() <= expr.Huge) { // a pole on the edge of the box
		inner, reach := expr.Box{}, expr.Empty
		for _, whole := range graph.Box[:i] {
			inner.Vars = append(inner.Vars, whole.Inside(1e-9))
		}
		for _, c := range graph.Cuts {
			if c.Above == i {
				reach = reach.Hull(c.Arg.Range(inner))
			}
		}
		r = expr.Interval{Lo: max(r.Lo, reach.Lo), Hi: reach.Hi}
	}
	r.Hi += 0.1*r.Width() + 1e-6*r.Size() + math.SmallestNonzeroFloat64
	graph.Box[i] = r
	return r
}

// settle turns a solver's point into a real policy: shares that sum to 1, and
// each lifted variable on its max.
func (m *master) settle(x []float64) []float64 {
	x = slices.Clone(x[:len(m.Box)])
	for _, mix := range m.mixes {
		total := 0.0
		for _, j := range mix.columns {
			total += x[j]
		}
		for _, j := range mix.columns {
			x[j] /= total
		}
	}
	for _, c := range m.cuts {
		x[c.above] = math.Inf(-1)
	}
	for i := range m.cuts {
		c := &m.cuts[i]
		x[c.above] = max(x[c.above], c.arg.Value(x, &m.scratch.Scratch.Scratch))
	}
	return x
}

// evaluate returns f at x, and the sum of its terms' sizes.
func (m *master) evaluate(f *expr.Func, x []float64) (value, size float64) {
	terms := []float64{f.Const}
	for _, e := range f.Linear {
		terms = append(terms, e.Coef*x[e.Index])
	}
	for i := range f.Curves {
		terms = append(terms, f.Curves[i].Value(x, &m.scratch.Scratch.Scratch))
	}
	return floats.SumCompensated(terms), floats.Norm(terms, 1)
}
