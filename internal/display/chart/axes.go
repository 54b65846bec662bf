package chart

import (
	"cmp"
	"math"
)

// plotArea is the cells inside a chart's axes.
type plotArea struct {
	Canvas
	x, y scale
}

// usualMargin is the width of the y labels of most charts, whose x axes then line up.
const usualMargin = 5

// marginFor returns the width that a y scale's labels take.
func marginFor(y *scale) int {
	margin := usualMargin
	for _, t := range y.ticks {
		margin = max(margin, len(t.label))
	}
	return margin
}

// rightOf returns what is left of a box's inside beside its y labels.
func (c Canvas) rightOf(margin int) Canvas { return c.Part(margin+1, 0, c.Width, c.Height) }

func (p *plotArea) column(x float64) int {
	return int(math.Round(min(max(p.x.place(x), -1), p.x.last+1)))
}

func (p *plotArea) rowOf(y float64) int { return p.Height - 1 - int(math.Round(p.y.clamped(y))) }

// dotDown returns how many dots down a position on the y scale lies.
func (p *plotArea) dotDown(position float64) float64 {
	return 4*(float64(p.Height-1)-position) + 1.5
}

// corner returns the name of an x axis in its bottom left corner.
func (a Axis) corner() string {
	if a.Corner == "" && a.Log {
		return "log " + a.Label
	}
	return cmp.Or(a.Corner, a.Label)
}

// drawAxes writes the y labels beside the plot, and the x labels into the bottom of its box.
func (p *plotArea) drawAxes(box Canvas, x Axis) {
	left := p.left - box.left
	for _, t := range p.y.ticks {
		box.Right(left-1, p.top-box.top+p.Height-1-t.at, t.label, Dim)
	}
	bottom := box.Part(0, box.Height-1, box.Width-1, 1)
	free := 1
	corner := x.corner()
	if box.Measure(corner) < left-1 {
		free = bottom.Text(1, 0, corner, Dim) + 1
	}
	for _, t := range p.x.ticks {
		width := box.Measure(t.label)
		from := min(left+t.at-(width-1)/2, bottom.Width-width)
		if from == free-1 { // a label may stand one cell off centre
			from++
		}
		if from < free || from+width > bottom.Width {
			continue
		}
		if from == free && free > 1 { // one cell of the border between two labels would read as a minus
			bottom.Text(from-1, 0, " ", Dim)
		}
		free = bottom.Text(from, 0, t.label, Dim) + 1
	}
}

// drawTransient shades the transient, or else marks where it ended. It reports whether it drew.
func (p *plotArea) drawTransient(t Transient) (drawn bool) {
	for _, span := range t.Spans {
		from := max(p.column(span.From), 0)
		to := p.column(span.To)
		switch {
		case to < from || span.To <= span.From:
		case p.shades:
			p.Part(from, 0, to-from+1, p.Height).Shade()
			drawn = true
		case !span.Open && to < p.Width:
			p.drawUpright(to, edgeGlyph, Dim)
			drawn = true
		}
	}
	return drawn
}

// drawEdges marks where compared runs' transients ended. It reports whether it drew.
func (p *plotArea) drawEdges(edges []Edge) (drawn bool) {
	for _, edge := range edges {
		if p.x.holds(edge.X) {
			p.drawUpright(p.column(edge.X), edgeGlyph, edge.Ink)
			drawn = true
		}
	}
	return drawn
}

// drawUpright draws a line from top to bottom, behind what is there.
func (p *plotArea) drawUpright(column int, r rune, ink Ink) {
	for row := range p.Height {
		p.Under(column, row, r, ink)
	}
}

// roomForRestarts is the narrowest plot whose legend can spare the room to explain them.
const roomForRestarts = 50

// drawMarks sets the marks of one kind along the bottom, unless they would crowd it.
// It reports whether it drew any.
func (p *plotArea) drawMarks(marks []Mark, kind MarkKind) (drawn bool) {
	var columns []int
	for _, mark := range marks {
		if mark.Kind == kind && p.x.holds(mark.X) {
			columns = append(columns, p.column(mark.X))
		}
	}
	if kind == Restart && (3*len(columns) > p.Width || p.Width < roomForRestarts) {
		return false
	}
	for _, column := range columns {
		under := p.at(column, p.Height-1)
		if under != nil && (kind == Change || under.r == 0 || under.ink == Faint || under.r == p.glyph(zeroGlyph)) {
			p.Set(column, p.Height-1, markGlyphs[kind], markInks[kind])
			drawn = true
		}
	}
	return drawn
}
