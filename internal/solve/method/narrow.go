package method

import (
	"math"
	"slices"

	"driftscope/internal/solve/argmin"
)

// This file is the step of step.go again, for any problem with at most four
// queues, no delay, and blocks that are lone variables or small tables. Its
// queues then fit in the processor's registers, which halves the time of a slot.

// quad is one number for each queue. Unlike an array, Go keeps it in registers.
type quad struct{ a, b, c, d float64 }

func quadOf(values []float64) quad {
	var all [4]float64
	copy(all[:], values)
	return quad{all[0], all[1], all[2], all[3]}
}

func (q quad) store(into []float64) { copy(into, []float64{q.a, q.b, q.c, q.d}) }

// lanes says by its length how many of a quad's numbers are in use. The compiler
// makes a step for each, without the work on the others.
type lanes interface{ [2]byte | [3]byte | [4]byte }

// price returns constant + q·g.
func price[L lanes](q quad, constant float64, g *quad) float64 {
	var used L
	constant = (constant + q.a*g.a) + q.b*g.b
	if len(used) == 4 {
		return constant + (q.c*g.c + q.d*g.d)
	} else if len(used) == 3 {
		return constant + q.c*g.c
	}
	return constant
}

// plus returns q + g·x.
func plus[L lanes](q quad, g *quad, x float64) quad {
	var used L
	q.a += g.a * x
	q.b += g.b * x
	if len(used) > 2 {
		q.c += g.c * x
	}
	if len(used) > 3 {
		q.d += g.d * x
	}
	return q
}

func atLeast(level, floor float64) float64 {
	if level > floor {
		return level
	}
	return floor
}

type narrow struct {
	run               func(*narrow, quad, uint) quad
	constants, floors quad
	variables         []narrowVariable // the linear ones first
	linear            int              // where those end
	tables            []narrowTable    // those without a choice first
	forced            int              // where those end
}

type narrowVariable struct {
	// Both are what one unit adds to each queue. With one copy the compiler would
	// hold it in registers from price to update, and push the queues out.
	pull, g quad
	// These stand in for the state's own during a run, which saves two loads a slot.
	last, total float64
	zeroFrom    float64 // a price from which a linear one chooses 0
	isLog       bool
	loneVariable
}

type narrowTable struct {
	boundBlock
	offers  []offer
	menus   [][2]uint16   // by state: where its offers begin and end
	records [][]quad      // each four columns of the offers' records
	picks   [batch]uint16 // each slot's state, and then its choice
}

type offer struct {
	cost float64 // V·f
	g    quad
}

const (
	maxNarrowOffers = 2048
	batch           = 256 // slots whose states are drawn together
)

// newNarrow returns nil if the solver's problem is not of that kind.
func (s *Solver) newNarrow() *narrow {
	isWide := func(b boundBlock) bool { return !b.listed || !b.tabled || len(b.menus) > maxNarrowOffers*b.Width() }
	if len(s.queues) > 4 || s.delay > 0 || slices.ContainsFunc(s.blocks, isWide) {
		return nil
	}
	var floors []float64
	for _, q := range s.queues {
		floors = append(floors, q.floor)
	}
	n := &narrow{constants: quadOf(s.form.Consts[1:]), floors: quadOf(floors), linear: len(s.linear)}
	n.run = [...]func(*narrow, quad, uint) quad{runBatch[[2]byte], runBatch[[3]byte], runBatch[[4]byte]}[max(len(s.queues)-2, 0)]
	for _, v := range slices.Concat(s.linear, s.quadratic, s.log) {
		var rows [5]float64
		for i, k := range v.block.Rows {
			rows[k] = v.block.lone.shapes[i].Linear
		}
		zeroFrom := math.Inf(1)
		if v.lo == 0 {
			zeroFrom = 1e-300
		}
		n.variables = append(n.variables, narrowVariable{
			pull: quadOf(rows[1:]), g: quadOf(rows[1:]), zeroFrom: zeroFrom, isLog: v.block.lone.cost.Worth > 0, loneVariable: v,
		})
	}
	for _, b := range s.blocks {
		if t := newNarrowTable(b, s.weights[0]); len(t.offers) == len(t.menus) {
			n.tables, n.forced = slices.Insert(n.tables, n.forced, t), n.forced+1
		} else {
			n.tables = append(n.tables, t)
		}
	}
	return n
}

