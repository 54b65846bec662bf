package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"
)

// lineStyle is how a canvas draws lines and tells them apart.
type lineStyle struct {
	dots    bool // braille, and else asciigraph's lines
	colours bool
}

func (s lineStyle) band() rune {
	if s.dots {
		return stipple
	}
	return bandGlyph
}

// thin is what asciigraph draws. A stroke has its own character for each, then a
// horizontal and a vertical for negative values, then a marker.
const thin = "─│╭╮╰╯"

var strokeGlyphs = [...][]rune{
	Thin: []rune(thin + "╌╎○"), Heavy: []rune("━┃┏┓┗┛╍╏●"), Double: []rune("═║╔╗╚╝╌╎◆"),
	Dotted: []rune("·········"), Hashed: []rune("xxxxxx╌╎x"), Crossed: []rune("++++++╌╎+"),
}

const negativeAt, markerAt = 6, 8

// layer is one trace's cells, before it shares the plot with others.
type layer struct {
	plotArea
	Trace
}

// drawLines draws the traces so that none hides another.
func (p *plotArea) drawLines(traces []Trace, style lineStyle) (shown Shown) {
	layers := make([]layer, len(traces))
	for i, t := range traces {
		l := layer{plotArea{NewCanvas(p.Width, p.Height, p.ascii), p.x, p.y}, t}
		l.leaveOutBeyond()
		if !style.dots || t.Measured {
			l.snapToReferences(traces)
		}
		switch {
		case style.dots:
			l.drawDots()
		case t.Stroke == Dotted:
			l.drawDotted()
		default:
			l.drawStrokes()
		}
		l.drawZeros()
		shown.Add(l.Trace)
		layers[i] = l
	}
	p.interleave(layers)
	for i := range layers {
		layers[i].drawMarkers(p, style.tag(traces, i))
	}
	return shown
}

func (l *layer) leaveOutBeyond() {
	for at := 0; at < len(l.Bins) && l.Backdrop; at++ {
		if l.Bins[at].Zero || !l.y.holds(l.Bins[at].Mid) {
			l.Bins[at] = Bin{Mid: math.NaN()}
		}
	}
}

// snapToReferences sets a line on a reference that it all but touches, or the edge of
// a row might part them by a whole one.
func (l *layer) snapToReferences(traces []Trace) {
	const near = 0.1 // rows
	for _, reference := range traces {
		if reference.Stroke != Dotted || reference.Backdrop || l.Stroke == Dotted {
			continue
		}
		for at, level := range reference.Bins {
			if math.Abs(l.y.place(l.Bins[at].Mid)-l.y.place(level.Mid)) < near {
				l.Bins[at].Mid = level.Mid
			}
		}
	}
}

// roomForThick is the height of a plot from which its lines are two dots thick, to be seen from afar.
const roomForThick = 10

func (l *layer) drawDots() {
	pen := Pen{Canvas: l.Canvas, Ink: l.Ink}
	offsets := []float64{0}
	if l.Height >= roomForThick && !l.Measured && !l.Backdrop {
		offsets = []float64{-0.49, 0.51}
	}
	before := math.NaN()
	for at, bin := range l.Bins {
		here := l.dotDown(l.y.clamped(bin.Mid))
		if math.IsNaN(before) {
			before = here
		}
		switch {
		case math.IsNaN(here):
		case l.Stroke == Dotted:
			if at%4 == 0 {
				pen.Dot(at, int(math.Round(here)))
			}
		case !bin.Negative || at%6 < 6-len(offsets):
			for _, offset := range offsets {
				pen.rise(at, before+offset, here+offset)
			}
		}
		before = here
	}
}

// rise draws a column of dots from just past one height to another.
func (p Pen) rise(x int, from, to float64) {
	start, end := int(math.Round(from)), int(math.Round(to))
	p.Dot(x, end)
	for y := min(start, end) + 1; y < max(start, end); y++ {
		p.Dot(x, y)
	}
}

func (l *layer) drawDotted() {
	for at, bin := range l.Bins {
		if !math.IsNaN(bin.Mid) {
			l.Set(at, l.rowOf(bin.Mid), strokeGlyphs[Dotted][0], l.Ink)
		}
	}
}

