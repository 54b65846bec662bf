package tui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/plots"
	"driftscope/internal/lab/landscape"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/network"
)

type networkView struct {
	places lazy[*model.Problem, []landscape.Point]
	costs  lazy[*model.Problem, [setting.Schemes]int] // numbers sent per slot, or −1 if refused
}

const maxDrawnNodes = 60

// nextScheme passes over the schemes that refuse the problem.
func nextScheme(s *run.Snapshot, by int) string {
	next := s.Settings
	for next.Scheme = setting.Cycle(next.Scheme, by, setting.Schemes); s.Problem.HasNodes(); next.Scheme = setting.Cycle(next.Scheme, by, setting.Schemes) {
		if _, err := s.Cache.Setup(context.TODO(), next); err == nil {
			break
		}
	}
	return next.Scheme.String()
}

func (m *screen) prepareNetwork() {
	p, program := m.timeline.Problem, m.timeline.Setup.Original
	if !p.HasNodes() {
		return
	}
	if len(program.Network.Nodes) <= maxDrawnNodes {
		m.network.places.want(&m.jobs, p, func(context.Context) []landscape.Point { return landscape.PlaceNodes(program.Network) })
	}
	m.network.costs.want(&m.jobs, p, func(ctx context.Context) (costs [setting.Schemes]int) {
		for scheme := setting.Central; scheme < setting.Schemes && ctx.Err() == nil; scheme++ {
			costs[scheme] = -1
			if layout, err := network.Spread(ctx, program, scheme); err == nil {
				costs[scheme] = layout.Messages
			}
		}
		return costs
	})
}

func (m *screen) networkPanels() []panel {
	if !m.timeline.Problem.HasNodes() {
		return []panel{words("Network", "This problem has no nodes and links. Press p, and pick consensus, budget or aggregate.")}
	}
	return []panel{m.drawGraph, m.drawNodes, m.timed((*plots.Timeline).Disagreement), m.drawCosts}
}

func (m *screen) arrangeNetwork(body chart.Canvas) []chart.Canvas {
	if body.Width < roomForTwo || body.Height < 14 {
		return halves(m, body)
	}
	rows := body.Height - max(8, body.Height*2/5)
	above, below := aboveAndBelow(body, rows)
	split := func(on chart.Canvas, left int) (chart.Canvas, chart.Canvas) {
		return on.Part(0, 0, left, on.Height), on.Part(left+2, 0, on.Width, on.Height)
	}
	graph, nodes := split(above, body.Width/3)
	if len(m.timeline.Setup.Original.Network.Nodes) > 8 {
		graph, nodes = split(above, body.Width/2)
	}
	disagreement, costs := split(below, body.Width-26)
	return []chart.Canvas{graph, nodes, disagreement, costs}
}

func (m *screen) drawGraph(on chart.Canvas) {
	net := m.timeline.Setup.Original.Network
	on = on.Heading(format.Of(len(net.Nodes), "node") + ", " + format.Of(len(net.Links), "link"))
	places := m.network.places
	if places.value == nil || places.key != m.timeline.Problem {
		on.Paragraph(1, pick(len(net.Nodes) > maxDrawnNodes, "Too many to draw.", ""), chart.Dim)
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
	cells := seat(*places.value, max((on.Width+1)/(width+1), 1), on.Height)
	if cells == nil {
		on.Paragraph(0, "Too many to draw here; z enlarges this panel.", chart.Dim)
		return
	}
	centre := func(node int) (x, y float64) {
		return float64(2*cells[node][0]*(width+1)+width) - 0.5, float64(4*cells[node][1]) + 1.5
	}
	for _, link := range net.Links {
		x0, y0 := centre(link.From)
		x1, y1 := centre(link.To)
		chart.Pen{Canvas: on, Ink: chart.Dim, Plain: '.'}.Line(x0, y0, x1, y1)
	}
	for node, label := range labels {
		ink := pick(node == 0, chart.OrangeBadge, chart.Selected)
		on.Text(cells[node][0]*(width+1)+(width-on.Measure(label))/2, cells[node][1], label, ink)
	}
}

// seat gives each place the nearest free cell of a lattice, or returns nil if it is too small.
func seat(places []landscape.Point, columns, rows int) (cells [][2]int) {
	taken := make([]bool, columns*rows)
	for _, p := range places {
		best, least := -1, math.Inf(1)
		for cell, isTaken := range taken {
			dx, dy := float64(cell%columns)-p.X*float64(columns-1), float64(cell/columns)-p.Y*float64(rows-1)
			if far := dx*dx + dy*dy; !isTaken && far < least {
				best, least = cell, far
			}
		}
		if best < 0 {
			return nil
		}
		taken[best], cells = true, append(cells, [2]int{best % columns, best / columns})
	}
	return cells
}

// drawNodes lists each node's estimates and the queues that it holds.
func (m *screen) drawNodes(on chart.Canvas) {
	t := &m.timeline
	on = on.Heading("Each node's averages, and its queues")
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
	var lines page
	for node, name := range names {
		own, held := span{strings.Join(estimates[node], "  "), chart.Plain, indent}, span{strings.Join(queues[node], "  "), chart.Blue, indent}
		if held.text == "" || 2*len(names) > on.Height && indent+len(own.text)+len(held.text) < on.Width {
			lines = append(lines, line{{name, chart.Strong, 0}, own, held})
		} else {
			lines = append(lines, line{{name, chart.Strong, 0}, own}, line{held})
		}
	}
	lines.draw(on, &m.scroll)
}

func (m *screen) drawCosts(on chart.Canvas) {
	on = on.Heading("Numbers sent per slot")
	if m.network.costs.value == nil {
		return
	}
	var lines page
	for scheme, cost := range m.network.costs.value {
		row := line{{fmt.Sprintf("%-11s%8s", setting.Scheme(scheme), format.Count(cost)), chart.Plain, 0}}
		if cost < 0 {
			row[0] = span{fmt.Sprintf("%-11s%8s", setting.Scheme(scheme), "refused"), chart.Dim, 0}
		} else if setting.Scheme(scheme) == m.timeline.Settings.Scheme {
			row[0].text, row[0].ink = row[0].text+" ◀", chart.Orange
		}
		lines = append(lines, row)
	}
	lines.draw(on, new(0))
}

func (m *screen) networkSentence() string {
	if !m.timeline.Problem.HasNodes() {
		return ""
	}
	return strings.ReplaceAll([...]string{
		setting.Central:    "Central: the root # holds every queue and decides for all.",
		setting.Consensus:  "Consensus: each node keeps its own copies, and a queue on each link pulls neighbours' copies together. The root # holds any summed constraint.",
		setting.Replicated: "Replicated: as consensus, but every node holds a queue for each summed constraint.",
		setting.Keeper:     "Keeper: the root # holds a queue for each node's copy and for each sum, and hears from every node, after the delay.",
		setting.Tree:       "Tree: each node ties its copy to its parent's, and partial sums pass up to the root #.",
		setting.Marginal:   "Marginal: no queues and no guarantee. The total is broadcast, and each node moves part of the way to its best reply.",
	}[m.timeline.Settings.Scheme], "#", m.timeline.Setup.Original.Network.Nodes[0])
}
