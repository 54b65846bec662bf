package chart

import (
	"math"
	"slices"
)

// column is the points that fall in one column, as positions on the y scale. The
// line follows their median, and the extremes are kept so that no spike is lost.
type column struct {
	mid, lo, hi float64 // mid is NaN if there is no line here
	negative    bool
	measured    bool // not filled in between its neighbours
	beyond      bool // the median is off the scale
}

func thinOut(s Series, count int, x, y *scale) []column {
	columns := slices.Repeat([]column{{mid: math.NaN()}}, count)
	perCell := x.last / float64(max(count-1, 1))
	var values []float64
	before, beforeAt := column{mid: math.NaN()}, 0
	for i := 0; i < s.Len; {
		first, _ := s.At(i)
		at := -1
		if first > 0 || !x.log {
			at = int(math.Round(min(max(x.place(first)/perCell, -1), float64(count))))
		}
		edge := x.value((float64(at) + 0.5) * perCell)
		values = values[:0]
		for from := i; i < s.Len; i++ {
			px, py := s.At(i)
			if i > from && !(px < edge) {
				break
			}
			if py == py {
				values = append(values, py)
			}
		}
		here := summarize(values, y)
		if s.Backdrop && here.beyond {
			here.mid = math.NaN()
		}
		for between := max(beforeAt+1, 0); between < min(at, count); between++ {
			mid := before.mid + (here.mid-before.mid)*float64(between-beforeAt)/float64(at-beforeAt)
			columns[between] = column{mid: mid, lo: mid, hi: mid, negative: before.negative}
		}
		if before, beforeAt = here, at; at == count {
			break
		} else if at >= 0 {
			columns[at] = here
		}
	}
	return columns
}

func summarize(values []float64, y *scale) column {
	if len(values) == 0 {
		return column{mid: math.NaN()}
	}
	lo, hi, negatives := math.Inf(1), math.Inf(-1), 0
	for i, v := range values {
		if y.log && v < 0 {
			v, values[i], negatives = -v, -v, negatives+1
		}
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	// The median of a few is as good to the eye, and keeps a long run's frame quick.
	few := min(len(values), 9)
	for i := range few {
		values[i] = values[(2*i+1)*len(values)/(2*few)]
	}
	slices.Sort(values[:few])
	mid, exact := y.clamped(values[few/2]), y.place(values[few/2])
	return column{mid, y.clamped(lo), y.clamped(hi), 2*negatives > len(values) && mid > 0, true, math.Abs(mid-exact) > 0.5}
}

// Bin is the points of a series in a narrow range of x. On a log axis its values
// are sizes. Mid is their median, or NaN where the series has a gap.
type Bin struct {
	X, Mid, Lo, Hi float64
	Negative       bool
}

// Bins thins a series as the text charts do, for those who draw it themselves.
func (c *Chart) Bins(s Series, e Extent, count int) (bins []Bin) {
	// Positions on y are so fine that nothing is lost by going through them.
	x, y := columnScale(e.X0, e.X1, count, c.X.Log), columnScale(e.Y0, e.Y1, 1000, c.Y.Log)
	for at, column := range thinOut(s, count, &x, &y) {
		bins = append(bins, Bin{x.value(float64(at)), y.value(column.mid), y.value(column.lo), y.value(column.hi), column.negative})
	}
	return bins
}
