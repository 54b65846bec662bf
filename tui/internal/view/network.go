package view

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/landscape"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/tui/internal/job"
	"driftscope/tui/internal/page"
)

type networkView struct {
	places job.Lazy[*model.Network, []landscape.Point]
	costs  job.Lazy[*model.Network, [setting.Schemes]int]
}

const maxDrawnNodes = 60

func network() View {
	v := &networkView{}
	return View{
		Name:     "network",
		About:    "the nodes with their values, the links with their prices, and how far the nodes agree",
		Hint:     "m scheme  d/D delay  +/- V  ↑↓ nodes  o objective",
		Applies:  func(now *run.Snapshot) bool { return now.Problem.HasNodes() },
		Prepare:  v.prepare,
		Panels:   v.panels,
		Arrange:  arrangeNetwork,
		Sentence: networkSentence,
	}
}

func (v *networkView) prepare(s *Scene, pool *job.Pool) {
	program := s.Timeline.Setup.Original
	net := program.Network
	if net == nil {
		return
	}
	if len(net.Nodes) <= maxDrawnNodes {
		v.places.Want(pool, net, func(context.Context) []landscape.Point { return landscape.PlaceNodes(net) })
	}
	v.costs.Want(pool, net, func(ctx context.Context) [setting.Schemes]int { return landscape.SchemeCosts(ctx, program) })
}

func (v *networkView) panels(s *Scene) []Panel {
	if !s.Timeline.Problem.HasNodes() {
		return []Panel{remark("graph", "Network", "This problem has no nodes and links. Press p, and pick consensus, budget or aggregate.")}
	}
	return []Panel{
		{Name: "graph", Draw: func(on chart.Canvas) { v.drawGraph(s, on) }},
		{Name: "nodes", Draw: func(on chart.Canvas) { drawNodes(s, on) }},
		s.overTime("disagreement", s.Timeline.Disagreement),
		{Name: "costs", Draw: func(on chart.Canvas) { v.drawCosts(s, on) }},
	}
}

func arrangeNetwork(s *Scene, body chart.Canvas) Places {
	if body.Width < roomForTwo || body.Height < 14 {
		return halves(body, "graph", "nodes")
	}
	above, below := aboveAndBelow(body, body.Height-max(8, body.Height*2/5))
	graph, nodes := leftAndRight(above, body.Width/3)
	if len(s.Timeline.Setup.Original.Network.Nodes) > 8 {
		graph, nodes = leftAndRight(above, body.Width/2)
	}
	disagreement, costs := leftAndRight(below, body.Width-26)
	return Places{"graph": graph, "nodes": nodes, "disagreement": disagreement, "costs": costs}
}

func (v *networkView) drawGraph(s *Scene, on chart.Canvas) {
	net := s.Timeline.Setup.Original.Network
	on = page.Box(on, format.Of(len(net.Nodes), "node")+", "+format.Of(len(net.Links), "link"))
	places := v.places
	if places.Value == nil || places.Key != net {
		if len(net.Nodes) > maxDrawnNodes {
			on.Paragraph(0, "Too many to draw.", chart.Dim)
		}
		return
	}
	labels, width := make([]string, len(net.Nodes)), 0
	for node, name := range net.Nodes {
		labels[node] = format.Shorten(on.Spell(name), max(3, min(10, on.Width*on.Height/len(labels)/4)))
		if len(labels) <= 8 {
			labels[node] = " " + labels[node] + " "
		}
		width = max(width, on.Measure(labels[node]))
	}
	cells := landscape.SeatNodes(*places.Value, max((on.Width+1)/(width+1), 1), on.Height)
	if cells == nil {
		on.Paragraph(0, "Too many to draw here; z enlarges this panel.", chart.Dim)
		return
	}
	centre := func(node int) (x, y float64) {
		return float64(2*cells[node].Column*(width+1)+width) - 0.5, float64(4*cells[node].Row) + 1.5
	}
	for _, link := range net.Links {
		x0, y0 := centre(link.From)
		x1, y1 := centre(link.To)
		chart.Pen{Canvas: on, Ink: chart.Dim, Plain: '.'}.Line(x0, y0, x1, y1)
	}
	for node, label := range labels {
		ink := chart.Selected
		if node == 0 {
			ink = chart.OrangeBadge
		}
		on.Text(cells[node].Column*(width+1)+(width-on.Measure(label))/2, cells[node].Row, label, ink)
	}
}

