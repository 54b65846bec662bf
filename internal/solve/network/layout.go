// Package network spreads a problem over its nodes. Every scheme but marginal
// rewrites it into an ordinary program whose variables and queues have owners,
// and the one engine runs that.
package network

import (
	"context"
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// Layout is a program as a scheme runs it.
type Layout struct {
	Original *model.Program
	// Program begins with the Original's variables; a shared one is the root's copy.
	Program *model.Program
	// Copies gives each node's copy of an original variable, or nil if it has none.
	Copies [][]int
	// Parents is a spanning tree of shortest paths to the root, whose parent is −1.
	Parents []int
	// Messages counts the numbers that cross links in one slot.
	Messages int
	// Policy makes the rule of the marginal scheme, which has no queues.
	Policy func() func(x []float64)

	ties     [][2]int // pairs of copies that a queue holds together
	carriers [][]int  // for each original constraint, the rows that carry its mean(...)
}

// Spread lays out a program. An error is a *syntax.Error.
func Spread(ctx context.Context, p *model.Program, scheme setting.Scheme) (_ *Layout, err error) {
	defer syntax.Catch(&err)
	l := &Layout{Original: p, Program: p, Copies: make([][]int, len(p.Vars)), carriers: make([][]int, len(p.Constraints))}
	if p.Network != nil {
		l.Parents, _ = search(neighbours(p.Network), 0)
	}
	switch scheme {
	case setting.Central:
		for k := range l.carriers {
			l.carriers[k] = []int{1 + k}
		}
		l.countDecisions()
	case setting.Marginal:
		l.marginal()
	default:
		l.rewrite(scheme)
		l.countMessages()
	}
	return l, nil
}

// Judge returns the objective that is minimized, and the violation, at the time
// averages x of Program's variables and means of its rows.
func (l *Layout) Judge(x, means []float64) (objective, violation float64) {
	for k, row := range l.Original.Constraints {
		value := row.Average.Eval(x, nil)
		for _, carrier := range l.carriers[k] {
			value += means[carrier]
		}
		if row.Equality {
			value = math.Abs(value)
		}
		violation = max(violation, value)
	}
	return l.Original.Objective.Average.Eval(x, nil) + means[0], max(violation, l.Disagreement(x))
}

// Disagreement returns the largest difference between tied copies.
func (l *Layout) Disagreement(x []float64) (largest float64) {
	for _, tie := range l.ties {
		largest = max(largest, math.Abs(x[tie[0]]-x[tie[1]]))
	}
	return largest
}

// HasTies reports whether there are copies that could disagree.
func (l *Layout) HasTies() bool { return len(l.ties) > 0 }

func neighbours(net *model.Network) [][]int {
	next := make([][]int, len(net.Nodes))
	for _, link := range net.Links {
		next[link.From], next[link.To] = append(next[link.From], link.To), append(next[link.To], link.From)
	}
	return next
}

// search goes breadth first, and returns each node's parent and distance.
func search(next [][]int, from int) (parents, hops []int) {
	parents, hops = slices.Repeat([]int{-1}, len(next)), make([]int, len(next))
	for pending := []int{from}; len(pending) > 0; pending = pending[1:] {
		for _, node := range next[pending[0]] {
			if node != from && parents[node] < 0 {
				parents[node], hops[node], pending = pending[0], hops[pending[0]]+1, append(pending, node)
			}
		}
	}
	return parents, hops
}

// countDecisions counts for the central scheme: the root decides all, and sends
// each node its variables and the shared ones.
func (l *Layout) countDecisions() {
	if l.Original.Network == nil {
		return
	}
	hops := Hops(l.Original.Network, 0)
	for _, v := range l.Original.Vars {
		if v.Owner == model.Everyone {
			l.Messages += len(hops) - 1
		} else {
			l.Messages += hops[v.Owner]
		}
	}
}

// countMessages counts two numbers for each link between a queue's owner and
// another node in its row: the queue goes out, and that node's term comes back.
func (l *Layout) countMessages() {
	fromRoot := Hops(l.Original.Network, 0)
	for _, row := range l.Program.Constraints {
		heard := map[int]bool{row.Owner: true}
		for _, v := range expr.Add(row.Average, row.Mean).Vars() {
			if node := l.Program.Vars[v].Owner; !heard[node] && row.Owner == 0 {
				heard[node], l.Messages = true, l.Messages+2*fromRoot[node]
			} else if !heard[node] { // only the root's queues reach past a neighbour
				heard[node], l.Messages = true, l.Messages+2
			}
		}
	}
}

// Hops returns how many links lie between a node and each node.
func Hops(net *model.Network, from int) []int {
	_, hops := search(neighbours(net), from)
	return hops
}

// ByOriginal lists the Program's variables: the copies of shared ones first, then
// each node's own, then the rest.
func (l *Layout) ByOriginal() []int {
	rank, order := make([]int, len(l.Program.Vars)), make([]int, len(l.Program.Vars))
	for v, variable := range l.Original.Vars {
		if rank[v] = -1; variable.Owner == model.Everyone {
			for _, copy := range append(slices.Clip(l.Copies[v]), v) {
				rank[copy] = v - len(rank) - 1
			}
		}
	}
	for v := range order {
		order[v] = v
	}
	slices.SortStableFunc(order, func(a, b int) int { return rank[a] - rank[b] })
	return order
}