func newNarrowTable(b boundBlock, v float64) narrowTable {
	t := narrowTable{boundBlock: b, records: make([][]quad, (b.Width()+3)/4)}
	for state, end := range b.starts[1:] {
		t.menus = append(t.menus, [2]uint16{uint16(b.starts[state] / b.Width()), uint16(end / b.Width())})
	}
	for record := range slices.Chunk(b.Block.menus, b.Width()) {
		var rows [5]float64
		for i, k := range b.Rows {
			rows[k] = record[i]
		}
		t.offers = append(t.offers, offer{v * rows[0], quadOf(rows[1:])})
		for i := range t.records {
			t.records[i] = append(t.records[i], quadOf(record[4*i:]))
		}
	}
	return t
}

func (s *Solver) runNarrow(stop int64) {
	n, q := s.narrow, quadOf(s.weights[1:])
	for i := range n.variables {
		n.variables[i].total = *n.variables[i].sum
	}
	for s.slot < stop {
		slots := min(batch, stop-s.slot)
		// 1. Observe. States never depend on decisions, so they can be drawn ahead.
		for i := range n.tables {
			states := n.tables[i].picks[:slots]
			clear(states)
			for _, source := range n.tables[i].Streams {
				s.dice[source].rollInto(states, s.slot)
			}
		}
		q, s.slot = n.run(n, q, uint(slots)), s.slot+slots
		for i := range n.tables {
			n.tables[i].addUp(slots)
		}
	}
	q.store(s.weights[1:])
	for i := range n.variables {
		v := &n.variables[i]
		*v.x, *v.sum = v.last, v.total
	}
}

func runBatch[L lanes](n *narrow, q quad, slots uint) quad {
	var used L
	linear, curved, tables := n.variables[:n.linear], n.variables[n.linear:], n.tables
	for slot := range slots {
		// 2. Choose, and add up the arrivals g.
		g := n.constants
		// Divisions go first, so that they run on while a mispredicted branch is mended.
		for i := range curved {
			v := &curved[i]
			x := price[L](q, v.price.constant, &v.pull)
			if v.isLog {
				x = argmin.Log(x, v.bend, v.shift, v.lo, v.hi)
			} else {
				x = argmin.Quadratic(x, v.bend, v.lo, v.hi)
			}
			g, v.last, v.total = plus[L](g, &v.g, x), x, v.total+x
		}
		for i := range linear {
			v := &linear[i]
			x := price[L](q, v.price.constant, &v.pull)
			if x >= v.zeroFrom { // it chooses 0, and so adds nothing
				v.last = 0
				continue
			}
			x = argmin.Linear(x, v.lo, v.hi, v.tie)
			g, v.last, v.total = plus[L](g, &v.g, x), x, v.total+x
		}
		for i := range tables {
			t := &tables[i]
			if i < n.forced {
				g = plus[L](g, &t.offers[t.picks[slot%batch]].g, 1)
				continue
			}
			menu := t.menus[t.picks[slot%batch]]
			offers, best, least := t.offers[menu[0]:menu[1]], 0, math.Inf(1)
			for j := range offers {
				if score := price[L](q, offers[j].cost, &offers[j].g); score < least {
					best, least = j, score
				}
			}
			g, t.picks[slot%batch] = plus[L](g, &offers[best].g, 1), menu[0]+uint16(best)
		}

		// 3. Update.
		q = quad{q.a + g.a, q.b + g.b, q.c + g.c, q.d + g.d}
		if f := &n.floors; q.a < f.a || q.b < f.b || len(used) > 2 && q.c < f.c || len(used) > 3 && q.d < f.d {
			q = quad{atLeast(q.a, f.a), atLeast(q.b, f.b), atLeast(q.c, f.c), atLeast(q.d, f.d)}
		}
	}
	return q
}

// addUp adds the records that a batch chose to the sums, and keeps the last.
func (t *narrowTable) addUp(slots int64) {
	for i, records := range t.records {
		sum := quadOf(t.sums[4*i:])
		for _, pick := range t.picks[:slots] {
			sum = plus[[4]byte](sum, &records[pick], 1)
		}
		sum.store(t.sums[4*i:])
		records[t.picks[slots-1]].store(t.record[4*i:])
	}
}
