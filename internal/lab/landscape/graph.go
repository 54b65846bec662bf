package landscape

import (
	"context"
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/network"
)

// PlaceNodes spreads a graph over the unit square by stress majorization (Gansner,
// Koren and North, "Graph Drawing by Stress Majorization"). Far nodes are asked to
// be less far than their hops, which curls a long chain so that it uses the room.
func PlaceNodes(net *model.Network) []Point {
	n := len(net.Nodes)
	order := shortChain(net)
	if order != nil {
		return inARow(order)
	}
	places := make([]Point, n)
	wanted := make([][]float64, n)
	radius := math.Sqrt(float64(n))
	for turn, node := range depthFirst(net) {
		sin, cos := math.Sincos(2 * math.Pi * float64(turn) / float64(n))
		places[node] = Point{-cos * radius, sin * radius}
		for _, hops := range network.Hops(net, node) {
			wanted[node] = append(wanted[node], math.Pow(float64(hops), 0.75))
		}
	}
	for range 200 {
		for node := range places {
			places[node] = leastStressed(places[node], places, wanted[node])
		}
	}
	return inUnitSquare(places)
}

// mostInARow is the longest chain that lies straight.
const mostInARow = 5

// shortChain returns the nodes from one end to the other, if they are a short chain.
func shortChain(net *model.Network) []int {
	n := len(net.Nodes)
	for end := 0; end < n && n <= mostInARow; end++ {
		hops := network.Hops(net, end)
		if slices.Max(hops) != n-1 {
			continue
		}
		order := make([]int, n)
		for node, count := range hops {
			order[count] = node
		}
		return order
	}
	return nil
}

func inARow(order []int) []Point {
	places := make([]Point, len(order))
	for turn, node := range order {
		places[node].X = float64(turn)
	}
	return inUnitSquare(places)
}

// leastStressed moves p toward the wanted distance from each of the others.
func leastStressed(p Point, others []Point, wanted []float64) Point {
	var sum Point
	total := 0.0
	for j, q := range others {
		apart := math.Hypot(p.X-q.X, p.Y-q.Y)
		if apart == 0 {
			continue
		}
		weight := 1 / (wanted[j] * wanted[j])
		stretch := wanted[j] / apart
		sum.X += weight * (q.X + stretch*(p.X-q.X))
		sum.Y += weight * (q.Y + stretch*(p.Y-q.Y))
		total += weight
	}
	if total == 0 {
		return p
	}
	return Point{sum.X / total, sum.Y / total}
}

func inUnitSquare(places []Point) []Point {
	box := Window{expr.Empty, expr.Empty}
	for _, p := range places {
		box.X = box.X.Hull(expr.Point(p.X))
		box.Y = box.Y.Hull(expr.Point(p.Y))
	}
	share := func(v float64, r expr.Interval) float64 { return 0.5 + (v-r.Mid())/max(r.Width(), 0.5) }
	for i, p := range places {
		places[i] = Point{share(p.X, box.X), share(p.Y, box.Y)}
	}
	return places
}

// depthFirst orders the nodes so that, on a circle, the links of a tree do not cross.
func depthFirst(net *model.Network) (order []int) {
	seen := make([]bool, len(net.Nodes))
	var visit func(node int)
	visit = func(node int) {
		seen[node] = true
		order = append(order, node)
		for _, link := range net.Links {
			touches := link.From == node || link.To == node
			other := link.From + link.To - node
			if touches && !seen[other] {
				visit(other)
			}
		}
	}
	visit(0)
	return order
}

// Seat is a cell of a lattice.
type Seat struct{ Column, Row int }

// SeatNodes gives each place in the unit square the nearest free cell of a
// lattice, or returns nil if the lattice is too small.
func SeatNodes(places []Point, columns, rows int) (seats []Seat) {
	if len(places) > columns*rows {
		return nil
	}
	taken := make([]bool, columns*rows)
	for _, p := range places {
		best := 0
		least := math.Inf(1)
		for cell, isTaken := range taken {
			dx := float64(cell%columns) - p.X*float64(columns-1)
			dy := float64(cell/columns) - p.Y*float64(rows-1)
			if !isTaken && dx*dx+dy*dy < least {
				best = cell
				least = dx*dx + dy*dy
			}
		}
		taken[best] = true
		seats = append(seats, Seat{best % columns, best / columns})
	}
	return seats
}

// Refused is the cost of a scheme that does not apply.
const Refused = -1

// SchemeCosts returns how many numbers each scheme sends in a slot.
func SchemeCosts(ctx context.Context, program *model.Program) (costs [setting.Schemes]int) {
	for scheme := range setting.Schemes {
		costs[scheme] = Refused
		layout, err := network.Spread(ctx, program, scheme)
		if err == nil {
			costs[scheme] = layout.Messages
		}
	}
	return costs
}
