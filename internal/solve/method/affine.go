package method

import "driftscope/internal/language/expr"

// affine is a constant plus a few multiples of numbers in a Solver's state. It
// points at them, so that the step does no look-ups. The first three are written
// out, because a loop that short costs more than its work.
type affine struct {
	constant float64
	a, b, c  multiple
	more     []multiple
}

type multiple struct {
	coef float64
	of   *float64
}

var zero float64

func newAffine(constant float64, entries []expr.Entry, values []float64) affine {
	first := [3]multiple{{0, &zero}, {0, &zero}, {0, &zero}}
	var more []multiple
	for i, e := range entries {
		if i < len(first) {
			first[i] = multiple{e.Coef, &values[e.Index]}
		} else {
			more = append(more, multiple{e.Coef, &values[e.Index]})
		}
	}
	return affine{constant, first[0], first[1], first[2], more}
}

func (f *affine) value() float64 {
	sum := (f.constant + float64(f.a.coef**f.a.of)) + (float64(f.b.coef**f.b.of) + float64(f.c.coef**f.c.of))
	for _, m := range f.more {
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
