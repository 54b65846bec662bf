package export

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"driftscope/internal/display/chart"
)

const swatchWidth = 20

// drawLegend sets the legend under the top of a canvas, where it hides no data, and
// returns the top of what is left.
func (d drawer) drawLegend(on draw.Canvas, entries []chart.Entry) vg.Length {
	style := textStyle(d.size)
	style.YAlign = draw.YCenter
	rowHeight := 1.4 * style.Font.Size
	at := vg.Point{X: on.Min.X, Y: on.Max.Y - rowHeight}
	for _, e := range entries {
		words := d.spell(e.Text())
		width := swatchWidth + 4 + style.Width(words)
		if at.X > on.Min.X && at.X+width > on.Max.X {
			at = vg.Point{X: on.Min.X, Y: at.Y - rowHeight}
		}
		drawSwatch(on, at, e)
		on.FillText(style, at.Add(vg.Point{X: swatchWidth + 4}), words)
		at.X += width + style.Font.Size
	}
	return at.Y - rowHeight
}

func drawSwatch(on draw.Canvas, left vg.Point, e chart.Entry) {
	middle := left.Add(vg.Point{X: swatchWidth / 2})
	right := left.Add(vg.Point{X: swatchWidth})
	up := vg.Point{Y: 6}
	line := []vg.Point{left, right}
	switch e.Kind {
	case chart.LineEntry, chart.ReferencesEntry:
		on.StrokeLines(lineStyle(e.Ink, e.Stroke), line)
	case chart.MarkerEntry:
		on.StrokeLines(lineStyle(e.Ink, e.Stroke), line)
		on.DrawGlyph(markerStyle(e.Ink, e.Stroke), middle)
	case chart.NegativeEntry:
		on.StrokeLines(signed(lineStyle(e.Ink, chart.Thin), true), line)
	case chart.BandEntry:
		fill(on, lighten(e.Ink), left.Sub(up), right.Add(up))
	case chart.TransientEntry:
		fill(on, shade, left.Sub(up), right.Add(up))
	case chart.EdgeEntry:
		on.StrokeLines(edgeStyle(e.Ink), []vg.Point{middle.Sub(up), middle.Add(up)})
	case chart.ZeroEntry:
		fill(on, e.Ink.Paper(), left.Sub(up), right.Sub(up).Add(vg.Point{Y: zeroHeight}))
	case chart.RestartEntry:
		on.StrokeLines(markStyle, []vg.Point{middle.Sub(up), middle})
	case chart.ChangeEntry:
		on.StrokeLines(markStyle, []vg.Point{middle.Sub(up), middle.Add(up)})
	case chart.PathEntry, chart.ReliefEntry:
		on.StrokeLines(pathStyle(e.Ink), line)
	case chart.ArrowEntry:
		drawArrow(on, e.Ink, left, right)
	case chart.RegionEntry:
		fill(on, lighten(e.Ink), left.Sub(up), right.Add(up))
	case chart.BarEntry:
		fill(on, e.Ink.Paper(), left.Sub(up), right.Add(up))
	case chart.SymbolEntry:
		drawSymbol(on, e.Glyph, e.Ink, middle)
	}
}
