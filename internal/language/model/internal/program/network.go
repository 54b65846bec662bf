package program

import (
	"maps"
	"slices"

	"driftscope/internal/language/expr"
)

// Network is the graph of a distributed problem. Node 0 is the root.
type Network struct {
	Nodes []string
	Links []Link
	Costs []Row // each node's share of the objective
}

// Link joins two nodes. From owns its queues.
type Link struct{ From, To int }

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
			owner, isMixed := p.OwnerOf(t.Node)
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

// OwnerOf returns the node whose variables n holds, or Everyone if all are shared.
func (p *Program) OwnerOf(n *expr.Node) (owner int, isMixed bool) {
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
