package model

import (
	"cmp"
	"maps"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/partition"
	"driftscope/internal/language/syntax"
)

func (b *builder) addNetwork() {
	if len(b.Nodes) == 0 && len(b.Links) == 0 {
		return
	}
	net, index := &Network{}, map[string]int{}
	for i, node := range b.Nodes {
		if _, taken := index[node.Text]; taken {
			panic(b.Errorf(node.At, "there is already a node called %s", node.Text))
		}
		net.Nodes, index[node.Text] = append(net.Nodes, node.Text), i
	}
	find := func(name syntax.Name) int {
		node, known := index[name.Text]
		if !known {
			panic(b.Errorf(name.At, "unknown node %s", name.Text).Suggest(name.Text, net.Nodes))
		}
		return node
	}
	touching, seen := make([][]int, len(net.Nodes)), map[Link]bool{}
	for i, written := range b.Links {
		link := Link{find(written.From), find(written.To)}
		if link.From == link.To {
			panic(b.Errorf(written.To.At, "node %s is linked to itself", written.To.Text))
		}
		if seen[link] {
			panic(b.Errorf(written.From.At, "the link %s -> %s is already there", written.From.Text, written.To.Text))
		}
		net.Links, seen[link] = append(net.Links, link), true
		touching[link.From], touching[link.To] = append(touching[link.From], i), append(touching[link.To], i)
	}
	if islands := partition.Linked(len(net.Nodes), func(node int) []int { return touching[node] }); len(islands) > 1 {
		cut := b.Nodes[islands[1][0]]
		panic(b.Errorf(cut.At, "the graph is not connected: no path joins node %s to node %s", cut.Text, net.Nodes[0]).
			Fix("add a link, such as: link %s -> %s", net.Nodes[0], cut.Text))
	}
	b.program.Network = net
}

func (b *builder) ownerOf(declared syntax.Var) int {
	switch name := declared.Names[0]; {
	case declared.Shared:
		return Everyone
	case declared.Node == Everyone && b.program.Network != nil:
		panic(b.Errorf(name.At, "%s belongs to no node", name.Text).Fix("move it into a node, or declare it as shared"))
	}
	return declared.Node
}

func (b *builder) shares(row Row) []Row {
	shares, mixed := b.program.Shares(row)
	if mixed != nil {
		panic(b.Errorf(cmp.Or(mixed.At, row.At), "%s is no sum of per-node terms: it mixes the variables of several nodes", b.Excerpt(mixed.At)).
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
		if share.Owner, share.Average, share.Mean = node, n, expr.Number(0); isMean {
			share.Average, share.Mean = share.Mean, share.Average
		}
		byNode[node] = append(byNode[node], share)
	}
	for half, n := range []*expr.Node{row.Average, row.Mean} {
		constant, terms := n.Terms()
		give(0, expr.Number(constant), half == 1)
		for _, t := range terms {
			owner := Everyone
			for _, v := range t.Node.Vars() {
				if own := p.Vars[v].Owner; own != Everyone && owner != Everyone && own != owner {
					return nil, t.Node
				} else if own != Everyone {
					owner = own
				}
			}
			give(max(owner, 0), expr.Scale(t.Coef, t.Node), half == 1)
		}
	}
	for _, node := range slices.Sorted(maps.Keys(byNode)) {
		shares = append(shares, SumOf(byNode[node]...))
	}
	return shares, nil
}
