package landscape

import (
	"context"
	"math"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/solve/method"
)

const (
	maxOffers  = 100_000
	maxOptions = 400
	directions = 96
)

// findReach adds up, over blocks and states, the farthest offer in each direction.
// It finds nothing where offers are too many, or `always` rows cut their intervals.
func (d *Decisions) findReach(ctx context.Context, form *method.Form) {
	hull := make([]Point, directions)
	options := []Point{{}}
	scratch := form.NewScratch()
	for _, b := range form.Blocks {
		if !slices.Contains(b.Vars, d.Across) && !slices.Contains(b.Vars, d.Up) {
			continue
		}
		if !(b.Count()*b.MostOffers() <= maxOffers) || len(b.Always) > 0 && !b.Listed() {
			return
		}
		var own []Point
		for state := 0; state < int(b.Count()) && ctx.Err() == nil; state++ {
			prob := b.Load(state, scratch.Inputs)
			corners, arePoints := d.offers(b, state, scratch)
			if len(corners) == 0 {
				return
			}
			if !arePoints {
				options = nil
			}
			own = union(own, corners)
			for k := range hull {
				far := d.farthest(corners, k)
				hull[k] = Point{hull[k].X + prob*far.X, hull[k].Y + prob*far.Y}
			}
		}
		options = sums(options, own)
	}
	d.Options = options
	d.Hull = slices.Compact(hull)
}

// offers returns the corners of what a block offers in a state, and whether each offer
// is a single point. A variable that is another block's counts as 0.
func (d *Decisions) offers(b *method.Block, state int, scratch *method.Scratch) (corners []Point, arePoints bool) {
	across := 1 + slices.Index(b.Vars, d.Across)
	up := 1 + slices.Index(b.Vars, d.Up)
	if len(b.Always) > 0 {
		values := make([]float64, 1+len(b.Vars))
		for record := range slices.Chunk(b.Menu(state, scratch), b.Width()) {
			copy(values[1:], record[len(b.Rows):])
			corners = append(corners, Point{values[across], values[up]})
		}
		return corners, true
	}
	arePoints = true
	box := make([]expr.Interval, 1+len(b.Vars))
	b.Offers(scratch.Inputs, box[1:], func() {
		x, y := box[across], box[up]
		corners = append(corners, Point{x.Lo, y.Lo})
		if x.Width()+y.Width() > 0 {
			corners = append(corners, Point{x.Hi, y.Hi}, Point{x.Lo, y.Hi}, Point{x.Hi, y.Lo})
			arePoints = false
		}
	})
	return corners, arePoints
}

func (d *Decisions) farthest(points []Point, direction int) (best Point) {
	// The odd turn keeps directions off the normals of common sides, where corners tie.
	sin, cos := math.Sincos(2 * math.Pi * (float64(direction) + 0.37) / directions)
	reach := math.Inf(-1)
	for _, p := range points {
		along := cos*p.X/d.X.Width() + sin*p.Y/d.Y.Width()
		if along > reach {
			best = p
			reach = along
		}
	}
	return best
}

// union adds the points that are new, until they are too many to show.
func union(all, more []Point) []Point {
	for _, p := range more {
		if len(all) <= maxOptions && !slices.Contains(all, p) {
			all = append(all, p)
		}
	}
	return all
}

func sums(as, bs []Point) (all []Point) {
	if len(as)*len(bs) > maxOptions {
		return nil
	}
	for _, a := range as {
		for _, b := range bs {
			all = append(all, Point{a.X + b.X, a.Y + b.Y})
		}
	}
	return all
}
