package landscape

import (
	"math"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/network"
)

// PlaceNodes spreads a graph over the unit square by stress majorization (Gansner,
// Koren and North, "Graph Drawing by Stress Majorization"). Far nodes are asked to
// be less far than their hops, which curls a long chain so that it uses the room.
func PlaceNodes(net *model.Network) []Point {
	n := len(net.Nodes)
	places, wanted := make([]Point, n), make([][]float64, n)
	for turn, node := range depthFirst(net) {
		sin, cos := math.Sincos(2 * math.Pi * float64(turn) / float64(n))
		places[node] = Point{-cos * math.Sqrt(float64(n)), sin * math.Sqrt(float64(n))}
		for _, hops := range network.Hops(net, node) {
			wanted[node] = append(wanted[node], math.Pow(float64(hops), 0.75))
		}
	}
	for range 200 {
		for i, p := range places {
			var sum Point
			total := 0.0
			for j, q := range places {
				if apart := math.Hypot(p.X-q.X, p.Y-q.Y); apart > 0 {
					weight, stretch := 1/(wanted[i][j]*wanted[i][j]), wanted[i][j]/apart
					sum, total = Point{sum.X + weight*(q.X+stretch*(p.X-q.X)), sum.Y + weight*(q.Y+stretch*(p.Y-q.Y))}, total+weight
				}
			}
			if total > 0 {
				places[i] = Point{sum.X / total, sum.Y / total}
			}
		}
	}
	xs, ys := expr.Empty, expr.Empty
	for _, p := range places {
		xs, ys = xs.Hull(expr.Point(p.X)), ys.Hull(expr.Point(p.Y))
	}
	share := func(v float64, r expr.Interval) float64 { return 0.5 + (v-r.Mid())/max(r.Width(), 0.5) }
	for i, p := range places {
		places[i] = Point{share(p.X, xs), share(p.Y, ys)}
	}
	return places
}

// depthFirst orders the nodes so that, on a circle, the links of a tree do not cross.
func depthFirst(net *model.Network) (order []int) {
	seen := make([]bool, len(net.Nodes))
	var visit func(node int)
	visit = func(node int) {
		seen[node], order = true, append(order, node)
		for _, link := range net.Links {
			if other := link.From + link.To - node; (link.From == node || link.To == node) && !seen[other] {
				visit(other)
			}
		}
	}
	visit(0)
	return order
}
