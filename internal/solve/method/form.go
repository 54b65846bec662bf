package method

import (
	"context"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
)

// Form is a program as the method sees it: every row is a quantity of one slot.
//
// A function of a time average is no such quantity, so a bare variable x is
// replaced by an auxiliary y that is free in x's bounding box, and the equality
// queue z.x ties their averages (Supittayapornpong and Neely, "Time-Average
// Stochastic Optimization with Non-convex Decision Set and its Convergence").
// A variable on a plain interval that is in no mean(...) is its own auxiliary.
//
// A Form is compiled once for any V, and may be shared between goroutines.
type Form struct {
	Program *model.Program // as given
	Slot    *model.Program // with the auxiliaries, and a constraint for each queue
	Tied    []int          // the variable behind each auxiliary and z queue
	Rows    []*expr.Node   // the objective, then each queue's arrival
	Consts  []float64      // each row's constant
	Blocks  []*Block       // the independent parts of a slot's choice

	// Policy, if set, makes a rule that moves the decisions in place of the method.
	Policy func() func(x []float64)

	width     int   // of a slot's record: what it chose, and added to rows
	placeOf   []int // each variable's place in the record
	arrivals  [][]expr.Entry
	means     [][]expr.Entry // the entries of arrivals that come from mean(...)
	meanConst []float64
	odds      []*odds
}

// Compile prepares a program. An error is a *syntax.Error.
func Compile(ctx context.Context, p *model.Program) (*Form, error) {
	f := &Form{Program: p, Slot: p.Extend()}
	f.addAuxiliaries()
	var parts []*model.Part
	f.Consts, parts = f.Slot.Split(f.Rows, true)
	for _, part := range parts {
		if err := part.TooLarge(); err != nil {
			return nil, err
		}
		f.Blocks = append(f.Blocks, newBlock(part, len(p.Inputs)))
	}
	f.layOut()
	for i := range p.Streams {
		f.odds = append(f.odds, oddsOf(&p.Streams[i]))
	}
	return f, nil
}

func (f *Form) addAuxiliaries() {
	p, rows := f.Program, f.Program.Rows()
	bare, inMean := make([]bool, len(p.Vars)), make([]bool, len(p.Vars))
	for _, row := range rows {
		for _, v := range row.Average.Vars() {
			bare[v] = true
		}
		for _, v := range row.Mean.Vars() {
			inMean[v] = true
		}
	}
	standIn := make([]int, len(p.Vars))
	for x, variable := range p.Vars {
		if standIn[x] = x; !bare[x] || p.IsPlainInterval(x) && !inMean[x] {
			continue
		}
		y := f.Slot.AddInterval("y."+variable.Name, variable.Range, variable.Owner)
		standIn[x], f.Tied = y, append(f.Tied, x)
		f.Slot.Constraints = append(f.Slot.Constraints, model.Row{
			Name: "z." + variable.Name, Average: expr.Sub(expr.Variable(x), expr.Variable(y)), Mean: expr.Number(0),
			Equality: true, Owner: variable.Owner,
		})
	}
	for k, row := range f.Slot.Rows() {
		if k < len(rows) {
			row.Average = row.Average.Rename(func(x int) int { return standIn[x] })
		}
		f.Rows = append(f.Rows, expr.Add(row.Average, row.Mean))
	}
}

// layOut gives every block its place in the record, and writes each row as a
// linear function of that record.
func (f *Form) layOut() {
	rows := f.Slot.Rows()
	inMean := make([]bool, len(f.Slot.Vars))
	for _, row := range rows {
		constant, _ := row.Mean.Terms()
		f.meanConst = append(f.meanConst, constant)
		for _, v := range row.Mean.Vars() {
			inMean[v] = true
		}
	}
	f.placeOf = make([]int, len(f.Slot.Vars))
	f.arrivals, f.means = make([][]expr.Entry, len(rows)), make([][]expr.Entry, len(rows))
	for _, b := range f.Blocks {
		b.place = f.width
		isMean := len(b.Vars) == 0 || slices.ContainsFunc(b.Vars, func(v int) bool { return inMean[v] })
		b.lone = b.asLone(isMean)
		for i, k := range b.Rows {
			entry := expr.Entry{Index: f.width, Coef: 1}
			if b.lone != nil {
				entry.Coef = b.lone.shapes[i].Linear
			} else {
				f.width++
			}
			f.arrivals[k] = append(f.arrivals[k], entry)
			if isMean && k <= len(f.Program.Constraints) {
				f.means[k] = append(f.means[k], entry)
			}
		}
		for _, v := range b.Vars {
			f.placeOf[v] = f.width
			f.width++
		}
	}
}

// Queues describes the queues: the constraints, then the z queues.
func (f *Form) Queues() []model.Row { return f.Slot.Constraints }

// QueueNames returns the queues' names in order.
func (f *Form) QueueNames() (names []string) {
	for _, q := range f.Queues() {
		names = append(names, q.Name)
	}
	return names
}

// Cost estimates one slot in nanoseconds. It sizes pieces of work, so that they
// are short and yet the same on every machine.
func (f *Form) Cost() float64 {
	cost := 3 + 2*float64(len(f.Rows)+len(f.odds))
	for _, b := range f.Blocks {
		if b.lone != nil {
			cost += 1 + 0.5*float64(len(b.Rows))
		} else {
			cost += b.cost
		}
	}
	if f.Policy != nil {
		cost += 300 * float64(len(f.Program.Vars))
	}
	return cost
}
