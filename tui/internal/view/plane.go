package view

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/landscape"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
	"driftscope/tui/internal/job"
	"driftscope/tui/internal/page"
)

// planeView shows two variables and two queues. Its pairs count from (0, 1).
type planeView struct {
	variables, queues [2]int
	decisions         job.Lazy[planeKey, landscape.Decisions]
	dual              job.Lazy[planeKey, landscape.Dual]
}

type planeKey struct {
	setup  *run.Setup
	a, b   int
	window landscape.Window
}

func pair(steps [2]int, count int) (a, b int) { return steps[0] % count, (1 + steps[1]) % count }

func plane() View {
	v := &planeView{}
	return View{
		Name:  "plane",
		About: "two variables among their options, and two prices on the dual function",
		Hint:  "x/y variables  X/Y queues  o objective  +/- V",
		Keys: []Key{
			{"x y", "next variable across, up", func(axis int) { v.variables[axis]++ }},
			{"X Y", "next queue across, up", func(axis int) { v.queues[axis]++ }},
		},
		Prepare:  v.prepare,
		Panels:   v.panels,
		Arrange:  func(_ *Scene, body chart.Canvas) Places { return halves(body, "decisions", "prices") },
		Sentence: v.sentence,
	}
}

func (v *planeView) prepare(s *Scene, pool *job.Pool) {
	r := &s.Timeline.Snapshot.Segment
	if r.Phase == run.Preparing {
		return
	}
	i, j := pair(v.variables, len(r.Setup.Original.Vars))
	if i != j {
		v.decisions.Want(pool, planeKey{setup: r.Setup, a: i, b: j}, func(ctx context.Context) landscape.Decisions {
			return landscape.DecisionsOf(ctx, r.Setup.Original, r.Setup.Form, r.Optimum, i, j)
		})
	}
	if len(r.Queues) > 0 {
		a, b := pair(v.queues, len(r.Queues))
		window := landscape.DualWindow(r, a, b)
		v.dual.Want(pool, planeKey{r.Setup, a, b, window}, func(ctx context.Context) landscape.Dual {
			return landscape.DualOf(ctx, r.Setup.Form, r.Optimum, a, b, window)
		})
	}
}

func (v *planeView) panels(s *Scene) []Panel {
	t := s.Timeline
	if t.Phase == run.Preparing {
		return []Panel{remark("decisions", "Plane", "Waiting for the optimum.")}
	}
	panels := []Panel{
		{Name: "decisions", Draw: func(on chart.Canvas) { v.drawDecisions(s, on) }},
		{Name: "prices", Draw: func(on chart.Canvas) { v.drawDual(s, on) }},
	}
	i, j := pair(v.variables, len(t.Setup.Original.Vars))
	if i == j {
		panels[0] = s.overTime("decisions", func() chart.Chart { return t.Variable(i) })
	}
	if len(t.Queues) == 0 {
		panels[1] = remark("prices", "Prices Q/V", "Without queues there is no dual function to climb.")
	}
	return panels
}

// path returns the current segment's samples up to the focus.
func (s *Scene) path() []run.Sample {
	t := s.Timeline
	if end := slices.IndexFunc(t.Samples, func(s run.Sample) bool { return t.Cursor > 0 && s.Slot > t.Cursor }); end >= 0 {
		return t.Samples[:end]
	}
	return t.Samples
}

