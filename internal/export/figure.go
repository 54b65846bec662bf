package export

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"driftscope/internal/chart"
	"driftscope/internal/format"
	"driftscope/internal/syntax"
)

// A figure has the shape of a slide.
const (
	slideWidth  = 13.33 * vg.Inch
	slideHeight = 7.5 * vg.Inch
	margin      = 0.25 * vg.Inch
)

// FigureKind returns the kind of figure that a path names.
func FigureKind(path string) (string, error) {
	kind := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, kind) {
		return "", fmt.Errorf("cannot tell what kind of figure %s is: end its name with .svg, .png or .pdf", syntax.Printable(path))
	}
	return kind, nil
}

// Figure draws charts, two to a row, above a caption.
func Figure(to io.Writer, kind, caption string, charts []chart.Chart) error {
	var page vg.CanvasWriterTo
	switch kind {
	case "svg":
		page = vgsvg.New(slideWidth, slideHeight)
	case "pdf":
		page = vgpdf.New(slideWidth, slideHeight)
	default:
		page = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(slideWidth, slideHeight), vgimg.UseDPI(144))}
	}
	whole, lines := draw.New(page), format.Wrap(printable(caption), 140)
	whole.SetColor(paper)
	whole.Fill(whole.Rectangle.Path())
	whole.FillText(textStyle(14), vg.Point{X: margin, Y: margin}, strings.Join(lines, "\n"))
	columns := min(len(charts), 2)
	tiles := draw.Tiles{
		Rows: (len(charts) + 1) / 2, Cols: columns, PadX: margin, PadY: margin / 2,
		PadTop: margin, PadLeft: margin, PadRight: margin, PadBottom: 1.5*margin + vg.Points(17*float64(len(lines))),
	}
	for i := range charts {
		drawChart(tiles.At(whole, i%columns, i/columns), &charts[i])
	}
	_, err := page.WriteTo(to)
	return err
}

// printable swaps what the figures' font lacks.
func printable(label string) string { return strings.ReplaceAll(label, "‖", "||") }

func textStyle(points float64) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Points(points)}
	return text.Style{Color: chart.Plain.Paper(), Font: face, Handler: plot.DefaultTextHandler}
}

func drawChart(on draw.Canvas, c *chart.Chart) {
	p, e := plot.New(), c.Extent()
	if !c.Y.Log {
		room := 0.04 * (e.Y1 - e.Y0)
		e.Y0, e.Y1 = e.Y0-room, e.Y1+room
	}
	on.FillText(textStyle(16), vg.Point{X: on.Min.X, Y: on.Max.Y - 16}, printable(c.Title+"  "+c.Note))
	drawLegend(draw.Crop(on, 0, 0, 0, -22), c)
	setAxis(&p.X, c.X, e.X0, e.X1, false)
	setAxis(&p.Y, c.Y, e.Y0, e.Y1, e.Floored)
	p.Add(lines{c, e})
	p.Draw(draw.Crop(on, 0, 0, 0, -46))
}

func setAxis(axis *plot.Axis, from chart.Axis, lo, hi float64, floored bool) {
	axis.Min, axis.Max, axis.Padding = lo, hi, 0
	axis.Label.Text = printable(from.Label)
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = textStyle(13).Font, textStyle(12).Font
	if from.Log {
		axis.Scale = plot.LogScale{}
	}
	axis.Tick.Marker = plot.TickerFunc(func(lo, hi float64) (ticks []plot.Tick) {
		for _, v := range chart.RoundValues(lo, hi, from.Log, 9) {
			label := format.Tick(v)
			if floored && math.Abs(v/lo-1) < 1e-6 {
				label = "≤" + label
			}
			ticks = append(ticks, plot.Tick{Value: v, Label: label})
		}
		return ticks
	})
}
