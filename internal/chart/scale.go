package chart

import (
	"math"

	"driftscope/internal/format"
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

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least v.
func roundStep(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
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
func rowScale(lo, hi float64, rows int, log bool) scale {
	s := scale{log: log, unit: math.Inf(1), last: float64(max(rows-1, 1))}
	if log {
		lo, hi = math.Floor(math.Log10(lo)+1e-9), math.Log10(hi)
		hi = max(hi, lo+1)
	}
	var step float64
	spacing := 1
	for every := min(2, int(s.last)); every <= max(2, min(int(s.last)/2, 7), min(int(s.last), 3)); every++ {
		try := roundStep((hi - lo) * float64(every) / s.last)
		origin := lo
		if log {
			try = math.Ceil((hi-lo)*float64(every)/s.last - 1e-9)
		}
		for i := 0; !log && i < 8; i, try = i+1, roundStep(1.01*try) {
			if origin = math.Floor(lo/try+1e-9) * try; origin+try/float64(every)*(s.last+0.3) >= hi {
				break
			}
		}
		if unit := try / float64(every); unit < s.unit*(1-1e-9) {
			s.origin, s.unit, step, spacing = origin, unit, try, every
		}
	}
	for row := 0; row < rows; row += spacing {
		v := s.origin + float64(row/spacing)*step
		if log {
			v = math.Pow(10, v)
		} else if math.Abs(v) < 1e-6*step {
			v = 0
		}
		s.ticks = append(s.ticks, tick{row, format.Tick(v)})
	}
	return s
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
		step := roundStep((hi - lo) / most)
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
