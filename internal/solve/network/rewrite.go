package network

import (
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
)

// maxCopies bounds the variables of a rewritten program.
const maxCopies = 200_000

// rewriter builds the Program of a Layout. It panics with a *syntax.Error.
type rewriter struct {
	*Layout
	scheme setting.Scheme
	nodes  []string
	box    expr.Box
}

func (l *Layout) rewrite(scheme setting.Scheme) {
	p := l.Original
	l.Program = p.Extend()
	l.Program.Constraints = nil
	r := &rewriter{l, scheme, p.Network.Nodes, p.Box()}
	for v, variable := range p.Vars {
		if variable.Owner == model.Everyone {
			l.Program.Vars[v].Owner = 0
			r.copyToAll(v)
		}
	}
	var costs []model.Row
	for _, cost := range p.Network.Costs {
		costs = append(costs, r.local(cost))
	}
	l.Program.Objective = model.SumOf(costs...)
	for k, row := range p.Constraints {
		shares, _ := p.Shares(row)
		for i := range shares {
			shares[i] = r.local(shares[i])
		}
		switch {
		case row.Owner != model.Everyone:
			r.carry(k, shares[0])
		case scheme == setting.Keeper:
			r.carry(k, model.SumOf(shares...))
		case scheme == setting.Tree:
			r.passUp(k, shares)
		default:
			r.estimate(k, shares)
		}
	}
	r.tieCopies()
}

// copyToAll gives every node but its owner a copy of variable v. A copy needs
// only the right average, so an interval serves whatever v's own set is.
func (r *rewriter) copyToAll(v int) {
	for len(r.Copies) <= v {
		r.Copies = append(r.Copies, nil)
	}
	if r.Copies[v] != nil {
		return
	}
	variable := r.Program.Vars[v]
	if len(r.Program.Vars)+len(r.nodes) > maxCopies {
		panic(r.Original.Source.Errorf(variable.At, "the scheme %s needs more than the limit of 200,000 copies of variables", r.scheme).Fix("use keeper or tree, which copy only shared variables"))
	}
	for node, name := range r.nodes {
		if node == variable.Owner {
			r.Copies[v] = append(r.Copies[v], v)
		} else {
			r.Copies[v] = append(r.Copies[v], r.Program.AddInterval(variable.Name+"@"+name, variable.Range, node))
		}
	}
}

// local returns a node's row in terms of its own copies of the shared variables.
func (r *rewriter) local(row model.Row) model.Row {
	p := r.Original
	isShared := func(n *expr.Node) bool { return n.Op == expr.Var && p.Vars[n.Index].Owner == model.Everyone }
	if use := row.Mean.Find(isShared); use != nil {
		panic(p.Source.Errorf(use.At, "under %s, copies of %s agree only on average, so it cannot stand inside mean(...)", r.scheme, p.Vars[use.Index].Name).
			Fix("use it outside mean, or keep the central scheme"))
	}
	if flaw := row.Average.Convex(r.box); flaw != nil {
		panic(p.Source.Errorf(flaw.At.At, "under %s, node %s's share must be convex by itself, and %s spoils that", r.scheme, r.nodes[row.Owner], p.Source.Excerpt(flaw.At.At)).
			Fix("move the square that outweighs it into this node"))
	}
	row.Average = row.Average.Rename(func(v int) int {
		if p.Vars[v].Owner == model.Everyone {
			return r.Copies[v][row.Owner]
		}
		return v
	})
	return row
}

// carry adds a queue whose row holds some of original constraint k's mean(...).
func (r *rewriter) carry(k int, row model.Row) {
	r.Program.Constraints = append(r.Program.Constraints, row)
	r.carriers[k] = append(r.carriers[k], len(r.Program.Constraints))
}

