package always

// This file solves any assignment as a flow of least cost: from a source through
// a row, a binary and a column to a sink. One unit at a time takes the cheapest
// path, while that pays (Edmonds and Karp, "Theoretical Improvements in
// Algorithmic Efficiency for Network Flow Problems").

// length ranks paths: first by the units that they bring to arcs that must be
// full, and then by cost.
type length struct {
	duty int
	cost float64
}

func (a length) plus(b length) length  { return length{a.duty + b.duty, a.cost + b.cost} }
func (a length) minus(b length) length { return length{a.duty - b.duty, a.cost - b.cost} }
func (a length) below(b length) bool   { return a.duty < b.duty || a.duty == b.duty && a.cost < b.cost }

var mustFill = length{duty: -1}

// arc i is the reverse of arc i^1.
type arc struct {
	length
	to, next, room int32 // next leaves the same vertex
}

type vertex struct {
	first, via          int32 // arcs
	potential, distance length
	isDone              bool
}

type network struct {
	arcs     []arc
	vertices []vertex // the groups, the source and the sink
}

// send fills w.chosen with the best assignment.
func (w *Worker) send(gains, in []float64) bool {
	c := w.counts
	n := &w.network
	source, sink := n.reset(len(c.groups))
	for i, binary := range c.binaries {
		from, to := binary.groups[0], binary.groups[1]
		if from == none {
			from = source
		}
		if to == none {
			to = sink
		}
		switch gains[i] {
		case blocked:
			n.connect(from, to, 0, length{})
		case -blocked:
			n.connect(from, to, 1, mustFill)
		default:
			n.connect(from, to, 1, length{cost: gains[i]})
		}
	}
	for side, groups := range c.grid.sides {
		for _, g := range groups {
			from, to := source, g
			if side == 1 {
				from, to = g, sink
			}
			least, most := c.groups[g].bounds(in)
			if least > most {
				return false
			}
			n.connect(from, to, least, mustFill)
			n.connect(from, to, most-least, length{})
		}
	}
	n.findPotentials()
	for range c.binaries {
		if !n.augment(source, sink) {
			break
		}
	}
	for i := range c.binaries {
		if n.arcs[2*i+1].room > 0 {
			w.chosen = append(w.chosen, int32(i))
		}
	}
	return n.isDutyDone()
}

func (n *network) reset(groups int) (source, sink int32) {
	n.arcs = n.arcs[:0]
	n.vertices = n.vertices[:0]
	for range groups + 2 {
		n.vertices = append(n.vertices, vertex{first: none})
	}
	return int32(groups), int32(groups + 1)
}

func (n *network) connect(from, to int32, room int, l length) {
	n.arcs = append(n.arcs,
		arc{length: l, to: to, next: n.vertices[from].first, room: int32(room)},
		arc{length: length{}.minus(l), to: from, next: n.vertices[to].first})
	n.vertices[from].first = int32(len(n.arcs) - 2)
	n.vertices[to].first = int32(len(n.arcs) - 1)
}

// findPotentials makes no arc's reduced length negative. A path has three arcs at most.
func (n *network) findPotentials() {
	for range 3 {
		for i := 0; i < len(n.arcs); i += 2 {
			a := &n.arcs[i]
			through := n.vertices[n.arcs[i+1].to].potential.plus(a.length)
			if a.room > 0 && through.below(n.vertices[a.to].potential) {
				n.vertices[a.to].potential = through
			}
		}
	}
}

// augment sends one unit along the shortest path, if that pays.
func (n *network) augment(source, sink int32) bool {
	if !n.findPath(source, sink) {
		return false
	}
	var total length
	for at := sink; at != source; at = n.arcs[n.vertices[at].via^1].to {
		total = total.plus(n.arcs[n.vertices[at].via].length)
	}
	if !total.below(length{}) {
		return false
	}
	for at := sink; at != source; at = n.arcs[n.vertices[at].via^1].to {
		n.arcs[n.vertices[at].via].room--
		n.arcs[n.vertices[at].via^1].room++
	}
	farthest := n.vertices[sink].distance
	for i := range n.vertices {
		v := &n.vertices[i]
		if v.isDone {
			v.potential = v.potential.plus(v.distance.minus(farthest))
		}
	}
	return true
}

// findPath is Dijkstra's method on the reduced lengths.
func (n *network) findPath(source, sink int32) bool {
	for i := range n.vertices {
		n.vertices[i].via = none
		n.vertices[i].isDone = false
	}
	n.vertices[source].distance = length{}
	for at := source; at != none; at = n.nearest() {
		if at == sink {
			return true
		}
		from := &n.vertices[at]
		from.isDone = true
		base := from.distance.plus(from.potential)
		for i := from.first; i != none; i = n.arcs[i].next {
			a := &n.arcs[i]
			to := &n.vertices[a.to]
			if a.room == 0 || to.isDone {
				continue
			}
			through := base.plus(a.length).minus(to.potential)
			if to.via == none || through.below(to.distance) {
				to.distance = through
				to.via = i
			}
		}
	}
	return false
}

func (n *network) nearest() int32 {
	best := int32(none)
	for i := range n.vertices {
		v := &n.vertices[i]
		if !v.isDone && v.via != none && (best == none || v.distance.below(n.vertices[best].distance)) {
			best = int32(i)
		}
	}
	return best
}

func (n *network) isDutyDone() bool {
	for i := 0; i < len(n.arcs); i += 2 {
		if n.arcs[i].duty < 0 && n.arcs[i].room > 0 {
			return false
		}
	}
	return true
}
