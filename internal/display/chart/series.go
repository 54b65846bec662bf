package chart

import (
	"math"
	"slices"
)

// Each of these has one meaning, in every chart.
const (
	edgeGlyph   = '┊'
	cursorGlyph = '│'
	bandGlyph   = ':'
	stipple     = '·' // a band or a region, among braille dots
	zeroGlyph   = '▁'
)

var (
	markGlyphs = [...]rune{Restart: '▴', Change: 'Δ'}
	markInks   = [...]Ink{Restart: Dim, Change: Strong}
)

// drawSeries draws a chart of lines, and then the legend of what it drew.
func (c *Chart) drawSeries(on Canvas) plotArea {
	style := lineStyle{dots: c.Braille && !on.ascii, colours: on.colours}
	inside := on.Box("")
	hasRow := c.needsLegendRow(on, c.Legend(c.mayShow(on.Width-usualMargin)))
	if hasRow {
		inside = inside.Below(1)
	}
	p, traces := c.layOut(inside, usualMargin, style)
	margin := marginFor(&p.y)
	if margin > usualMargin {
		p, traces = c.layOut(inside, margin, style)
	}
	shown := p.drawLines(traces, style)
	if !slices.ContainsFunc(traces, Trace.hasLine) && shown.Zero {
		p.y.ticks = []tick{{0, "0"}}
	}
	if c.Cursor != nil {
		p.drawUpright(p.column(*c.Cursor), cursorGlyph, Plain)
	}
	shown.Edges = !c.Follows && p.drawEdges(c.Transient.Edges)
	if p.shades || !shown.Edges {
		shown.Transient = p.drawTransient(c.Transient)
	}
	for _, t := range slices.Backward(traces) { // where bands meet, the last series' is seen
		if p.drawBand(t, style.band()) {
			shown.AddBand(t.Series)
		}
	}
	shown.Restart = p.drawMarks(c.Marks, Restart)
	shown.Change = p.drawMarks(c.Marks, Change)
	p.drawAxes(on, c.X)
	c.drawLegend(on, style.dress(c.Legend(shown), traces), hasRow)
	return p
}

func (t Trace) hasLine() bool {
	return slices.ContainsFunc(t.Bins, func(b Bin) bool { return !math.IsNaN(b.Mid) })
}

// layOut thins the series to a bin for each dot or cell across, and fits the axes to them.
func (c *Chart) layOut(inside Canvas, margin int, style lineStyle) (plotArea, []Trace) {
	p := plotArea{Canvas: inside.rightOf(min(margin, inside.Width-4))}
	lo, hi := c.xRange()
	p.x = columnScale(c.X, lo, hi, p.Width)
	bins := p.x
	if style.dots {
		bins = p.x.halved()
	}
	traces := c.thin(int(bins.last)+1, &bins)
	lo, hi = c.yRange(traces)
	p.y = rowScale(lo, hi, p.Height, c.Y.Log)
	return p, traces
}

// drawBand fills the cells between a trace's extremes, and reports whether there were any.
func (p *plotArea) drawBand(t Trace, glyph rune) (drawn bool) {
	if !t.MayHaveBand() {
		return false
	}
	leastReach := 0.6 // in rows
	if !p.shades {
		leastReach = 1.25 // for a few loose dots are no band
	}
	perCell := len(t.Bins) / p.Width
	for at, bin := range t.Bins {
		if math.IsNaN(bin.Mid) || bin.Lo == bin.Hi {
			continue
		}
		lo, mid, hi := p.y.clamped(bin.Lo), p.y.clamped(bin.Mid), p.y.clamped(bin.Hi)
		if t.IsSteep(at) || max(hi-mid, mid-lo) < leastReach {
			continue
		}
		for position := math.Ceil(lo - slack); position <= hi+slack; position++ {
			row := p.Height - 1 - int(position)
			isInner := position-1 >= lo-slack && position+1 <= hi+slack
			if isInner && !p.shades && (at/perCell+row)%2 == 1 { // a full stipple would drown the line
				continue
			}
			drawn = p.drawBandCell(at/perCell, row, t.Ink, glyph) || drawn
		}
	}
	return drawn
}

// drawBandCell tints a cell under its lines, or else stipples the blank ones.
func (c Canvas) drawBandCell(x, y int, ink Ink, glyph rune) (drawn bool) {
	here := c.at(x, y)
	switch {
	case here == nil || here.wash > shade:
	case here.wash == shade:
		here.wash = ink.band().inShade()
		return true
	case c.shades:
		here.wash = ink.band()
		return true
	case here.r == 0:
		c.Set(x, y, glyph, Faint)
		return true
	}
	return false
}

// IsSteep reports whether a bin's range is only the way from one neighbour to the other.
func (t *Trace) IsSteep(at int) bool {
	before := t.Bins[max(at-1, 0)].Mid
	after := t.Bins[min(at+1, len(t.Bins)-1)].Mid
	return t.Bins[at].Lo >= min(before, after) && t.Bins[at].Hi <= max(before, after)
}