// tieCopies adds the equality queues that make copies agree.
func (r *rewriter) tieCopies() {
	links := r.Original.Network.Links
	if r.scheme == setting.Keeper || r.scheme == setting.Tree {
		links = nil
		for node := 1; node < len(r.nodes); node++ {
			if links = append(links, model.Link{From: node}); r.scheme == setting.Tree {
				links[node-1].To = r.Parents[node]
			}
		}
	}
	for v, copies := range r.Copies {
		for i := 0; i < len(links) && copies != nil; i++ {
			from, to := links[i].From, links[i].To
			tie := model.Row{
				Name:    r.Program.Vars[v].Name + "." + r.nodes[from] + "." + r.nodes[to],
				Average: expr.Sub(expr.Variable(copies[from]), expr.Variable(copies[to])), Mean: expr.Number(0),
				Equality: true, Owner: from,
			}
			if r.scheme == setting.Keeper {
				tie.Owner = 0
			}
			r.Program.Constraints, r.ties = append(r.Program.Constraints, tie), append(r.ties, [2]int{copies[from], copies[to]})
		}
	}
}

// estimate writes a summed constraint in the root's estimates of all its
// variables, or in every node's under replicated (Neely, "A Simple Convergence
// Time Analysis…", §VI-C). Nobody can estimate another node's mean(...), so that
// node first puts its value into a variable.
func (r *rewriter) estimate(k int, shares []model.Row) {
	row := r.Original.Constraints[k]
	sum := row.Average
	for _, share := range shares {
		if share.Mean.Op == expr.Const {
			sum = expr.Add(sum, share.Mean)
			continue
		}
		name := row.Name + "." + r.nodes[share.Owner]
		value := expr.Variable(r.Program.AddInterval("m."+name, r.bounded(share.Mean.Range(r.box), row), share.Owner))
		r.carry(k, model.Row{Name: "M." + name, Average: expr.Scale(-1, value), Mean: share.Mean, Equality: row.Equality, Owner: share.Owner})
		sum = expr.Add(sum, value)
	}
	for _, v := range sum.Vars() {
		r.copyToAll(v)
	}
	for node, name := range r.nodes {
		held := row
		held.Average, held.Mean, held.Owner = sum.Rename(func(v int) int { return r.Copies[v][node] }), expr.Number(0), node
		if r.scheme == setting.Consensus {
			r.Program.Constraints = append(r.Program.Constraints, held)
			return
		}
		held.Name += "@" + name
		r.Program.Constraints = append(r.Program.Constraints, held)
	}
}

func (r *rewriter) bounded(span expr.Interval, row model.Row) expr.Interval {
	if !(span.Size() <= expr.Huge) {
		panic(r.Original.Source.Errorf(row.At, "under %s, each node's share of %s must be bounded", r.scheme, row.Name).Fix("keep its variables away from the pole, or use keeper"))
	}
	return span
}

// passUp gives each node a partial sum s, held by its queue H at or above its
// own share plus its children's sums. The root's s then stands for the whole.
func (r *rewriter) passUp(k int, shares []model.Row) {
	row, n := r.Original.Constraints[k], len(r.nodes)
	parts, spans := make([][]model.Row, n), make([]expr.Interval, n)
	box := expr.Box{Vars: r.Program.Box().Vars, Inputs: r.box.Inputs}
	for _, share := range shares {
		parts[share.Owner], spans[share.Owner] = []model.Row{share}, r.bounded(expr.Add(share.Average, share.Mean).Range(box), row)
	}
	depths := Hops(r.Original.Network, 0)
	order := make([]int, n)
	for node := range order {
		order[node] = node
	}
	slices.SortStableFunc(order, func(a, b int) int { return depths[b] - depths[a] })
	for _, node := range order {
		if parts[node] == nil {
			continue // nothing below it takes part
		}
		name := row.Name + "." + r.nodes[node]
		sum := row
		sum.Average, sum.Mean = expr.Variable(r.Program.AddInterval("s."+name, spans[node], node)), expr.Number(0)
		held := model.SumOf(parts[node]...)
		held.Name, held.Owner, held.Average = "H."+name, node, expr.Sub(held.Average, sum.Average)
		r.carry(k, held)
		if parent := r.Parents[node]; parent >= 0 {
			parts[parent], spans[parent] = append(parts[parent], sum), spans[parent].Plus(spans[node])
		} else {
			sum.Owner = 0
			r.Program.Constraints = append(r.Program.Constraints, sum)
		}
	}
}
