package chart

import (
	"iter"
	"math"

	"driftscope/internal/language/format"
)

// scale maps values to positions: cells from the left, or rows from the bottom.
type scale struct {
	log          bool
	origin, unit float64 // the value at position 0 and the change per position; logs if log
	last         float64 // the highest position
	ticks        []tick
}

type tick struct {
	at    int
	label string
}

// largest keeps differences of values finite.
const largest = 1e300

// place returns a value's position, which may lie outside. A log scale places its size.
func (s *scale) place(v float64) float64 {
	if s.log {
		v = math.Log10(math.Abs(v))
	}
	return (min(max(v, -largest), largest) - s.origin) / s.unit
}

func (s *scale) clamped(v float64) float64 { return min(max(s.place(v), 0), s.last) }

func (s *scale) value(position float64) float64 {
	if s.log {
		return math.Pow(10, s.origin+position*s.unit)
	}
	return s.origin + position*s.unit
}

// widened returns a range that is finite and more than a point.
func widened(lo, hi float64) (float64, float64) {
	if lo > hi {
		return 0, 1
	}
	lo, hi = max(lo, -largest), min(hi, largest)
	if size := max(math.Abs(lo), math.Abs(hi)); size < 1e-290 {
		return 0, 1
	} else if hi-lo < 1e-6*size {
		return lo - 0.01*size, hi + 0.01*size
	}
	return lo, hi
}

// rowScale finds the tightest scale for rows whose round ticks fall exactly on rows.
// A log scale begins on a power of ten.
func rowScale(lo, hi float64, rows int, log bool) scale {
	s := scale{log: log, unit: math.Inf(1), last: float64(rows - 1)}
	if log {
		lo, hi = math.Floor(math.Log10(lo)+1e-9), math.Log10(hi)
		hi = max(hi, lo+1)
	}
	// A value up to this far past the first or last row still rounds to it.
	const slack = 0.45
	spacing, first := 1, 0.0
	for every := min(max(rows/2, 2), 6, rows-1); every >= min(rows/4, 2) && every > 0; every-- {
		for step := range steps((hi-lo)*float64(every)/(s.last+2*slack), log) {
			unit, start := step/float64(every), 0.0
			origin := lo
			if !log {
				start = math.Floor(lo/unit + slack)
				origin = start * unit
			}
			if origin+unit*(s.last+slack) < hi {
				continue
			}
			if unit < 0.9*s.unit || unit < 1.001*s.unit && every > 1 {
				s.origin, s.unit, spacing, first = origin, unit, every, start
			}
			break
		}
	}
	for row := range rows {
		switch n := first + float64(row); {
		case math.Mod(n, float64(spacing)) != 0, math.IsInf(s.value(float64(row)), 0):
		case log:
			s.ticks = append(s.ticks, tick{row, format.Tick(s.value(n))})
		default:
			s.ticks = append(s.ticks, tick{row, format.Tick(n * s.unit)})
		}
	}
	return s
}

// steps yields the round distances between ticks, from the least one on.
func steps(least float64, log bool) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for step := math.Ceil(least); log; step++ {
			if !yield(step) {
				return
			}
		}
		for power := math.Pow(10, math.Floor(math.Log10(least))); ; power *= 10 {
			for _, factor := range []float64{1, 2, 2.5, 4, 5} {
				if factor*power >= least && !yield(factor*power) {
					return
				}
			}
		}
	}
}

// columnScale spreads a range over columns, with ticks far enough apart to read.
func columnScale(lo, hi float64, columns int, log bool) scale {
	s := scale{log: log, origin: lo, last: float64(max(columns-1, 1))}
	room := s.last / 8
	if s.unit = (hi - lo) / s.last; log {
		s.origin, s.unit, room = math.Log10(lo), (math.Log10(hi)-math.Log10(lo))/s.last, s.last/4.4
	}
	for _, v := range RoundValues(lo, hi, log, room) {
		s.ticks = append(s.ticks, tick{int(math.Round(s.place(v))), format.Tick(v)})
	}
	return s
}

// RoundValues returns up to about so many round numbers from lo to hi.
func RoundValues(lo, hi float64, log bool, most float64) (values []float64) {
	if !log {
		var step float64
		for step = range steps((hi-lo)/most, false) {
			break
		}
		for i := math.Ceil(lo/step - 1e-9); i <= hi/step+1e-9; i++ {
			values = append(values, i*step)
		}
		return values
	}
	from, to := math.Log10(lo), math.Log10(hi)
	step, factors := math.Ceil((to-from)/most), []float64{1}
	if to-from < min(2.5, most/3) {
		factors = []float64{1, 2, 5}
	}
	for decade := math.Floor(from + 1e-9); decade <= to+1e-9; decade += max(step, 1) {
		for _, factor := range factors {
			if v := factor * math.Pow(10, decade); v >= lo*(1-1e-9) && v <= hi*(1+1e-9) {
				values = append(values, v)
			}
		}
	}
	if len(values) < 2 && to-from < 1 {
		return RoundValues(lo, hi, false, most/2)
	}
	return values
}
