package tui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/plots"
	"driftscope/internal/lab/landscape"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
)

// planeView shows two variables and two queues. Its pairs count from (0, 1).
type planeView struct {
	variables, queues [2]int
	decisions         lazy[planeKey, landscape.Decisions]
	dual              lazy[planeKey, landscape.Dual]
}

type planeKey struct {
	setup  *run.Setup
	a, b   int
	window landscape.Window
}

func pair(steps [2]int, count int) (a, b int) { return steps[0] % count, (1 + steps[1]) % count }

func (m *screen) nextVariable(axis int) { m.plane.variables[axis]++; m.show(planeViewID) }

func (m *screen) nextQueue(axis int) { m.plane.queues[axis]++; m.show(planeViewID) }

func (m *screen) preparePlane() {
	r := &m.timeline.Snapshot.Segment
	if i, j := pair(m.plane.variables, len(r.Setup.Original.Vars)); i != j {
		m.plane.decisions.want(&m.jobs, planeKey{setup: r.Setup, a: i, b: j}, func(ctx context.Context) landscape.Decisions {
			return landscape.DecisionsOf(ctx, r.Setup.Original, r.Setup.Form, r.Optimum, i, j)
		})
	}
	if len(r.Queues) > 0 {
		a, b := pair(m.plane.queues, len(r.Queues))
		window := landscape.DualWindow(r, a, b)
		m.plane.dual.want(&m.jobs, planeKey{r.Setup, a, b, window}, func(ctx context.Context) landscape.Dual {
			return landscape.DualOf(ctx, r.Setup.Form, r.Optimum, a, b, window)
		})
	}
}

func (m *screen) planePanels() []panel {
	t := &m.timeline
	if t.Phase == run.Preparing {
		return []panel{words("Plane", "Waiting for the optimum.")}
	}
	panels := []panel{m.drawDecisions, m.drawDual}
	if i, j := pair(m.plane.variables, len(t.Setup.Original.Vars)); i == j {
		panels[0] = m.timed(func(t *plots.Timeline) chart.Chart { return t.Variable(i) })
	}
	if len(t.Queues) == 0 {
		panels[1] = words("Prices Q/V", "Without queues there is no dual function to climb.")
	}
	return panels
}

// path returns the current segment's samples up to the focus.
func (m *screen) path() []run.Sample {
	t := &m.timeline
	if end := slices.IndexFunc(t.Samples, func(s run.Sample) bool { return t.Cursor > 0 && s.Slot > t.Cursor }); end >= 0 {
		return t.Samples[:end]
	}
	return t.Samples
}

// planeIn draws a title, a legend and the axes.
func (m *screen) planeIn(on chart.Canvas, title, xName string, w landscape.Window, legend line) (chart.Plane, bool) {
	on.Fit(0, 0, title, chart.Strong)
	x, y, hasOptimum := 0, 1, m.timeline.Optimum.X != nil
	for _, s := range legend {
		if strings.HasPrefix(s.text, "★") && !hasOptimum {
			continue
		}
		if x+on.Measure(s.text) > on.Width {
			x, y = 0, y+1
		}
		if y < on.Height/3 {
			x = on.Text(x, y, s.text, s.ink) + 2
		}
	}
	return chart.NewPlane(on.Below(min(y+1, max(on.Height/3, 1))), xName, chart.Extent{X0: w.X.Lo, X1: w.X.Hi, Y0: w.Y.Lo, Y1: w.Y.Hi})
}

func drawSegments(p chart.Plane, segments []landscape.Segment, ink chart.Ink, plain rune) {
	for _, s := range segments {
		p.Segment(s[0].X, s[0].Y, s[1].X, s[1].Y, ink, plain)
	}
}

func drawPath(p chart.Plane, count int, at func(i int) (x, y float64), ink chart.Ink, plain rune) {
	pieces := min(count, 400) // more could not be told apart
	for i := range pieces {
		x0, y0 := at(max(i*count/pieces-1, 0))
		x1, y1 := at((i+1)*count/pieces - 1)
		p.Segment(x0, y0, x1, y1, ink, plain)
	}
}

