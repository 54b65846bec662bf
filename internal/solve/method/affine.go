package method

import "driftscope/internal/language/expr"

// affine is a constant plus a few multiples of numbers in a Solver's state. It
// points at them, so that the step does no look-ups. The first three are written
// out, because a loop that short costs more than its work.
type affine struct {
	constant float64
	a, b, c  multiple
	more     *laterMultiple
}

type multiple struct {
	coef float64
	of   *float64
}

type laterMultiple struct {
	multiple
	next *laterMultiple
}

var zero float64

func newAffine(constant float64, entries []expr.Entry, values []float64) affine {
	first := [3]multiple{{0, &zero}, {0, &zero}, {0, &zero}}
	for i, e := range entries[:min(len(entries), len(first))] {
		first[i] = multiple{e.Coef, &values[e.Index]}
	}
	f := affine{constant: constant, a: first[0], b: first[1], c: first[2]}
	later := make([]laterMultiple, max(len(entries)-len(first), 0))
	for i := len(later) - 1; i >= 0; i-- {
		e := entries[len(first)+i]
		later[i] = laterMultiple{multiple{e.Coef, &values[e.Index]}, f.more}
		f.more = &later[i]
	}
	return f
}

func (f *affine) value() float64 {
	sum := (f.constant + float64(f.a.coef**f.a.of)) + (float64(f.b.coef**f.b.of) + float64(f.c.coef**f.c.of))
	for m := f.more; m != nil; m = m.next {
		sum += float64(m.coef * *m.of)
	}
	return sum
}

// entry is one number of a slot's record, with its sum over the recent slots.
type entry struct{ last, sum *float64 }

func (s *Solver) entryAt(place int) entry { return entry{&s.record[place], &s.recent[place]} }

func (e entry) set(value float64) {
	*e.last = value
	*e.sum += value
}

func addTo(sums, values []float64) {
	sums = sums[:len(values)]
	for i, value := range values {
		sums[i] += value
	}
}
