package chart

import "math"

// Shape is something drawn on a plane whose axes are the chart's ranges.
type Shape struct {
	Name, Brief string // for the legend, which leaves out a shape without a name
	Kind        ShapeKind
	Ink         Ink
	Glyph       rune     // of Symbols; of lines, where there is no braille
	Points      []Point  // of a Path, of Symbols, or the ends of Segments in pairs
	Labels      []string // beside Symbols, where there is room
	Inside      func(x, y float64) bool
	Flow        func(x, y float64) (dx, dy float64)
	InRow       bool // Arrows lie along the bottom alone
}

// ShapeKind says how a Shape is drawn.
type ShapeKind uint8

const (
	Path ShapeKind = iota
	Segments
	Symbols
	Cloud  // of points too many for Symbols
	Region // where Inside holds
	Arrows // along Flow
)

// Optimum is the symbol of x*, λ* and a queue's target.
const Optimum = '★'

func (c *Chart) shapeEntries() (entries []Entry) {
	for _, s := range c.Shapes {
		glyph := [...]rune{Path: s.Glyph, Segments: s.Glyph, Symbols: s.Glyph, Cloud: '⠶', Region: stipple, Arrows: '→'}[s.Kind]
		kind := [...]EntryKind{Path: PathEntry, Segments: PathEntry, Symbols: SymbolEntry, Cloud: SymbolEntry, Region: RegionEntry, Arrows: ArrowEntry}[s.Kind]
		isEmpty := len(s.Points) == 0 && s.Kind < Region
		if s.Name != "" && !isEmpty {
			entries = append(entries, Entry{Kind: kind, Glyph: glyph, Ink: s.Ink, Name: s.Name, Brief: s.Brief})
		}
	}
	return entries
}

// PlaneExtent returns the ranges of a chart of shapes.
func (c *Chart) PlaneExtent() (e Extent) {
	e.X0, e.X1 = hullOf(c.X).linear(1e-6)
	e.Y0, e.Y1 = hullOf(c.Y).linear(1e-6)
	return e
}

func (c *Chart) drawShapes(on Canvas) {
	entries := c.Legend(Shown{})
	inside := on.Box("")
	hasRow := c.needsLegendRow(on, entries)
	if hasRow {
		inside = inside.Below(1)
	}
	c.drawLegend(on, entries, hasRow)
	if inside.Height < 5 {
		return
	}
	// The axes are named in a row above the plot and one below.
	inside.Fit(1, 0, "↑ "+c.Y.Label, Dim)
	inside.Right(inside.Width-1, inside.Height-1, inside.shorten(c.X.Label+" →", inside.Width-2), Dim)
	e := c.PlaneExtent()
	p := plotArea{y: rowScale(e.Y0, e.Y1, inside.Height-2, false)}
	margin := 1
	for _, t := range p.y.ticks {
		margin = max(margin, len(t.label)+1)
	}
	p.Canvas = inside.Part(margin+1, 1, inside.Width-margin-2, inside.Height-2)
	p.x = columnScale(c.X, e.X0, e.X1, p.Width)
	p.drawAxes(on, Axis{})
	for _, s := range c.Shapes {
		p.drawShape(s, e)
	}
	for _, s := range c.Shapes {
		p.drawLabels(s)
	}
}

func (p *plotArea) drawShape(s Shape, e Extent) {
	pen := Pen{p.Canvas, s.Ink, s.Glyph}
	switch s.Kind {
	case Path:
		for i := range s.Points {
			p.join(pen, s.Points[max(i-1, 0)], s.Points[i])
		}
	case Segments:
		for i := 1; i < len(s.Points); i += 2 {
			p.join(pen, s.Points[i-1], s.Points[i])
		}
	case Symbols:
		for _, point := range s.Points {
			p.drawSymbol(point, s.Glyph, s.Ink)
		}
	case Cloud:
		pen.Plain = '"'
		for _, point := range s.Points {
			p.join(pen, point, point)
		}
	case Region:
		p.drawRegion(s)
	case Arrows:
		p.drawArrows(s, e)
	}
}

func (p *plotArea) dot(at Point) (x, y float64) {
	return 2*p.x.place(at.X) + 0.5, p.dotDown(p.y.place(at.Y))
}

