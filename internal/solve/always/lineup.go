package always

import (
	"slices"

	"driftscope/internal/language/expr"
)

// lineup is the commonest choice, such as which one user to serve: a list of
// entrants that are each scored by a head alone. One pass scores and ranks them,
// whether the file gave a row or wrote the options out.
type lineup struct {
	heads   []head         // in the order in which they win ties
	family  *family        // the heads again, if they are one
	base    []float64      // a choice that all entrants are close to
	changes [][]expr.Entry // where each entrant's choice differs from base
}

// findLineup returns nil if the compiled part is not of that kind.
func (c *Chooser) findLineup() (l *lineup) {
	isPlain := !slices.ContainsFunc(c.vars, func(v variable) bool { return !v.isPlain() })
	switch {
	case !isPlain || c.settled != nil || !c.tally.hasInput || !c.tally.hasOnlyHeads():
	case c.counts != nil:
		l = c.lineUpBinaries()
	case c.kind == Listed && len(c.diagram.layers) == 1:
		l = c.lineUpOptions()
	}
	if l != nil {
		l.family = familyOf(l.heads)
	}
	return l
}

func (c *Chooser) lineUpBinaries() *lineup {
	counts := c.counts
	g := &counts.groups[0]
	if counts.grid != nil || counts.costly != nil || g.varying != nil || g.most != 1 || g.least > 1 {
		return nil
	}
	l := &lineup{base: counts.offs}
	for i, binary := range counts.binaries {
		l.heads = append(l.heads, c.tally.heads[i])
		l.changes = append(l.changes, []expr.Entry{{Index: binary.v, Coef: binary.on}})
	}
	if g.least == 0 { // nobody is an entrant too
		l.heads = slices.Insert(l.heads, counts.eager, head{})
		l.changes = slices.Insert(l.changes, counts.eager, nil)
	}
	return l
}

func (c *Chooser) lineUpOptions() *lineup {
	d := c.diagram
	if d.root == none || slices.ContainsFunc(d.bundles, func(bundle []int32) bool { return len(bundle) > 0 }) {
		return nil
	}
	l := &lineup{base: make([]float64, len(c.vars))}
	x := make([]float64, len(c.vars))
	for i, e := range d.edges {
		c.writeOption(&c.digits[0], e.option, nil, x)
		if i == 0 {
			copy(l.base, x)
		}
		var score head
		if e.slot < d.first {
			score = c.tally.heads[e.slot]
		}
		l.heads = append(l.heads, score)
		l.changes = append(l.changes, differences(l.base, x))
	}
	return l
}

func differences(from, to []float64) (changes []expr.Entry) {
	for v, value := range to {
		if value != from[v] {
			changes = append(changes, expr.Entry{Index: v, Coef: value})
		}
	}
	return changes
}

func (l *lineup) choose(weights, in, x []float64) {
	var winner int
	if l.family != nil {
		winner = l.family.lowest(weights, in)
	} else {
		winner = lowestHead(l.heads, weights, in)
	}
	copy(x, l.base)
	for _, change := range l.changes[winner] {
		x[change.Index] = change.Coef
	}
}

//go:noinline
func lowestHead(heads []head, weights, in []float64) (winner int) {
	least := blocked
	for i := range heads {
		score := heads[i].at(weights, in)
		if score < least {
			winner, least = i, score
		}
	}
	return winner
}
