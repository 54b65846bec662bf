package landscape_test

import (
	"math"
	"slices"
	"testing"

	"driftscope/internal/lab/landscape"
	"driftscope/internal/language/model"
)

func chain(nodes int) *model.Network {
	net := &model.Network{Nodes: make([]string, nodes)}
	for node := 1; node < nodes; node++ {
		net.Links = append(net.Links, model.Link{From: node - 1, To: node})
	}
	return net
}

func TestNeighboursArePlacedNearEachOther(t *testing.T) {
	places := landscape.PlaceNodes(chain(9))
	apart := func(a, b int) float64 { return math.Hypot(places[a].X-places[b].X, places[a].Y-places[b].Y) }
	for node, p := range places {
		if min(p.X, p.Y) < -1e-9 || max(p.X, p.Y) > 1+1e-9 {
			t.Errorf("node %d is at %v", node, p)
		}
		if node+3 < len(places) && apart(node, node+1) >= apart(node, node+3) {
			t.Errorf("node %d is no nearer to its neighbour than to a node three hops away", node)
		}
	}
}

func TestEachNodeGetsItsOwnSeat(t *testing.T) {
	places := []landscape.Point{{X: 1, Y: 1}, {X: 1, Y: 0.9}, {X: 0, Y: 0}}
	seats := landscape.SeatNodes(places, 3, 3)
	for i, want := range []landscape.Seat{{Column: 2, Row: 2}, {Column: 2, Row: 1}, {}} {
		if seats[i] != want {
			t.Errorf("node %d sits at %v, want %v", i, seats[i], want)
		}
	}
	if seats := landscape.SeatNodes(places, 2, 1); seats != nil {
		t.Errorf("three nodes sit on two seats: %v", seats)
	}
}

func TestAShortChainLiesStraight(t *testing.T) {
	net := &model.Network{Nodes: make([]string, 3), Links: []model.Link{{From: 0, To: 1}, {From: 0, To: 2}}}
	want := []landscape.Point{{X: 0.5, Y: 0.5}, {X: 0, Y: 0.5}, {X: 1, Y: 0.5}}
	if got := landscape.PlaceNodes(net); !slices.Equal(got, want) {
		t.Errorf("the nodes are at %v, want %v", got, want)
	}
}
