package export

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"driftscope/internal/display/chart"
)

var paper, shade = color.White, color.Gray{Y: 0xec}

// lines draws a chart's series inside gonum's axes.
type lines struct {
	*chart.Chart
	extent chart.Extent
}

func (l lines) Plot(on draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&on)
	across := func(x float64) vg.Length { return toX(min(max(x, l.extent.X0), l.extent.X1)) }
	for _, span := range l.Shaded {
		fill(on, across(span[0]), on.Min.Y, across(span[1]), on.Max.Y)
	}
	for _, mark := range l.Marks {
		if x := across(mark.X); mark.Kind == chart.Change {
			on.StrokeLine2(draw.LineStyle{Color: chart.Dim.Paper(), Width: 0.5}, x, on.Min.Y, x, on.Max.Y)
		} else if mark.Kind == chart.Restart {
			on.StrokeLine2(draw.LineStyle{Color: chart.Orange.Paper(), Width: 1}, x, on.Min.Y, x, on.Min.Y+5)
		}
	}
	at := func(x, y float64) vg.Point {
		return vg.Point{X: across(x), Y: toY(min(max(y, l.extent.Y0), l.extent.Y1))}
	}
	for _, s := range l.Series {
		if !s.Points && s.Stroke != chart.Dotted {
			drawBand(on, s.Ink, l.Bins(s, l.extent, bins), at)
		}
	}
	for _, s := range l.Series {
		if s.Points {
			drawPoints(on, s, at)
		} else {
			drawMedians(on, s, l.Bins(s, l.extent, bins), at)
		}
	}
}

const bins = 150

func drawPoints(on draw.Canvas, s chart.Series, at func(x, y float64) vg.Point) {
	var path []vg.Point
	for i := range s.Len {
		path = append(path, at(s.At(i)))
		on.DrawGlyph(glyphStyle(s), path[i])
	}
	on.StrokeLines(lineStyle(s, false), path)
}

// drawBand reaches each bin's extremes. It is opaque, as gonum's PDF greys what is not.
func drawBand(on draw.Canvas, ink chart.Ink, bins []chart.Bin, at func(x, y float64) vg.Point) {
	r, g, b, _ := ink.Paper().RGBA()
	lighten := func(c uint32) uint8 { return uint8(204 + c>>8/5) }
	var band []vg.Point
	for _, bin := range append(bins, chart.Bin{Mid: math.NaN()}) {
		if math.IsNaN(bin.Mid) {
			on.FillPolygon(color.RGBA{R: lighten(r), G: lighten(g), B: lighten(b), A: 255}, band)
			band = nil
		} else {
			band = slices.Concat([]vg.Point{at(bin.X, bin.Lo)}, band, []vg.Point{at(bin.X, bin.Hi)})
		}
	}
}

func drawMedians(on draw.Canvas, s chart.Series, bins []chart.Bin, at func(x, y float64) vg.Point) {
	var path []vg.Point
	negative := false
	for _, bin := range append(bins, chart.Bin{Mid: math.NaN()}) {
		isGap := math.IsNaN(bin.Mid)
		if !isGap {
			path = append(path, at(bin.X, bin.Mid))
		}
		if isGap || bin.Negative != negative {
			on.StrokeLines(lineStyle(s, negative), path)
			path, negative = path[max(len(path)-1, 0):], bin.Negative
		}
		if isGap {
			path = nil
		}
	}
}

func fill(on draw.Canvas, x0, y0, x1, y1 vg.Length) {
	on.FillPolygon(shade, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}})
}

func lineStyle(s chart.Series, negative bool) draw.LineStyle {
	style := draw.LineStyle{Color: s.Ink.Paper(), Width: 1.8}
	switch {
	case s.Points:
	case s.Stroke == chart.Dotted:
		style.Width, style.Dashes = 1.1, []vg.Length{1.1, 2.2}
	case s.Stroke == chart.Dashed || s.Stroke == chart.Crossed:
		style.Dashes = []vg.Length{8, 3, 2, 3}
	case negative:
		style.Dashes = []vg.Length{5, 3}
	}
	return style
}

func glyphStyle(s chart.Series) draw.GlyphStyle {
	shapes := [...]draw.GlyphDrawer{draw.RingGlyph{}, draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PlusGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}}
	return draw.GlyphStyle{Color: s.Ink.Paper(), Radius: 4, Shape: shapes[s.Stroke]}
}

// drawLegend sets the legend in a row above the plot, where it hides no data.
func (spell spelling) drawLegend(on draw.Canvas, c *chart.Chart) {
	x, y, style := on.Min.X, on.Max.Y-9, textStyle(12)
	style.YAlign = draw.YCenter
	label := func(name string) {
		on.FillText(style, vg.Point{X: x + 24, Y: y}, spell(name))
		x += 38 + style.Width(spell(name))
	}
	for _, s := range c.Series {
		if s.Name == "" {
			continue
		}
		if on.StrokeLine2(lineStyle(s, false), x, y, x+20, y); s.Points {
			on.DrawGlyph(glyphStyle(s), vg.Point{X: x + 10, Y: y})
		}
		label(s.Name + " " + s.Value)
	}
	if len(c.Shaded) > 0 {
		fill(on, x, y-6, x+20, y+6)
		label("transient")
	}
}
