package model

import (
	"cmp"
	"maps"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/partition"
	"driftscope/internal/language/syntax"
)

// nodeMember is one node that a node statement makes.
type nodeMember struct {
	node  int
	bound []binding
}

func (b *builder) addNetwork() {
	if len(b.Nodes) == 0 && len(b.Links) == 0 {
		return
	}
	b.program.Network = &Network{}
	written := b.addNodes()
	seen := map[Link]bool{}
	for i := range b.Links {
		b.addLinks(&b.Links[i], seen)
	}
	b.checkConnected(written)
}

// addNodes returns where each node was declared.
func (b *builder) addNodes() (written []syntax.Span) {
	net := b.program.Network
	b.members = make([][]nodeMember, len(b.Nodes))
	for i := range b.Nodes {
		declared := &b.Nodes[i]
		name := declared.Name
		if b.names.is(name.Text, indexName) && name.Subscripts == nil {
			panic(b.Errorf(name.At, "%s is an index, and cannot name a node", name.Text).Fix("for a node for each value, write: node N[%s]", name.Text))
		}
		b.declareIn(&b.nodes, name, nodeName)
		b.repeat(&declared.Statement, b.nodeQuota(), []syntax.Member{name}, func() {
			member := b.newMember(&b.nodes, name)
			if _, taken := b.nodes.places[member]; taken {
				panic(b.Errorf(name.At, "there is already a node called %s", member))
			}
			b.nodes.places[member] = len(net.Nodes)
			b.members[i] = append(b.members[i], nodeMember{len(net.Nodes), slices.Clone(b.bound)})
			net.Nodes = append(net.Nodes, member)
			written = append(written, name.At)
		})
	}
	if len(b.Nodes) > 0 && len(net.Nodes) == 0 {
		panic(b.Errorf(b.Nodes[0].At, "the network has no nodes").Fix("give the index at least one value"))
	}
	return written
}

func (b *builder) addLinks(declared *syntax.Link, seen map[Link]bool) {
	net := b.program.Network
	statement := declared.Statement
	statement.Mentions = nil
	for _, end := range declared.Path {
		statement.Mentions = append(statement.Mentions, end.Mentions...)
	}
	statement.Mentions = append(statement.Mentions, declared.Mentions...)
	b.inNodes(&statement, func() {
		b.repeat(&statement, b.linkQuota(), nil, func() {
			for i, to := range declared.Path[1:] {
				from := declared.Path[i]
				link := Link{b.findNode(from), b.findNode(to)}
				if link.From == link.To {
					panic(b.Errorf(to.At, "node %s is linked to itself", net.Nodes[link.To]))
				}
				if seen[link] {
					panic(b.Errorf(from.At, "the link %s -> %s is already there", net.Nodes[link.From], net.Nodes[link.To]))
				}
				seen[link] = true
				net.Links = append(net.Links, link)
			}
		})
	})
}

func (b *builder) findNode(name syntax.Member) int {
	if b.nodes.families[name.Text] == nil {
		panic(b.Errorf(name.At, "unknown node %s", name.Text).Suggest(name.Text, b.nodes.order))
	}
	_, node := b.find(&b.nodes, name.Text, name.Subscripts, name.At)
	return node
}

func (b *builder) checkConnected(written []syntax.Span) {
	net := b.program.Network
	touching := make([][]int, len(net.Nodes))
	for i, link := range net.Links {
		touching[link.From] = append(touching[link.From], i)
		touching[link.To] = append(touching[link.To], i)
	}
	islands := partition.Linked(len(net.Nodes), func(node int) []int { return touching[node] })
	if len(islands) > 1 {
		cut := islands[1][0]
		panic(b.Errorf(written[cut], "the graph is not connected: no path joins node %s to node %s", net.Nodes[cut], net.Nodes[0]).
			Fix("add a link, such as: link %s -> %s", net.Nodes[0], net.Nodes[cut]))
	}
}

func (b *builder) ownerOf(declared *syntax.Var) int {
	name := declared.Names[0]
	switch {
	case declared.Shared:
		return Everyone
	case b.node == Everyone && b.program.Network != nil:
		panic(b.Errorf(name.At, "%s belongs to no node", name.Text).Fix("move it into a node, or declare it as shared"))
	}
	return b.node
}

// refuseForeign stops a node from using another's variable.
func (b *builder) refuseForeign(v int, at syntax.Span) {
	variable := &b.program.Vars[v]
	if b.node == Everyone || variable.Owner == Everyone || variable.Owner == b.node {
		return
	}
	nodes := b.program.Network.Nodes
	panic(b.Errorf(at, "node %s uses %s, which belongs to node %s", nodes[b.node], variable.Name, nodes[variable.Owner]).
		Fix("declare %s as shared, or move the constraint outside the nodes", variable.Name))
}

// shareCosts gives each node its share of the objective's parts.
func (b *builder) shareCosts(parts []Row) {
	net := b.program.Network
	shares := make([][]Row, len(net.Nodes))
	for _, part := range parts {
		for _, share := range b.shares(part) {
			shares[share.Owner] = append(shares[share.Owner], share)
		}
	}
	for node, own := range shares {
		cost := SumOf(own...)
		cost.Owner = node
		cost.Average = cost.Average.Restrict(b.box)
		net.Costs = append(net.Costs, cost)
	}
}

func (b *builder) shares(row Row) []Row {
	shares, mixed := b.program.Shares(row)
	if mixed != nil {
		at := cmp.Or(mixed.At, row.At)
		panic(b.Errorf(at, "%s is no sum of per-node terms: it mixes the variables of several nodes", b.Excerpt(at)).
			Fix("add a shared variable for the total, and tie it to the sum in a constraint"))
	}
	return shares
}

// Shares divides a row among the nodes, in node order. Constants, and terms in
// shared variables alone, go to the root. A term of several nodes is returned
// as mixed.
func (p *Program) Shares(row Row) (shares []Row, mixed *expr.Node) {
	if row.Owner != Everyone {
		return []Row{row}, nil
	}
	byNode := map[int][]Row{}
	give := func(node int, n *expr.Node, isMean bool) {
		share := row
		share.Owner = node
		share.Average = n
		share.Mean = expr.Number(0)
		if isMean {
			share.Average, share.Mean = share.Mean, share.Average
		}
		byNode[node] = append(byNode[node], share)
	}
	for half, n := range []*expr.Node{row.Average, row.Mean} {
		constant, terms := n.Terms()
		give(0, expr.Number(constant), half == 1)
		for _, t := range terms {
			owner, isMixed := p.ownerOf(t.Node)
			if isMixed {
				return nil, t.Node
			}
			give(max(owner, 0), expr.Scale(t.Coef, t.Node), half == 1)
		}
	}
	for _, node := range slices.Sorted(maps.Keys(byNode)) {
		shares = append(shares, SumOf(byNode[node]...))
	}
	return shares, nil
}

// ownerOf returns the node whose variables n holds, or Everyone if all are shared.
func (p *Program) ownerOf(n *expr.Node) (owner int, isMixed bool) {
	owner = Everyone
	for _, v := range n.Vars() {
		own := p.Vars[v].Owner
		switch {
		case own == Everyone:
		case owner != Everyone && own != owner:
			return Everyone, true
		default:
			owner = own
		}
	}
	return owner, false
}