func (m *screen) drawDecisions(on chart.Canvas) {
	t, d := &m.timeline, m.plane.decisions.value
	if d == nil {
		return
	}
	i, j := m.plane.decisions.key.a, m.plane.decisions.key.b
	names, kind := t.Setup.Original.Vars, t.Settings.Average
	p, fits := m.planeIn(on, fmt.Sprintf("Decisions: %s up, %s across", names[j].Name, names[i].Name), names[i].Name, d.Window, line{
		{text: "○ option"}, {text: "● chosen ◉ lately", ink: chart.Purple}, {text: "★ x*", ink: chart.Green}, {text: "░ feasible", ink: chart.Dim},
		{text: "+ full", ink: chart.Blue}, {text: "◆ " + kind.String(), ink: chart.Orange},
	})
	if !fits {
		return
	}
	for cell := range p.Width * p.Height {
		if x, y := p.Value(float64(cell%p.Width), float64(cell/p.Width)); d.Feasible(landscape.Point{X: x, Y: y}) {
			p.Set(cell%p.Width, cell/p.Width, '░', chart.Faint)
		}
	}
	drawSegments(p, d.Boundaries, chart.Green, '/')
	drawPath(p, len(d.Hull)+min(len(d.Hull), 1), func(k int) (float64, float64) { return d.Hull[k%len(d.Hull)].X, d.Hull[k%len(d.Hull)].Y }, chart.Dim, ':')
	path := m.path()
	drawPath(p, len(path), func(k int) (float64, float64) { x := path[k].Averages[setting.Full].X; return x[i], x[j] }, chart.Blue, '+')
	for _, option := range d.Options {
		p.Mark(option.X, option.Y, '○', chart.Plain)
	}
	best := t.Optimum.X
	if best != nil {
		p.Mark(best[i], best[j], '★', chart.Green)
	}
	if len(path) == 0 {
		return
	}
	last := &path[len(path)-1]
	for _, lately := range path[max(len(path)-48, len(path)/2):] {
		if d.Options != nil {
			p.Mark(lately.Decision[i], lately.Decision[j], '◉', chart.Purple)
		}
	}
	mark := func(x []float64, r rune, ink chart.Ink) {
		if best != nil && p.Coincide(x[i], x[j], best[i], best[j]) { // it has reached the star, and lends it its colour
			x, r = best, '★'
		}
		p.Mark(x[i], x[j], r, ink)
	}
	mark(last.Averages[setting.Full].X, '+', chart.Blue)
	mark(last.Decision, '●', chart.Purple)
	mark(last.Averages[kind].X, '◆', chart.Orange)
}

func (m *screen) drawDual(on chart.Canvas) {
	t, d := &m.timeline, m.plane.dual.value
	if d == nil {
		return
	}
	a, b := m.plane.dual.key.a, m.plane.dual.key.b
	if a == b && d.Profile != nil {
		m.drawProfile(on, d, a)
		return
	}
	rows, path, v := t.Setup.Form.Queues(), m.path(), t.Settings.V
	p, fits := m.planeIn(on, fmt.Sprintf("Prices Q/V: %s up, %s across", rows[b].Name, rows[a].Name), rows[a].Name, d.Window, line{
		{text: "◆ Q/V", ink: chart.Orange}, {text: "⠒ its path", ink: chart.Blue}, {text: "★ λ*", ink: chart.Green},
		{text: "⠤ contours of the dual function", ink: chart.Dim},
	})
	if !fits {
		return
	}
	drawSegments(p, d.Contours, chart.Dim, '.')
	drawPath(p, len(path), func(k int) (float64, float64) { return path[k].Queues[a] / v, path[k].Queues[b] / v }, chart.Blue, '+')
	if t.Target != nil {
		p.Mark(t.Target[a]/v, t.Target[b]/v, '★', chart.Green)
	}
	if len(path) > 0 {
		p.Mark(path[len(path)-1].Queues[a]/v, path[len(path)-1].Queues[b]/v, '◆', chart.Orange)
	}
}

// drawProfile shows the dual function along one price.
func (m *screen) drawProfile(on chart.Canvas, d *landscape.Dual, k int) {
	t, name := &m.timeline, m.timeline.Setup.Form.Queues()[k].Name
	p, fits := m.planeIn(on, "Dual function d along "+name, name, d.ProfileWindow(), line{{text: "◆ Q/V", ink: chart.Orange}, {text: "★ λ*", ink: chart.Green}})
	if !fits {
		return
	}
	drawPath(p, len(d.Profile), func(i int) (float64, float64) { return d.Profile[i].X, d.Profile[i].Y }, chart.Dim, '.')
	if t.Target != nil {
		p.Mark(t.Target[k]/t.Settings.V, d.Height(t.Target[k]/t.Settings.V), '★', chart.Green)
	}
	if path := m.path(); len(path) > 0 {
		price := path[len(path)-1].Queues[k] / t.Settings.V
		p.Mark(price, d.Height(price), '◆', chart.Orange)
	}
}

func (m *screen) planeSentence() string {
	t, path := &m.timeline, m.path()
	if len(path) == 0 {
		return "Each slot picks one point. Their average can go anywhere inside the dotted hull."
	}
	i, j := pair(m.plane.variables, len(t.Setup.Original.Vars))
	of := func(x []float64) string { return format.Tuple([]float64{x[i], x[j]}[:1+min(max(i-j, j-i), 1)], 3) }
	last := &path[len(path)-1]
	text := fmt.Sprintf("The last slot chose %s; the %s average is %s", of(last.Decision), t.Settings.Average, of(last.Averages[t.Settings.Average].X))
	if t.Optimum.X != nil {
		text += ", and x* is " + of(t.Optimum.X)
	}
	if d := m.plane.decisions.value; d != nil && d.Unseen > 0 && i != j {
		return text + ". Constraints on mean(...) are no region here, so none is shaded."
	}
	if t.Optimum.X != nil && (len(t.Setup.Original.Vars) > 2 || len(t.Queues) > 2) {
		return text + ". What is not on an axis is held at its optimum."
	}
	return text + "."
}
