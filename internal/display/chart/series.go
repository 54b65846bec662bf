package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"
)

// Stroke is the kind of a line, so that series differ without colour too.
type Stroke uint8

const (
	Thin Stroke = iota
	Heavy
	Double
	Dotted
	Dashed
	Crossed
)

// Strokes tells up to five series apart.
var Strokes = []Stroke{Thin, Heavy, Double, Dashed, Crossed}

// thin is what asciigraph draws. A stroke has its own character for each, then a
// horizontal and a vertical for negative values, then a marker.
const thin = "─│╭╮╰╯"

var strokeGlyphs = [...][]rune{
	Thin: []rune(thin + "╌╎○"), Heavy: []rune("━┃┏┓┗┛╍╏●"), Double: []rune("═║╔╗╚╝╌╎◆"),
	Dotted: []rune("·········"), Dashed: []rune("╌╎╭╮╰╯╌╎x"), Crossed: []rune("+++++++++"),
}

const negativeAt, markerAt = 6, 8

func (s Series) glyph() rune {
	if s.Points {
		return strokeGlyphs[s.Stroke][markerAt]
	}
	return strokeGlyphs[s.Stroke][0]
}

func drawSeries(plot Canvas, s Series, x, y *scale, braille bool) {
	if braille && !plot.ascii && s.Stroke != Dotted && !s.Points {
		drawDots(plot, s, thinOut(s, 2*plot.Width, x, y))
		return
	}
	columns, glyphs := thinOut(s, plot.Width, x, y), strokeGlyphs[s.Stroke]
	row := func(position float64) int { return plot.Height - 1 - int(math.Round(position)) }
	for at, c := range columns {
		switch {
		case math.IsNaN(c.mid):
		case s.Stroke == Dotted && !(s.Points && c.measured), s.Points && !c.measured:
			plot.Under(at, row(c.mid), '·', s.Ink)
		case s.Points:
			plot.Set(at, row(c.mid), glyphs[markerAt], s.Ink)
		case !s.Backdrop:
			if c.hi >= c.mid+1 {
				plot.Under(at, row(c.hi), '╷', s.Ink)
			}
			if c.lo <= c.mid-1 && !y.log { // on a log axis of sizes, a dip is a change of sign and no spike
				plot.Under(at, row(c.lo), '╵', s.Ink)
			}
		}
	}
	if s.Stroke != Dotted && !s.Points {
		drawLine(plot, s, columns)
	}
}

// drawLine lets asciigraph draw the line. The positions are already rows, so its
// picture has exactly the plot's size, and is copied in cell by cell.
func drawLine(plot Canvas, s Series, columns []column) {
	// asciigraph draws cell x from points x and x+1.
	points := make([]float64, len(columns)+1)
	for at, c := range columns {
		if points[at+1] = math.Round(c.mid); at == 0 || math.IsNaN(points[at]) {
			points[at] = points[at+1]
		}
	}
	if !slices.ContainsFunc(points, func(v float64) bool { return v == v }) {
		return
	}
	top := plot.Height - 1
	picture := asciigraph.Plot(points, asciigraph.Height(top), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(top)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	for row, line := range strings.Split(picture, "\n") {
		at := -1
		for _, r := range line[strings.IndexAny(line, "┤┼")+len("┤"):] {
			if at++; r == ' ' {
				continue
			}
			if kind := slices.Index(strokeGlyphs[Thin][:negativeAt], r); kind >= 0 && !math.IsNaN(columns[at].mid) {
				if kind < 2 && columns[at].negative {
					kind += negativeAt
				}
				plot.Set(at, row, strokeGlyphs[s.Stroke][kind], s.Ink)
			}
		}
	}
}

func drawDots(plot Canvas, s Series, columns []column) {
	pen := Pen{Canvas: plot, Ink: s.Ink}
	dot := func(position float64) float64 { return 4*(float64(plot.Height-1)-position) + 1.5 }
	for at, c := range columns {
		if math.IsNaN(c.mid) || c.negative && at%3 == 2 {
			continue
		}
		from := c.mid
		if at > 0 && !math.IsNaN(columns[at-1].mid) {
			from = columns[at-1].mid
		}
		if pen.Line(float64(at), dot(from), float64(at), dot(c.mid)); !s.Backdrop {
			pen.Dot(at, int(math.Round(dot(c.hi))))
		}
	}
}
