package network

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/language/syntax"
	"driftscope/internal/solve/argmin"
)

// marginalRule is a baseline without queues and without a guarantee. The total
// y = offset + Σ weight·x is broadcast, and so is the sum of the nodes' marginal
// costs in y. Each node then moves 1/(N+1) of the way to its best reply to the
// others' marginal cost.
type marginalRule struct {
	total  int
	offset float64
	weight []float64 // by variable
	nodes  []marginalNode
}

type marginalNode struct {
	vars  []int
	cost  expr.Func       // in its vars and then y
	reply []*expr.Node    // its cost and its load, in its vars and then the rest of y
	box   []expr.Interval // of reply
}

func (l *Layout) marginal() {
	p := l.Original
	refuse := func(at syntax.Span, format string, args ...any) {
		panic(p.Source.Errorf(at, "the marginal scheme needs "+format, args...).Fix("use keeper or tree, which handle any convex problem"))
	}
	rule := &marginalRule{total: -1, weight: make([]float64, len(p.Vars)), nodes: make([]marginalNode, len(p.Network.Nodes))}
	for v, variable := range p.Vars {
		switch {
		case !p.IsPlainInterval(v):
			refuse(variable.At, "plain intervals, and %s has none", variable.Name)
		case variable.Owner != model.Everyone:
			rule.nodes[variable.Owner].vars = append(rule.nodes[variable.Owner].vars, v)
		case rule.total >= 0:
			refuse(variable.At, "one shared variable, and %s is a second", variable.Name)
		default:
			rule.total = v
		}
	}
	if rule.total < 0 {
		refuse(p.Objective.At, "a shared variable that is the sum of the nodes' loads, and there is none")
	}
	shared := p.Vars[rule.total]
	if len(p.Constraints) != 1 || !rule.readSum(p.Constraints[0]) {
		refuse(shared.At, "one constraint and no other: an equality that defines %s as a sum", shared.Name)
	}
	reach, box := expr.Point(rule.offset), p.Box()
	for v, weight := range rule.weight {
		reach = reach.Plus(expr.Scale(weight, expr.Variable(v)).Range(box))
	}
	if reach.Lo < shared.Range.Lo || reach.Hi > shared.Range.Hi {
		refuse(shared.At, "the bounds of %s to hold every possible sum, [%g, %g], as no queue can enforce them", shared.Name, reach.Lo, reach.Hi)
	}
	for node, cost := range p.Network.Costs {
		if kink := cost.Average.First(expr.Max); kink != nil {
			refuse(kink.At, "smooth costs, and %s has a kink", p.Source.Excerpt(kink.At))
		}
		if !cost.Mean.IsZero() {
			refuse(cost.At, "costs without mean(...)")
		}
		rule.prepare(&rule.nodes[node], cost.Average, p)
	}
	l.Program = p.Extend()
	l.Program.Constraints, l.Policy = nil, rule.start
	l.Messages = 4 * (len(rule.nodes) - 1) // on each tree link: two sums go up, and come back down
}

func (m *marginalRule) readSum(row model.Row) bool {
	if !row.Equality || !row.Mean.IsZero() {
		return false
	}
	constant, linear := row.Average.Affine()
	at := slices.IndexFunc(linear, func(e expr.Entry) bool { return e.Index == m.total })
	if at < 0 {
		return false
	}
	for _, e := range linear {
		m.weight[e.Index] = -e.Coef / linear[at].Coef
	}
	m.offset, m.weight[m.total] = -constant/linear[at].Coef, 0
	return true
}

func (m *marginalRule) prepare(node *marginalNode, cost *expr.Node, p *model.Program) {
	last := len(node.vars)
	cost = cost.Rename(func(v int) int {
		if v == m.total {
			return last
		}
		return slices.Index(node.vars, v)
	})
	var terms []expr.Term
	rest := p.Vars[m.total].Range.Mid()
	for i, v := range node.vars {
		terms, node.box = append(terms, expr.Term{Coef: m.weight[v], Node: expr.Variable(i)}), append(node.box, p.Vars[v].Range)
		rest -= m.weight[v] * p.Vars[v].Range.Mid()
	}
	load := expr.Combine(0, terms...)
	node.cost, node.box = cost.Flatten(), append(node.box, expr.Point(rest))
	node.reply = []*expr.Node{cost.Rewrite(func(n *expr.Node) *expr.Node {
		if n.Op == expr.Var && n.Index == last {
			return expr.Add(n, load)
		}
		return n
	}), load}
}

// start returns the rule's step, with working memory of its own.
func (m *marginalRule) start() func(x []float64) {
	var scratch argmin.Scratch
	var replies []*argmin.Problem
	var points [][]float64
	for _, node := range m.nodes {
		replies, points = append(replies, argmin.New(node.reply, node.box)), append(points, make([]float64, len(node.box)))
	}
	marginals, weights := make([]float64, len(m.nodes)), []float64{1, 0}
	total := func(x []float64) float64 { return m.offset + floats.Dot(m.weight, x) }
	return func(x []float64) {
		y, all := total(x), 0.0
		for n, node := range m.nodes {
			for i, v := range node.vars {
				points[n][i] = x[v]
			}
			points[n][len(node.vars)] = y
			marginals[n] = node.cost.Slope(points[n], len(node.vars), &scratch.Scratch)
			all += marginals[n]
		}
		for n, node := range m.nodes {
			replies[n].Pin(len(node.vars), y-replies[n].Rows[1].Value(points[n], &scratch.Scratch))
			weights[1] = all - marginals[n]
			replies[n].Minimize(weights, points[n], &scratch)
			for i, v := range node.vars {
				x[v] += (points[n][i] - x[v]) / float64(len(m.nodes)+1)
			}
		}
		x[m.total] = total(x)
	}
}
