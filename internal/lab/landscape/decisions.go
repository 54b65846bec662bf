package landscape

import (
	"context"
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/model"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/optimum"
)

// Decisions is a problem seen in two of its variables.
type Decisions struct {
	Window
	Options    []Point   // what a slot can pick, if both variables are listed
	Hull       []Point   // the corners of what averages can reach, anticlockwise
	Boundaries []Segment // of the constraints, with the other variables at x*
	Unseen     int       // constraints that are no function of the averages
	excess     field     // the largest value of any inequality
}

const (
	maxOffers      = 100_000
	maxOptions     = 400
	maxConstraints = 40
	directions     = 96
)

// DecisionsOf looks at variables i and j of a program.
func DecisionsOf(ctx context.Context, original *model.Program, form *method.Form, found *optimum.Result, i, j int) Decisions {
	padded := func(r expr.Interval) expr.Interval {
		if r.Width() == 0 {
			return expr.Interval{Lo: r.Lo - 1, Hi: r.Hi + 1}
		}
		return r
	}
	d := Decisions{Window: Window{padded(original.Vars[i].Range), padded(original.Vars[j].Range)}}
	d.findReach(ctx, form, i, j)
	x := make([]float64, len(original.Vars))
	for v, variable := range original.Vars {
		x[v] = variable.Range.Mid()
	}
	copy(x, found.X)
	d.excess = sampleField(ctx, d.Window, 61, func(Point) float64 { return math.Inf(-1) })
	drawn := 0
	for _, row := range original.Constraints {
		whole := expr.Add(row.Average, row.Mean)
		if vars := whole.Vars(); !slices.Contains(vars, i) && !slices.Contains(vars, j) {
			continue
		}
		if drawn++; row.Mean.Degree() > 1 || row.Mean.First(expr.Input) != nil || drawn > maxConstraints {
			d.Unseen++
			continue
		}
		g := sampleField(ctx, d.Window, d.excess.side, func(p Point) float64 {
			x[i], x[j] = p.X, p.Y
			return whole.Eval(x, nil)
		})
		d.Boundaries = append(d.Boundaries, g.contour(0)...)
		for at, value := range g.values {
			if d.excess.values[at] = max(d.excess.values[at], value); row.Equality {
				d.excess.values[at] = math.Inf(1) // only its line is feasible
			}
		}
	}
	return d
}

// Feasible reports whether a point is within reach and is known to meet the constraints.
func (d *Decisions) Feasible(p Point) bool {
	g := d.excess
	column, row := math.Round((p.X-g.X.Lo)/g.X.Width()*float64(g.side-1)), math.Round((p.Y-g.Y.Lo)/g.Y.Width()*float64(g.side-1))
	if d.Unseen > 0 || len(d.Hull) < 3 || min(column, row) < 0 || max(column, row) >= float64(g.side) || !(g.values[int(row)*g.side+int(column)] <= 0) {
		return false
	}
	for k, a := range d.Hull {
		if b := d.Hull[(k+1)%len(d.Hull)]; (b.X-a.X)*(p.Y-a.Y)-(b.Y-a.Y)*(p.X-a.X) < -1e-9*g.X.Width()*g.Y.Width() {
			return false
		}
	}
	return true
}

// findReach adds up, over blocks and states, the farthest offer in each direction.
func (d *Decisions) findReach(ctx context.Context, form *method.Form, i, j int) {
	hull, options := make([]Point, directions), []Point{{}}
	for _, b := range form.Blocks {
		atI, atJ := slices.Index(b.Vars, i), slices.Index(b.Vars, j)
		if atI < 0 && atJ < 0 {
			continue
		}
		if b.Count()*b.MostOffers() > maxOffers {
			return
		}
		var own []Point
		in, box := make([]float64, len(form.Program.Inputs)), make([]expr.Interval, len(b.Vars)+1) // place −1 is 0
		for state := 0; state < int(b.Count()) && ctx.Err() == nil; state++ {
			var corners []Point
			prob := b.Load(state, in)
			b.Offers(in, box[1:], func() {
				x, y := box[1+atI], box[1+atJ]
				corners = append(corners, Point{x.Lo, y.Lo}, Point{x.Hi, y.Hi}, Point{x.Lo, y.Hi}, Point{x.Hi, y.Lo})
				if x.Width()+y.Width() > 0 {
					options = nil
				} else if p := (Point{x.Lo, y.Lo}); len(own) < maxOptions && !slices.Contains(own, p) {
					own = append(own, p)
				}
			})
			for k := range hull {
				far := d.farthest(corners, k)
				hull[k] = Point{hull[k].X + prob*far.X, hull[k].Y + prob*far.Y}
			}
		}
		options = sums(options, own)
	}
	d.Options, d.Hull = options, slices.Compact(hull)
}

func (d *Decisions) farthest(points []Point, direction int) Point {
	sin, cos := math.Sincos(2 * math.Pi * (float64(direction) + 0.37) / directions)
	best, reach := points[0], math.Inf(-1)
	for _, p := range points {
		if along := cos*p.X/d.X.Width() + sin*p.Y/d.Y.Width(); along > reach {
			best, reach = p, along
		}
	}
	return best
}

func sums(as, bs []Point) (all []Point) {
	for _, a := range as {
		for _, b := range bs {
			all = append(all, Point{a.X + b.X, a.Y + b.Y})
		}
	}
	if len(all) > maxOptions {
		return nil
	}
	return all
}
