package always

// diagram holds the feasible options of a listed set as paths through layers, one
// for each digit (Bergman, Cire, van Hoeve and Hooker, "Decision Diagrams for
// Optimization"). Options that end alike share their nodes, so a knapsack's 1e5
// options are a few thousand edges. An edge bears the score of the factors that it
// completes, and the best option is the shortest path.
type diagram struct {
	layers  []int     // the digit of each
	nodes   []span    // of edges. Node 0 is the end, and a node follows its children
	edges   []edge    // a node's are in the order of its options
	bundles [][]int32 // sums of slots, which have the slots behind the tally's
	first   int32     // the slot of the first bundle
	root    int32     // none if no option is feasible
}

type span struct{ from, to int32 }

type edge struct{ child, slot, option int32 }

// route is the working memory of a diagram.
type route struct {
	rest []float64 // by node: the least score from there on
	next []int32   // and the edge that it takes
	path []int32   // an edge for each layer
	best []int32   // the best path of a search
	mixtureSpace
}

func (c *Chooser) newRoute() route {
	d := c.diagram
	return route{
		rest: make([]float64, len(d.nodes)),
		next: make([]int32, len(d.nodes)),
		path: make([]int32, len(d.layers)),
		best: make([]int32, len(d.layers)),
	}
}

func (d *diagram) cost() float64 {
	cost := 2*len(d.edges) + 3*len(d.nodes) + 5*len(d.layers)
	for _, bundle := range d.bundles {
		cost += 2 + len(bundle)
	}
	return float64(cost)
}

// options counts the paths.
func (d *diagram) options() float64 {
	if d.root == none {
		return 0
	}
	counts := make([]float64, len(d.nodes))
	counts[0] = 1
	for n, node := range d.nodes {
		for _, e := range d.edges[node.from:node.to] {
			counts[n] += counts[e.child]
		}
	}
	return counts[d.root]
}

// findRoute writes the shortest path, and returns its score. The first option wins a tie.
func (w *Worker) findRoute() float64 {
	d := w.diagram
	if d.root == none {
		return blocked
	}
	scores, rest := w.scores, w.route.rest
	for i, bundle := range d.bundles {
		sum := 0.0
		for _, slot := range bundle {
			sum += scores[slot]
		}
		scores[int(d.first)+i] = sum
	}
	for n := 1; n < len(d.nodes); n++ {
		node := d.nodes[n]
		best := 0
		least := blocked
		for i, e := range d.edges[node.from:node.to] {
			score := scores[e.slot] + rest[e.child]
			if score < least {
				best, least = i, score
			}
		}
		rest[n] = least
		w.route.next[n] = node.from + int32(best)
	}
	n := d.root
	for layer := range w.route.path {
		w.route.path[layer] = w.route.next[n]
		n = d.edges[w.route.next[n]].child
	}
	return rest[d.root]
}

// commitRoute writes the choice on the path into x.
func (w *Worker) commitRoute(weights, in, x []float64) {
	d := w.diagram
	for layer, at := range w.route.path {
		w.writeOption(&w.digits[d.layers[layer]], d.edges[at].option, in, x)
	}
	if len(w.tally.solved) == 0 {
		return
	}
	for _, at := range w.route.path {
		slot := d.edges[at].slot
		if slot < d.first {
			w.commit(slot, weights, in, x)
			continue
		}
		for _, member := range d.bundles[slot-d.first] {
			w.commit(member, weights, in, x)
		}
	}
}

// writeOption writes into x the listed values of a digit's option.
func (c *Chooser) writeOption(d *digit, option int32, in, x []float64) {
	for i, pick := range d.options[option] {
		v := &c.vars[d.vars[i]]
		if !v.free {
			x[d.vars[i]] = v.offers[pick].lo.At(in)
		}
	}
}
