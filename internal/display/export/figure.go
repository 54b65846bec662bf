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

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/language/syntax"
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
	spell := spelling(strings.NewReplacer("‖", "||").Replace) // the font lacks it
	switch kind {
	case "svg":
		page = vgsvg.New(slideWidth, slideHeight)
	case "pdf":
		page, spell = vgpdf.New(slideWidth, slideHeight), format.ASCII // its text is not Unicode
	default:
		page = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(slideWidth, slideHeight), vgimg.UseDPI(144))}
	}
	whole, lines := draw.New(page), format.Wrap(spell(caption), 140)
	whole.SetColor(paper)
	whole.Fill(whole.Rectangle.Path())
	whole.FillText(textStyle(14), vg.Point{X: margin, Y: margin}, strings.Join(lines, "\n"))
	columns := min(len(charts), 2)
	tiles := draw.Tiles{
		Rows: (len(charts) + 1) / 2, Cols: columns, PadX: margin, PadY: margin / 2,
		PadTop: margin, PadLeft: margin, PadRight: margin, PadBottom: 1.5*margin + vg.Points(17*float64(len(lines))),
	}
	for i := range charts {
		spell.drawChart(tiles.At(whole, i%columns, i/columns), &charts[i])
	}
	_, err := page.WriteTo(to)
	return err
}

// spelling rewrites text into what a kind of figure can show.
type spelling func(string) string

func textStyle(points float64) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Points(points)}
	return text.Style{Color: chart.Plain.Paper(), Font: face, Handler: plot.DefaultTextHandler}
}

func (spell spelling) drawChart(on draw.Canvas, c *chart.Chart) {
	p, e := plot.New(), c.Extent()
	if !c.Y.Log {
		room := 0.04 * (e.Y1 - e.Y0)
		e.Y0, e.Y1 = e.Y0-room, e.Y1+room
	} else {
		e.Y1 *= 1.3
	}
	on.FillText(textStyle(16), vg.Point{X: on.Min.X, Y: on.Max.Y - 16}, spell(c.Title+"  "+c.Note))
	spell.drawLegend(draw.Crop(on, 0, 0, 0, -22), c)
	spell.setAxis(&p.X, c.X, e.X0, e.X1, false)
	spell.setAxis(&p.Y, c.Y, e.Y0, e.Y1, e.Floored)
	p.Add(lines{c, e})
	p.X.Label.Text, p.X.Label.TextStyle.Font = spell(c.X.Label), textStyle(13).Font
	p.Draw(draw.Crop(on, 20, 0, 0, -46))
	// gonum would make room for this label above a log axis.
	upright := textStyle(13)
	upright.Rotation, upright.XAlign = math.Pi/2, draw.XCenter
	on.FillText(upright, vg.Point{X: on.Min.X + 14, Y: on.Center().Y - 6}, spell(c.Y.Label))
}

func (spell spelling) setAxis(axis *plot.Axis, from chart.Axis, lo, hi float64, floored bool) {
	axis.Min, axis.Max, axis.Padding = lo, hi, 0
	axis.Tick.Label.Font = textStyle(12).Font
	if from.Log {
		axis.Scale = plot.LogScale{}
	}
	axis.Tick.Marker = plot.TickerFunc(func(lo, hi float64) (ticks []plot.Tick) {
		for _, v := range chart.RoundValues(lo, hi, from.Log, 9) {
			label := format.Tick(v)
			if floored && math.Abs(v/lo-1) < 1e-6 {
				label = spell("≤") + label
			}
			ticks = append(ticks, plot.Tick{Value: v, Label: label})
		}
		return ticks
	})
}