// drawStrokes lets asciigraph draw the line. It is given rows, so its picture has
// exactly the plot's size, and is copied in cell by cell.
func (l *layer) drawStrokes() {
	if !l.hasLine() {
		return
	}
	// asciigraph draws cell x from points x and x+1.
	rows := make([]float64, len(l.Bins)+1)
	for at, bin := range l.Bins {
		rows[at+1] = math.Abs(math.Round(l.y.clamped(bin.Mid)))
		if at == 0 || math.IsNaN(rows[at]) {
			rows[at] = rows[at+1]
		}
	}
	glyphs := strokeGlyphs[l.Stroke]
	if l.Measured { // its markers tell it apart
		glyphs = strokeGlyphs[Thin]
	}
	top := l.Height - 1
	picture := asciigraph.Plot(rows, asciigraph.Height(top), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(top)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	for row, line := range strings.Split(picture, "\n") {
		cells := []rune(line[strings.IndexAny(line, "┤┼")+len("┤"):])
		for at, r := range cells {
			kind := slices.Index(strokeGlyphs[Thin][:negativeAt], r)
			if kind < 0 || at >= len(l.Bins) || math.IsNaN(l.Bins[at].Mid) {
				continue
			}
			if kind < 2 && l.Bins[at].Negative {
				kind += negativeAt
			}
			l.Set(at, row, glyphs[kind], l.Ink)
		}
	}
}

func (l *layer) drawZeros() {
	perCell := len(l.Bins) / l.Width
	for at, bin := range l.Bins {
		if bin.Zero && l.Stroke != Dotted {
			l.Under(at/perCell, l.Height-1, zeroGlyph, l.Ink)
		}
	}
}

// interleave copies the layers in. A cell has one ink, so lines that share cells take
// them in turn, and a reference under a line gets every fourth. No line loses a dot.
func (p *plotArea) interleave(layers []layer) {
	var lines, references []cell
	for row := range p.Height {
		turn := 0
		for column := range p.Width {
			lines, references = sortCells(layers, row*p.Width+column, lines[:0], references[:0])
			var winner cell
			switch {
			case len(references) > 0 && (len(lines) == 0 || column%4 == 2):
				winner = references[column/4%len(references)]
			case len(lines) > 0:
				winner = lines[turn%len(lines)]
				turn++
			default:
				continue
			}
			p.Set(column, row, withDotsOf(winner.r, lines), winner.ink)
		}
	}
}

// sortCells appends what each layer has in one cell to the lines or to the references.
func sortCells(layers []layer, at int, lines, references []cell) (_, _ []cell) {
	for k := range layers {
		here := layers[k].cells[at]
		switch {
		case here.r == 0:
		case layers[k].Stroke == Dotted:
			references = append(references, here)
		default:
			lines = append(lines, here)
		}
	}
	return lines, references
}

func withDotsOf(r rune, others []cell) rune {
	for _, other := range others {
		if isBraille(r) && isBraille(other.r) {
			r |= other.r
		}
	}
	return r
}

// tag returns the letter by which trace i is known where dots have no colour, or 0.
func (s lineStyle) tag(traces []Trace, i int) rune {
	needsTag := func(t Trace) bool { return t.Stroke != Dotted && !t.Measured && t.Name != "" }
	if !s.dots || s.colours || !needsTag(traces[i]) {
		return 0
	}
	tag, others := 'A', 0
	areInitials := len(traces[i].Name) == 1
	for k, t := range traces {
		if k == i || !needsTag(t) {
			continue
		}
		others++
		areInitials = areInitials && len(t.Name) == 1
		if k < i {
			tag++
		}
	}
	switch {
	case others == 0:
		return 0
	case areInitials:
		return rune(traces[i].Name[0])
	}
	return tag
}

// drawMarkers marks measurements, or sets a tag along the line. A marker that finds
// another in its cell stands beside it.
func (l *layer) drawMarkers(on *plotArea, tag rune) {
	const tagEvery = 14
	perCell := len(l.Bins) / l.Width
	for at, bin := range l.Bins {
		column := at / perCell
		switch {
		case math.IsNaN(bin.Mid):
		case l.Measured && bin.Measured:
			row := l.rowOf(bin.Mid)
			here := on.at(column, row)
			if here.ink != l.Ink && on.isMarker(here.r) {
				column += 1 - 2*min(2*column/on.Width, 1)
			}
			on.Set(column, row, strokeGlyphs[l.Stroke][markerAt], l.Ink)
		case tag != 0 && at%perCell == 0 && column%tagEvery == 2*int(tag)%tagEvery:
			on.Set(column, l.rowOf(bin.Mid), tag, Strong)
		}
	}
}

func (c Canvas) isMarker(r rune) bool {
	return slices.ContainsFunc(Strokes, func(s Stroke) bool { return c.glyph(strokeGlyphs[s][markerAt]) == r })
}

// dress gives the legend's entries the characters that their lines are drawn with.
func (s lineStyle) dress(entries []Entry, traces []Trace) []Entry {
	for i := range entries {
		e := &entries[i]
		if e.Kind == BandEntry {
			e.Glyph = s.band()
		}
		if s.dots && e.Stroke == Dotted {
			e.Glyph = '┄'
		}
		if !s.dots || e.Kind != LineEntry || e.Stroke == Dotted {
			continue
		}
		at := slices.IndexFunc(traces, func(t Trace) bool { return t.Name == e.Name && t.Ink == e.Ink })
		e.Glyph = s.tag(traces, at)
		if e.Glyph == 0 || string(e.Glyph) == e.Name {
			e.Glyph = '━'
		}
	}
	return entries
}
