package method

import "driftscope/internal/language/expr"

// recordLayout says where a slot's record holds what. The record is all that the
// slot chose and added to rows. Queues and averages are linear in it.
type recordLayout struct {
	width    int
	placeOf  []int       // of each variable
	arrivals []expr.Func // each row, in the places of the record
	means    []expr.Func // the mean(...) part of the objective and of each constraint
}

func (f *Form) layOut() {
	f.placeOf = make([]int, len(f.Slot.Vars))
	for _, constant := range f.Consts {
		f.arrivals = append(f.arrivals, expr.Func{Const: constant})
	}
	for _, row := range f.Program.Rows() {
		constant, _ := row.Mean.Terms()
		f.means = append(f.means, expr.Func{Const: constant})
	}
	for _, b := range f.Blocks {
		f.placeBlock(b)
		for i, k := range b.Rows {
			entries := f.shareOf(b, i)
			f.arrivals[k].Linear = append(f.arrivals[k].Linear, entries...)
			if b.inMean && k < len(f.means) {
				f.means[k].Linear = append(f.means[k].Linear, entries...)
			}
		}
	}
}

// newPlace makes the record one number wider.
func (f *Form) newPlace() int {
	f.width++
	return f.width - 1
}

func (f *Form) placeBlock(b *Block) {
	b.place = f.width
	if b.closed == nil {
		f.width += len(b.Rows)
	}
	for _, v := range b.Vars {
		f.placeOf[v] = f.newPlace()
	}
}

// shareOf returns what a block adds to its row i, in the places of the record.
func (f *Form) shareOf(b *Block, i int) []expr.Entry {
	if b.closed != nil {
		return []expr.Entry{{Index: b.place, Coef: b.closed.slopes[i]}}
	}
	return []expr.Entry{{Index: b.place + i, Coef: 1}}
}
