package model

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

func (b *builder) addRandoms(traces map[int][][]float64) {
	p := b.program
	replayed := -1 // all traces advance together, so they form one source
	for i, r := range b.Randoms {
		source := Stream{Name: r.Names[0].Text}
		switch {
		case r.Law != nil:
			source.Columns, source.Probs = b.law(r)
		case r.Path != nil:
			source.Columns = slices.Clone(traces[i])
		default:
			source.Columns, source.Probs = b.table(r)
		}
		if source.Probs == nil {
			source.Kind = Trace
		}
		source.dropImpossible()
		place := len(p.Streams)
		if source.Probs == nil && replayed >= 0 {
			place = replayed
			p.Streams[place].Columns = b.alongside(p.Streams[place].Columns, source.Columns, r.At)
		} else if p.Streams = append(p.Streams, source); source.Probs == nil {
			replayed = place
		}
		for c, name := range r.Names {
			p.Streams[place].Inputs = append(p.Streams[place].Inputs, len(p.Inputs))
			values := source.Columns[c]
			p.Inputs = append(p.Inputs, Input{Name: name.Text, Stream: place, Range: expr.Interval{Lo: floats.Min(values), Hi: floats.Max(values)}})
		}
	}
	// Named only now, so that no input's law can depend on another input.
	index := 0
	for _, r := range b.Randoms {
		for _, name := range r.Names {
			b.define(name, &expr.Node{Op: expr.Input, Index: index})
			index++
		}
	}
}

func (s *Stream) dropImpossible() {
	if s.Probs == nil {
		return
	}
	kept := 0
	for outcome, prob := range s.Probs {
		if prob > 0 {
			for _, column := range s.Columns {
				column[kept] = column[outcome]
			}
			s.Probs[kept] = prob
			kept++
		}
	}
	for c := range s.Columns {
		s.Columns[c] = s.Columns[c][:kept]
	}
	s.Probs = s.Probs[:kept]
	floats.Scale(1/floats.SumCompensated(s.Probs), s.Probs)
}

// alongside repeats two traces until they end together.
func (b *builder) alongside(old, added [][]float64, at syntax.Span) [][]float64 {
	m, n := len(old[0]), len(added[0])
	period := m
	for period%n != 0 {
		if period += m; period > MaxTraceRows {
			panic(b.Errorf(at, "traces of %d and %d rows repeat together only after more than 1,000,000 rows", m, n).Fix("give them the same length"))
		}
	}
	columns := slices.Concat(old, added)
	for c, column := range columns {
		if len(column) < period {
			columns[c] = slices.Repeat(column, period/len(column))
		}
	}
	return columns
}

func (b *builder) table(r syntax.Random) (columns [][]float64, probs []float64) {
	if len(r.Rows) > MaxTraceRows {
		panic(b.Errorf(r.At, "this has more than the limit of 1,000,000 rows"))
	}
	columns = make([][]float64, len(r.Names))
	for _, row := range r.Rows {
		for c, value := range row {
			columns[c] = append(columns[c], b.number(value))
		}
	}
	for _, e := range r.Probs {
		probs = append(probs, b.probability(e))
	}
	if total := floats.SumCompensated(probs); probs != nil && math.Abs(total-1) > 1e-9 {
		panic(b.Errorf(r.At, "the probabilities sum to %.10g, not 1", total).Fix("adjust them; exact fractions such as 1/3 are allowed"))
	}
	return columns, probs
}

func (b *builder) probability(e *syntax.Expr) float64 {
	prob := b.number(e)
	if prob < -1e-12 || prob > 1+1e-12 {
		panic(b.Errorf(e.At, "a probability must lie between 0 and 1, but this is %g", prob))
	}
	return min(max(prob, 0), 1)
}

func (b *builder) law(r syntax.Random) (columns [][]float64, probs []float64) {
	name := strings.ToLower(r.Law.Name)
	switch {
	case r.Law.Kind != syntax.Call || name != "bernoulli" && name != "poisson":
		err := b.Errorf(r.Law.At, "unknown distribution %s", b.Excerpt(r.Law.At))
		if nearest := syntax.Nearest(name, []string{"bernoulli", "poisson"}); nearest != "" {
			panic(err.Fix("did you mean %s(...)?", nearest))
		}
		panic(err.Fix("use bernoulli(p), poisson(mean) or a table such as {0: 0.3, 1: 0.7}"))
	case len(r.Names) > 1:
		panic(b.Errorf(r.Law.At, "%s draws one number, not %d", name, len(r.Names)).Fix("drop the brackets around the names to draw each by itself"))
	case len(r.Law.Args) != 1:
		panic(b.Errorf(r.Law.At, "%s takes one number", name).Fix("if that is a decimal comma, write a point"))
	case name == "bernoulli":
		prob := b.probability(r.Law.Args[0])
		return [][]float64{{0, 1}}, []float64{1 - prob, prob}
	}
	mean := b.number(r.Law.Args[0])
	if mean < 0 || mean > 1e6 {
		panic(b.Errorf(r.Law.Args[0].At, "a Poisson mean must lie between 0 and 1,000,000, but this is %g", mean))
	}
	return poisson(mean)
}

// poisson tabulates the distribution up to where its tail is under 1e-12.
func poisson(mean float64) (columns [][]float64, probs []float64) {
	if mean == 0 {
		return [][]float64{{0}}, []float64{1}
	}
	law := distuv.Poisson{Lambda: mean}
	var counts []float64
	spread := float64(10 * math.Sqrt(mean)) // the mass further below the mean is under 1e-20
	for k := max(0, math.Floor(mean-spread)); k < mean+spread+30; k++ {
		counts, probs = append(counts, k), append(probs, law.Prob(k))
	}
	n := len(probs)
	for tail := probs[n-1]; tail < 1e-12; tail += probs[n-1] {
		n--
	}
	return [][]float64{counts[:n]}, probs[:n]
}