func (p *plotArea) join(pen Pen, from, to Point) {
	x0, y0 := p.dot(from)
	x1, y1 := p.dot(to)
	pen.Line(x0, y0, x1, y1)
}

// drawSymbol lends its ink to a star that it has reached, and does not hide it.
func (p *plotArea) drawSymbol(at Point, r rune, ink Ink) {
	if !p.x.holds(at.X) || !p.y.holds(at.Y) {
		return
	}
	column, row := p.column(at.X), p.rowOf(at.Y)
	if under := p.at(column, row); under != nil && under.r == p.glyph(Optimum) {
		r = Optimum
	}
	p.Set(column, row, r, ink)
}

// drawLabels writes each label on the side of its symbol that hides no other.
func (p *plotArea) drawLabels(s Shape) {
	for i, label := range s.Labels {
		column, row := p.column(s.Points[i].X), p.rowOf(s.Points[i].Y)
		width := p.Measure(label)
		for _, from := range []int{column + 1, column - width} {
			if p.hasRoom(from, row, width) {
				p.Text(from, row, label, s.Ink)
				break
			}
		}
	}
}

// hasRoom reports whether some cells hold nothing but lines and regions.
func (p *plotArea) hasRoom(from, row, width int) bool {
	for column := from; column < from+width; column++ {
		here := p.at(column, row)
		if here == nil {
			return false
		}
		isBackground := here.r == 0 || isBraille(here.r) || here.ink == Faint || here.ink == Dim
		if !isBackground {
			return false
		}
	}
	return true
}

func (p *plotArea) drawRegion(s Shape) {
	for row := range p.Height {
		y := p.y.value(float64(p.Height - 1 - row))
		for column := range p.Width {
			if s.Inside(p.x.value(float64(column)), y) {
				p.drawBandCell(column, row, s.Ink, stipple)
			}
		}
	}
}

// Arrow is the flow at one place.
type Arrow struct {
	X, Y, DX, DY float64
	Share        float64 // its size, as a share of the largest
}

// Lattice returns the flow at the centres of so many cells across and down.
func (s Shape) Lattice(e Extent, across, down int) (arrows []Arrow) {
	longest := 0.0
	if s.InRow {
		down = 1
		e.Y1 = e.Y0 + (e.Y1-e.Y0)/12
	}
	for i := range across * down {
		a := Arrow{
			X: e.X0 + (e.X1-e.X0)*(float64(i%across)+0.5)/float64(across),
			Y: e.Y0 + (e.Y1-e.Y0)*(float64(i/across)+0.5)/float64(down),
		}
		a.DX, a.DY = s.Flow(a.X, a.Y)
		a.Share = math.Hypot(a.DX, a.DY)
		if a.Share > 0 && a.Share < largest {
			longest = max(longest, a.Share)
			arrows = append(arrows, a)
		}
	}
	for i := range arrows {
		arrows[i].Share /= longest
	}
	return arrows
}

// drawArrows draws each arrow as a head, and a tail of dots that is as long as the flow is strong.
func (p *plotArea) drawArrows(s Shape, e Extent) {
	const (
		spacing = 6  // cells across, and half as many down
		longest = 10 // dots
	)
	heads := []rune("→↗↑↖←↙↓↘")
	pen := Pen{p.Canvas, s.Ink, '.'}
	for _, a := range s.Lattice(e, max(p.Width/spacing, 2), max(2*p.Height/spacing, 2)) {
		angle := math.Atan2(4*a.DY/p.y.unit, 2*a.DX/p.x.unit)
		sin, cos := math.Sincos(angle)
		x, y := p.dot(At(a.X, a.Y))
		reach := a.Share * longest / 2
		column := int(math.Floor((x + 0.5 + reach*cos) / 2))
		row := int(math.Floor((y + 0.5 - reach*sin) / 4))
		headX, headY := 2*float64(column)+0.5, 4*float64(row)+1.5
		pen.Line(headX-2*reach*cos, headY+2*reach*sin, headX, headY)
		p.Set(column, row, heads[(int(math.Round(angle/(math.Pi/4)))+8)%8], s.Ink)
	}
}