// drawNodes lists each node's estimates and the queues that it holds.
func drawNodes(s *Scene, on chart.Canvas) {
	t := s.Timeline
	on = page.Box(on, "Each node's averages, and its queues")
	r, sample := t.Focus()
	names := r.Setup.Original.Network.Nodes
	estimates, queues := make([][]string, len(names)), make([][]string, len(names))
	note := func(into [][]string, owner int, name string, value float64) {
		if owner = max(owner, 0); len(into[owner]) < 16 {
			into[owner] = append(into[owner], name+" "+format.Number(value, 3))
		}
	}
	levels := r.Queues
	if sample != nil {
		levels = sample.Queues
		for _, v := range r.Setup.Layout.ByOriginal() {
			name, _, _ := strings.Cut(r.Setup.Program.Vars[v].Name, "@")
			note(estimates, r.Setup.Program.Vars[v].Owner, name, sample.Averages[t.Settings.Average].X[v])
		}
	}
	for k, level := range levels {
		note(queues, r.Setup.Form.Queues()[k].Owner, r.Setup.Form.Queues()[k].Name, level/t.Unit(r))
	}
	indent := min(12, 1+format.Width(slices.MaxFunc(names, func(a, b string) int { return len(a) - len(b) })))
	var lines page.Page
	for node, name := range names {
		own := page.Plain(strings.Join(estimates[node], "  ")).At(indent)
		held := page.In(chart.Blue, strings.Join(queues[node], "  ")).At(indent)
		if held.Text == "" || 2*len(names) > on.Height && indent+len(own.Text)+len(held.Text) < on.Width {
			lines = append(lines, page.Line{page.Strong(name), own, held})
		} else {
			lines = append(lines, page.Line{page.Strong(name), own}, page.Line{held})
		}
	}
	s.Scroll = lines.Draw(on, s.Scroll)
}

func (v *networkView) drawCosts(s *Scene, on chart.Canvas) {
	on = page.Box(on, "Numbers sent per slot")
	if v.costs.Value == nil {
		return
	}
	var lines page.Page
	for scheme, cost := range v.costs.Value {
		row := page.Row(chart.Plain, fmt.Sprintf("%-11s%8s", setting.Scheme(scheme), format.Count(cost)))
		if cost < 0 {
			row[0] = page.Dim(fmt.Sprintf("%-11s%8s", setting.Scheme(scheme), "refused"))
		} else if setting.Scheme(scheme) == s.Timeline.Settings.Scheme {
			row[0].Text, row[0].Ink = row[0].Text+" ◀", chart.Orange
		}
		lines = append(lines, row)
	}
	lines.Draw(on, 0)
}

func networkSentence(s *Scene) string {
	if !s.Timeline.Problem.HasNodes() {
		return ""
	}
	return strings.ReplaceAll([...]string{
		setting.Central:    "Central: the root # holds every queue and decides for all.",
		setting.Consensus:  "Consensus: each node keeps its own copies, and a queue on each link pulls neighbours' copies together. The root # holds any summed constraint.",
		setting.Replicated: "Replicated: as consensus, but every node holds a queue for each summed constraint.",
		setting.Keeper:     "Keeper: the root # holds a queue for each node's copy and for each sum, and hears from every node, after the delay.",
		setting.Tree:       "Tree: each node ties its copy to its parent's, and partial sums pass up to the root #.",
		setting.Marginal:   "Marginal: no queues and no guarantee. The total is broadcast, and each node moves part of the way to its best reply.",
	}[s.Timeline.Settings.Scheme], "#", s.Timeline.Setup.Original.Network.Nodes[0])
}
