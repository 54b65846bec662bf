package export

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"driftscope/internal/chart"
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
	for _, s := range l.Series {
		var path []vg.Point
		wasNegative := false
		flush := func() { on.StrokeLines(lineStyle(s, wasNegative), on.ClipLinesY(path)...) }
		for i := range s.Len {
			x, y := s.At(i)
			if math.IsNaN(y) {
				flush()
				path = nil
				continue
			}
			negative := l.Y.Log && y < -l.extent.Y0
			if l.Y.Log {
				y = math.Abs(y)
			}
			point := vg.Point{X: across(x), Y: toY(min(max(y, l.extent.Y0), l.extent.Y1))}
			if y > l.extent.Y1 {
				point.Y += 2 // out of sight
			}
			if path = append(path, point); negative != wasNegative {
				flush()
				path, wasNegative = []vg.Point{point}, negative
			}
			if s.Points {
				on.DrawGlyph(glyphStyle(s), point)
			}
		}
		flush()
	}
}

func fill(on draw.Canvas, x0, y0, x1, y1 vg.Length) {
	on.FillPolygon(shade, []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}})
}

func lineStyle(s chart.Series, negative bool) draw.LineStyle {
	style := draw.LineStyle{Color: s.Ink.Paper(), Width: 1.4}
	switch {
	case s.Points:
	case s.Stroke == chart.Dotted:
		style.Dashes = []vg.Length{1.5, 2.5}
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
func drawLegend(on draw.Canvas, c *chart.Chart) {
	x, y, style := on.Min.X, on.Max.Y-9, textStyle(12)
	style.YAlign = draw.YCenter
	label := func(name string) {
		on.FillText(style, vg.Point{X: x + 24, Y: y}, printable(name))
		x += 38 + style.Width(printable(name))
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
