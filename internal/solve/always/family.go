package always

import (
	"cmp"
	"slices"
)

// family is the heads of a lineup in which user i has queue i and input i, and all
// share one cost row. The weights and inputs are then read in order, with no look-ups.
type family struct {
	costRow, firstRow, firstInput int
	members                       []member
	nobody                        int // the first entrant that always scores 0, or none
}

type member struct {
	cost, rate float64
	entrant    int
}

// familyOf returns nil if the heads are not of that kind.
func familyOf(heads []head) *family {
	f := &family{nobody: slices.Index(heads, head{})}
	for entrant, h := range heads {
		if h != (head{}) {
			f.members = append(f.members, member{h.coef, h.inputCoef, entrant})
		}
	}
	slices.SortFunc(f.members, func(a, b member) int { return cmp.Compare(heads[a.entrant].input, heads[b.entrant].input) })
	for i, m := range f.members {
		h := heads[m.entrant]
		if i == 0 {
			f.costRow = int(h.row)
			f.firstRow = int(h.inputRow)
			f.firstInput = int(h.input)
		}
		if int(h.row) != f.costRow || int(h.inputRow) != f.firstRow+i || int(h.input) != f.firstInput+i {
			return nil
		}
	}
	return f
}

// lowest is lowestHead for a family.
//
//go:noinline
func (f *family) lowest(weights, in []float64) (winner int) {
	members := f.members
	price := weights[f.costRow]
	queues := weights[f.firstRow:][:len(members)]
	in = in[f.firstInput:][:len(members)]
	winner, least := f.nobody, 0.0
	if f.nobody == none {
		winner, least = 0, blocked
	}
	for i := range members {
		m := &members[i]
		score := float64(price*m.cost) + float64(queues[i]*(m.rate*in[i]))
		if score <= least && (score < least || m.entrant < winner) {
			winner, least = m.entrant, score
		}
	}
	return winner
}
