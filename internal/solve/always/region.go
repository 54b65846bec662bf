package always

import (
	"cmp"
	"slices"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/partition"
	"driftscope/internal/solve/argmin"
)

// region is some intervals of a piece, and the rows that link them. It numbers
// them by their place in vars.
type region struct {
	vars      []int
	rows      []int
	links     []limit
	functions []expr.Func          // its weighted rows, then its links
	offsets   []argmin.Coefficient // of the links
	lines     []line               // the links again, if all are affine

	// One of these minimizes it without the links, but for their prices.
	formulas []argmin.Formula
	parts    []*region // each with further links of its own
	relaxed  *argmin.Problem

	isLinear bool            // so are all the formulas
	program  *argmin.Problem // with a penalty for breaking each link, if they are many
}

// Up to maxPriced links are met by a search for their prices, and more by a
// convex program of at most maxProgram variables and links.
const (
	maxPriced  = 2
	maxProgram = 300
)

// divide groups some intervals, with their terms and links, so that nothing ties two
// groups together. All those under no link make the first group.
func divide(count int, terms []term, links []limit) []factor {
	var items []factor
	for v := range count {
		items = append(items, factor{free: []int{v}})
	}
	for i, l := range links {
		items = append(items, factor{free: l.expr.Vars(), limits: links[i : i+1]})
	}
	for i, t := range terms {
		items = append(items, factor{free: t.Node.Vars(), terms: terms[i : i+1]})
	}
	groups := []factor{{}}
	for _, members := range partition.Linked(len(items), func(i int) []int { return items[i].free }) {
		var group factor
		for _, i := range members {
			group.absorb(&items[i])
		}
		if group.limits == nil {
			groups[0].absorb(&group)
		} else {
			groups = append(groups, group)
		}
	}
	return groups
}

func (b *builder) newRegions(groups []factor, box expr.Box) (regions []*region) {
	for i := range groups {
		if len(groups[i].free) > 0 {
			regions = append(regions, b.newRegion(&groups[i], box))
		}
	}
	return regions
}

func (b *builder) newRegion(group *factor, whole expr.Box) *region {
	r := &region{vars: sortedSet(group.free)}
	b.spend(10 * (len(r.vars) + len(group.terms)))
	box := expr.Box{Inputs: whole.Inputs}
	for _, v := range r.vars {
		box.Vars = append(box.Vars, whole.Vars[v])
	}
	var sums []*expr.Node
	r.rows, sums = group.sums()
	for i := range sums {
		sums[i] = sums[i].Rename(r.placeOf)
	}
	for _, l := range group.limits {
		r.links = append(r.links, limit{l.expr.Rename(r.placeOf), l.equality})
	}
	if len(r.links) > maxPriced {
		b.findParts(r, sums, box)
	}
	r.prepareRelaxed(sums, box)
	if len(r.links) > maxPriced {
		r.program = b.newProgram(r, sums, box)
	}
	b.links = max(b.links, len(r.links))
	return r
}

func (r *region) placeOf(v int) int {
	place, _ := slices.BinarySearch(r.vars, v)
	return place
}

// findParts looks for one or two wide links without which the region falls into
// many small parts, as batteries that share one balance do. It keeps only those.
func (b *builder) findParts(r *region, sums []*expr.Node, box expr.Box) {
	links := slices.Clone(r.links)
	widths := map[*expr.Node]int{}
	for _, l := range links {
		widths[l.expr] = len(l.expr.Vars())
	}
	slices.SortStableFunc(links, func(a, b limit) int { return cmp.Compare(widths[b.expr], widths[a.expr]) })
	for wide := 1; wide <= maxPriced; wide++ {
		groups := divide(len(r.vars), termsOfAll(withLinks(sums, links[:wide]), nil), links[wide:])
		isSmall := !slices.ContainsFunc(groups, func(g factor) bool { return len(g.limits) > maxPriced })
		if isSmall && len(groups) > 1+wide {
			r.links = links[:wide]
			r.parts = b.newRegions(groups, box)
			return
		}
	}
}

func withLinks(sums []*expr.Node, links []limit) []*expr.Node {
	functions := slices.Clone(sums)
	for _, l := range links {
		functions = append(functions, l.expr)
	}
	return functions
}

func (r *region) prepareRelaxed(sums []*expr.Node, box expr.Box) {
	functions := withLinks(sums, r.links)
	for _, n := range functions {
		r.functions = append(r.functions, n.Flatten())
	}
	for _, l := range r.links {
		r.offsets = append(r.offsets, argmin.NewCoefficient(argmin.Offset(l.expr)))
	}
	if r.parts != nil {
		return
	}
	r.lines = linesOf(r.links)
	if len(r.lines) == len(r.links) {
		r.formulas = argmin.NewFormulas(sums, r.rows, box)
	}
	if r.formulas == nil {
		r.relaxed = argmin.NewVarying(functions, box)
		return
	}
	r.isLinear = !slices.ContainsFunc(r.formulas, func(f argmin.Formula) bool { return !f.IsLinear() })
}

func (b *builder) newProgram(r *region, sums []*expr.Node, box expr.Box) *argmin.Problem {
	if len(r.vars)+len(r.links) > maxProgram {
		b.refuse("make some of the rows limits on averages, with subject to",
			"%d rows tie %d intervals together, and the limit for more than two rows is %d rows and intervals in all", len(r.links), len(r.vars), maxProgram)
	}
	penalized := slices.Clone(sums)
	for _, l := range r.links {
		penalized = append(penalized, l.penalty())
	}
	return argmin.NewVarying(penalized, box)
}

// cost estimates one minimize in nanoseconds.
func (r *region) cost() float64 {
	cost := 10.0
	for i := range r.formulas {
		cost += r.formulas[i].Cost()
	}
	for _, part := range r.parts {
		cost += part.cost()
	}
	if r.relaxed != nil {
		cost += r.relaxed.Cost()
	}
	if r.program != nil {
		return cost + r.program.Cost()
	}
	probes := 12.0
	if r.formulas != nil { // they are weighed only once
		probes = 3
	}
	for range r.links {
		cost = float64(cost * probes)
	}
	return cost
}

// size estimates the numbers of its working memory.
func (r *region) size() (size int) {
	for _, part := range r.parts {
		size = max(size, part.size())
	}
	for _, p := range []*argmin.Problem{r.relaxed, r.program} {
		if p != nil {
			size = max(size, p.ScratchSize())
		}
	}
	return size
}
