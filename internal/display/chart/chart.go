package chart

import (
	"math"
	"slices"
)

// Chart is what to plot, apart from how. The same one serves text and figures.
type Chart struct {
	Title    string
	Note     string // stands in the plot if it is empty, and else after the title
	X, Y     Axis
	Series   []Series // later ones are drawn on top
	Marks    []Mark
	Shaded   [][2]float64 // ranges of x in a transient
	Cursor   *float64
	Braille  bool
	NoLabels bool // the chart below has the same x axis
}

// Axis always holds [Min, Max] if that is a range, and grows to hold the data.
type Axis struct {
	Label    string // on y, only figures have room for it
	Log      bool   // on y, a negative value is drawn by its size, dashed
	Min, Max float64
	Floor    float64 // of a log y axis: no smaller size can be told from zero
}

// Series is points in order of x. A NaN is a gap.
type Series struct {
	Name, Value string // for the legend, which leaves out a series without a name
	Ink         Ink
	Stroke      Stroke
	Len         int
	At          func(i int) (x, y float64)
	Backdrop    bool // it does not widen the axes, and is left out where it leaves them
	Points      bool // each point is a measurement of its own, and gets a marker
}

// Level returns a series that is y at every x.
func Level(name, value string, y float64, ink Ink) Series {
	ends := [2]float64{math.Inf(-1), math.Inf(1)}
	return Series{Name: name, Value: value, Ink: ink, Stroke: Dotted, Len: 2, At: func(i int) (float64, float64) { return ends[i], y }}
}

// Mark is an event on the x axis.
type Mark struct {
	X    float64
	Kind MarkKind
}

// MarkKind says what happened at a Mark.
type MarkKind uint8

const (
	Restart MarkKind = iota
	Settled
	Change
)

// Draw draws the chart, and returns the area of its plot and the x of a column there.
func (c *Chart) Draw(on Canvas) (plot Canvas, xAt func(column int) float64) {
	on = on.Below(c.drawHeading(on))
	rows := on.Height - 2
	if c.NoLabels {
		rows++
	}
	if rows < 2 || on.Width < 12 {
		return Canvas{}, nil
	}
	e := c.Extent()
	y := rowScale(e.Y0, e.Y1, rows, c.Y.Log)
	if e.Floored {
		y.ticks[0].label = "≤" + y.ticks[0].label
	}
	margin := 6 // the same for most charts, so that their x axes line up
	for _, t := range y.ticks {
		margin = max(margin, on.Measure(t.label))
	}
	plot = on.Part(margin+1, 0, on.Width, rows)
	x := columnScale(e.X0, e.X1, plot.Width, c.X.Log)
	c.drawAxes(on, margin, rows, &x, &y)
	for _, s := range c.Series {
		drawSeries(plot, s, &x, &y, c.Braille)
	}
	for row := 0; row < rows && c.Cursor != nil; row++ {
		plot.Under(int(math.Round(x.place(*c.Cursor))), row, '│', Dim)
	}
	if c.IsEmpty() {
		plot.Part(2, (rows-1)/2, plot.Width-3, rows).Paragraph(0, c.Note, Dim)
	}
	return plot, func(column int) float64 { return x.value(float64(column)) }
}

// IsEmpty reports whether there is no point to draw.
func (c *Chart) IsEmpty() bool {
	return !slices.ContainsFunc(c.Series, func(s Series) bool { return s.Len > 0 })
}

func (c *Chart) drawAxes(on Canvas, margin, rows int, x, y *scale) {
	for row := range rows {
		on.Set(margin, row, '│', Dim)
	}
	for _, t := range y.ticks {
		on.Right(margin, rows-1-t.at, t.label, Dim)
		on.Set(margin, rows-1-t.at, '┤', Dim)
	}
	on.Set(margin, rows, '└', Dim)
	axis := on.Part(margin+1, rows, on.Width, 1)
	for column := range axis.Width {
		axis.Set(column, 0, '─', Dim)
	}
	free := on.Text(0, rows+1, c.X.Label, Dim) + 1
	for _, t := range x.ticks {
		axis.Set(t.at, 0, '┬', Dim)
		if from := min(margin+1+t.at-(len(t.label)-1)/2, on.Width-len(t.label)); from >= free {
			free = on.Text(from, rows+1, t.label, Dim) + 1
		}
	}
	for _, mark := range c.Marks {
		if at := x.place(mark.X); at > -1 && at < x.last+1 {
			axis.Set(int(math.Round(at)), 0, []rune("▴●◆")[mark.Kind], []Ink{Orange, Green, Strong}[mark.Kind])
		}
	}
}

// drawHeading draws the title and the legend, and returns how many rows they took.
func (c *Chart) drawHeading(on Canvas) int {
	x, y := on.Fit(0, 0, c.Title, Strong)+2, 0
	if c.Note != "" && !c.IsEmpty() && x+on.Measure(c.Note) <= on.Width+1 {
		x = on.Text(x-1, 0, c.Note, Dim) + 2
	}
	var named []Series
	width := -2
	for _, s := range c.Series {
		if s.Name != "" {
			named, width = append(named, s), width+4+on.Measure(s.label())
		}
	}
	// Values change in length from frame to frame, so only a wide chart risks one row.
	if x+width > on.Width || on.Width < 90 && len(named) > 0 {
		x, y = 0, 1
	}
	gap := 2
	if width > on.Width {
		gap = 1
	}
	for _, s := range named {
		if x > 0 && x+2+on.Measure(s.label()) > on.Width {
			if y+1 >= on.Height/3 {
				break
			}
			x, y = 0, y+1
		}
		on.Set(x, y, s.glyph(), s.Ink)
		x = on.Fit(x+2, y, s.label(), s.Ink.legible()) + gap
	}
	return y + 1
}

func (i Ink) legible() Ink {
	if i == Faint {
		return Dim
	}
	return i
}

func (s Series) label() string {
	if s.Value == "" {
		return s.Name
	}
	return s.Name + " " + s.Value
}