// planeIn draws a title, a legend and the axes.
func (s *Scene) planeIn(on chart.Canvas, title, xName string, w landscape.Window, legend page.Line) (chart.Plane, bool) {
	on.Fit(0, 0, title, chart.Strong)
	x, y, hasOptimum := 0, 1, s.Timeline.Optimum.X != nil
	for _, entry := range legend {
		if strings.HasPrefix(entry.Text, "★") && !hasOptimum {
			continue
		}
		if x+on.Measure(entry.Text) > on.Width {
			x, y = 0, y+1
		}
		if y < on.Height/3 {
			x = on.Text(x, y, entry.Text, entry.Ink) + 2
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

func (v *planeView) drawDecisions(s *Scene, on chart.Canvas) {
	t, d := s.Timeline, v.decisions.Value
	if d == nil {
		return
	}
	i, j := v.decisions.Key.a, v.decisions.Key.b
	names, kind := t.Setup.Original.Vars, t.Settings.Average
	p, fits := s.planeIn(on, fmt.Sprintf("Decisions: %s up, %s across", names[j].Name, names[i].Name), names[i].Name, d.Window, page.Line{
		{Text: "○ option"}, {Text: "● chosen ◉ lately", Ink: chart.Purple}, {Text: "★ x*", Ink: chart.Green}, {Text: "░ feasible", Ink: chart.Dim},
		{Text: "+ full", Ink: chart.Blue}, {Text: "◆ " + kind.String(), Ink: chart.Orange},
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
	path := s.path()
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

func (v *planeView) drawDual(s *Scene, on chart.Canvas) {
	t, d := s.Timeline, v.dual.Value
	if d == nil {
		return
	}
	a, b := v.dual.Key.a, v.dual.Key.b
	if a == b && d.Profile != nil {
		drawProfile(s, on, d, a)
		return
	}
	rows, path, weight := t.Setup.Form.Queues(), s.path(), t.Settings.V
	p, fits := s.planeIn(on, fmt.Sprintf("Prices Q/V: %s up, %s across", rows[b].Name, rows[a].Name), rows[a].Name, d.Window, page.Line{
		{Text: "◆ Q/V", Ink: chart.Orange}, {Text: "⠒ its path", Ink: chart.Blue}, {Text: "★ λ*", Ink: chart.Green},
		{Text: "⠤ contours of the dual function", Ink: chart.Dim},
	})
	if !fits {
		return
	}
	drawSegments(p, d.Contours, chart.Dim, '.')
	drawPath(p, len(path), func(k int) (float64, float64) { return path[k].Queues[a] / weight, path[k].Queues[b] / weight }, chart.Blue, '+')
	if t.Target != nil {
		p.Mark(t.Target[a]/weight, t.Target[b]/weight, '★', chart.Green)
	}
	if len(path) > 0 {
		p.Mark(path[len(path)-1].Queues[a]/weight, path[len(path)-1].Queues[b]/weight, '◆', chart.Orange)
	}
}

// drawProfile shows the dual function along one price.
func drawProfile(s *Scene, on chart.Canvas, d *landscape.Dual, k int) {
	t, name := s.Timeline, s.Timeline.Setup.Form.Queues()[k].Name
	p, fits := s.planeIn(on, "Dual function d along "+name, name, d.ProfileWindow(), page.Line{{Text: "◆ Q/V", Ink: chart.Orange}, {Text: "★ λ*", Ink: chart.Green}})
	if !fits {
		return
	}
	drawPath(p, len(d.Profile), func(i int) (float64, float64) { return d.Profile[i].X, d.Profile[i].Y }, chart.Dim, '.')
	if t.Target != nil {
		p.Mark(t.Target[k]/t.Settings.V, d.Height(t.Target[k]/t.Settings.V), '★', chart.Green)
	}
	if path := s.path(); len(path) > 0 {
		price := path[len(path)-1].Queues[k] / t.Settings.V
		p.Mark(price, d.Height(price), '◆', chart.Orange)
	}
}

func (v *planeView) sentence(s *Scene) string {
	t, path := s.Timeline, s.path()
	if len(path) == 0 {
		return "Each slot picks one point. Their average can go anywhere inside the dotted hull."
	}
	i, j := pair(v.variables, len(t.Setup.Original.Vars))
	of := func(x []float64) string { return format.Tuple([]float64{x[i], x[j]}[:1+min(max(i-j, j-i), 1)], 3) }
	last := &path[len(path)-1]
	text := fmt.Sprintf("The last slot chose %s; the %s average is %s", of(last.Decision), t.Settings.Average, of(last.Averages[t.Settings.Average].X))
	if t.Optimum.X != nil {
		text += ", and x* is " + of(t.Optimum.X)
	}
	if d := v.decisions.Value; d != nil && d.Unseen > 0 && i != j {
		return text + ". Constraints on mean(...) are no region here, so none is shaded."
	}
	if t.Optimum.X != nil && (len(t.Setup.Original.Vars) > 2 || len(t.Queues) > 2) {
		return text + ". What is not on an axis is held at its optimum."
	}
	return text + "."
}
