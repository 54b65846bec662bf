package method

import "driftscope/internal/language/expr"

// affine is a constant plus three multiples of numbers in a Solver's state. It
// points at them, so that the step does no look-ups, and it is written out, because
// a loop that short costs more than its work.
type affine struct {
	constant float64
	a, b, c  multiple
}

type multiple struct {
	coef float64
	of   *float64
}

// These fill the places that an affine or a product does not need.
var zero, one = 0.0, 1.0

func (f *affine) value() float64 {
	return (f.constant + float64(f.a.coef**f.a.of)) + (float64(f.b.coef**f.b.of) + float64(f.c.coef**f.c.of))
}

// longSum is an affine with any number of multiples.
type longSum struct {
	first affine
	rest  []multiple
	total *float64
}

func newLongSum(constant float64, terms []multiple, total *float64) *longSum {
	first := [3]multiple{{0, &zero}, {0, &zero}, {0, &zero}}
	taken := copy(first[:], terms)
	return &longSum{first: affine{constant, first[0], first[1], first[2]}, rest: terms[taken:], total: total}
}

// longSums are worked out before the parts of the step that read their totals.
type longSums []*longSum

func (sums longSums) work() {
	for _, s := range sums {
		total := s.first.value()
		for _, m := range s.rest {
			total += float64(m.coef * *m.of)
		}
		*s.total = total
	}
}

// affineOf returns constant + Σ terms. If those are too many, it adds them to the
// sums, and the result reads their total.
func (sums *longSums) affineOf(constant float64, terms []multiple) affine {
	sum := newLongSum(constant, terms, nil)
	if len(sum.rest) == 0 {
		return sum.first
	}
	sum.total = newCell()
	*sums = append(*sums, sum)
	return sums.affineOf(0, []multiple{{1, sum.total}})
}

// multiplesOf points some entries at the values that they number.
func multiplesOf(entries []expr.Entry, values []float64) []multiple {
	terms := make([]multiple, len(entries))
	for i, e := range entries {
		terms[i] = multiple{e.Coef, &values[e.Index]}
	}
	return terms
}

// newCell returns room for a number that one part of the step hands to another. It
// has a cache line to itself, so that two goroutines' solvers never share one.
func newCell() *float64 { return &new([8]float64)[0] }

// addTo goes four at a time, which halves its work.
func addTo(sums, values []float64) {
	sums = sums[:len(values)]
	for i := 0; i < len(values)-3; i += 4 {
		sums[i] += values[i]
		sums[i+1] += values[i+1]
		sums[i+2] += values[i+2]
		sums[i+3] += values[i+3]
	}
	for i := len(values) &^ 3; i < len(values); i++ {
		sums[i] += values[i]
	}
}
