package chart

import "math"

// Extent is the ranges of a chart's axes.
type Extent struct {
	X0, X1, Y0, Y1 float64
	Floored        bool // some sizes lie under Y0
}

// dip is the most points in a row that may fall to a log axis's floor without
// lowering it. An error that changes sign passes through every size.
const dip = 16

// Extent returns ranges that hold the data and are more than points.
func (c *Chart) Extent() Extent {
	e := Extent{X0: math.Inf(1), X1: math.Inf(-1), Y0: math.Inf(1), Y1: math.Inf(-1)}
	if c.X.Max > c.X.Min {
		e.X0, e.X1 = c.X.Min, c.X.Max
	}
	if c.Y.Max > c.Y.Min {
		e.Y0, e.Y1 = c.Y.Min, c.Y.Max
	}
	least := math.Inf(1)
	for _, s := range c.Series {
		if !s.Backdrop {
			least = min(least, e.include(c, s))
		}
	}
	if !c.X.Log {
		e.X0, e.X1 = widened(e.X0, e.X1)
	} else if e.X0 > e.X1 {
		e.X0, e.X1 = 1, 10
	} else if e.X1 < 1.001*e.X0 {
		e.X0, e.X1 = e.X0/2, e.X1*2
	}
	if c.Y.Log {
		e.placeFloor(least, max(c.Y.Floor, 1/largest))
	} else {
		e.Y0, e.Y1 = widened(e.Y0, e.Y1)
	}
	return e
}

// include widens the extent to a series, and returns the series' least size.
func (e *Extent) include(c *Chart, s Series) (least float64) {
	least, group, peak := math.Inf(1), 1, math.Inf(-1)
	if c.Y.Log && !s.Points {
		group = dip
	}
	for i := range s.Len {
		x, y := s.At(i)
		if x > -largest && x < largest && (x > 0 || !c.X.Log) {
			e.X0, e.X1 = min(e.X0, x), max(e.X1, x)
		}
		if c.Y.Log {
			y = math.Abs(y)
		}
		if y < least {
			least = y
		}
		if y > peak && y <= math.MaxFloat64 {
			peak = y
		}
		if (i+1)%group != 0 && i < s.Len-1 {
			continue
		}
		if isSize := peak >= c.Y.Floor && peak > 1/largest; isSize || !c.Y.Log && peak >= -math.MaxFloat64 {
			if e.Y1 = max(e.Y1, peak); (i+1)%group == 0 || i < group {
				e.Y0 = min(e.Y0, peak)
			}
		}
		peak = math.Inf(-1)
	}
	return least
}

// placeFloor ends a log axis on a power of ten that is no lower than floor.
func (e *Extent) placeFloor(least, floor float64) {
	lowest := math.Ceil(math.Log10(floor) - 1e-9)
	switch e.Y0 = min(e.Y0, e.Y1, largest); {
	case e.Y1 > 0 && least < floor: // keep true values clear of the zeros
		e.Y0 = math.Pow(10, max(math.Floor(math.Log10(e.Y0)-0.5), lowest))
	case e.Y1 > 0:
		e.Y0 = math.Pow(10, max(math.Floor(math.Log10(e.Y0)), lowest))
	case least < floor:
		e.Y0 = math.Pow(10, max(lowest, -16))
	default:
		e.Y0 = 0.1
	}
	e.Y1, e.Floored = min(max(e.Y1, 10*e.Y0), 10*largest), least < e.Y0
}
