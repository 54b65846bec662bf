package export

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"driftscope/internal/display/chart"
)

const (
	laneSlots = 100
	laneShare = 0.8 // of its height that a lane's signal takes
)

// lanesPicture puts the last lane between heights −0.5 and 0.5, and each other one unit higher.
func (d drawer) lanesPicture(c *chart.Chart) picture {
	lanes := make([]chart.Lane, len(c.Lanes))
	y := chart.Axis{Names: make([]string, len(lanes))}
	for i, l := range c.Lanes {
		lanes[i] = l.Latest(laneSlots)
		y.Names[len(lanes)-1-i] = l.Name
	}
	end := c.X.Max + 1
	first := end - float64(len(lanes[0].Values))
	e := chart.Extent{X0: first, X1: end + 0.06*(end-first), Y0: -0.5, Y1: float64(len(lanes)) - 0.5}
	drawAll := func(f frame) {
		for i, l := range lanes {
			d.drawLane(f, l, first, float64(len(lanes)-1-i))
		}
	}
	return picture{plotter(drawAll), e, c.X, y, chart.LanesLegend(lanes)}
}

func (d drawer) drawLane(f frame, l chart.Lane, first, middle float64) {
	lo, hi := l.Range()
	at := func(slot, v float64) vg.Point {
		share := min(max((v-lo)/(hi-lo), 0), 1)
		return f.at(first+slot, middle+laneShare*(share-0.5))
	}
	count := float64(len(l.Values))
	across := func(v float64, style draw.LineStyle) { f.StrokeLines(style, []vg.Point{at(0, v), at(count, v)}) }
	label := textStyle(d.size - 3)
	label.Color = chart.Dim.Paper()
	label.YAlign = draw.YCenter
	ends := []float64{lo, hi}
	if l.IsFlat() {
		ends = l.Values[:1]
	}
	for _, end := range ends {
		across(end, draw.LineStyle{Color: gridColor, Width: 0.5})
		f.FillText(label, at(count, end).Add(vg.Point{X: 5}), l.Label(end))
	}
	var path []vg.Point
	for i, v := range l.Values {
		slot := float64(i)
		switch {
		case math.IsNaN(v):
		case l.Filled:
			fill(f.Canvas, l.Ink.Paper(), at(slot+0.08, 0), at(slot+0.92, v))
		default:
			path = append(path, at(slot, v), at(slot+1, v))
		}
	}
	f.StrokeLines(pathStyle(l.Ink), path)
	for _, wall := range l.Walls {
		across(wall, lineStyle(chart.Red, chart.Dotted))
	}
	if l.HasTarget() {
		across(l.Target, lineStyle(chart.Green, chart.Dotted))
	}
}
