package chart

import "math"

const brailleBlank = 0x2800

// brailleBits gives each dot of a cell, by row and column, its bit.
var brailleBits = [4][2]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

// Pen draws with dots, two across and four down in each cell.
type Pen struct {
	Canvas
	Ink   Ink
	Plain rune // stands for any dots on an ASCII canvas
}

// Dot draws the dot at (x, y), counted from the top left.
func (p Pen) Dot(x, y int) {
	to := p.at(x>>1, y>>2)
	switch {
	case to == nil:
	case p.ascii:
		*to = cell{p.Plain, p.Ink}
	case to.r&^0xff == brailleBlank && to.ink == p.Ink:
		to.r |= brailleBits[y&3][x&1]
	default:
		*to = cell{brailleBlank | brailleBits[y&3][x&1], p.Ink}
	}
}

// Line draws a line between two points, which may lie outside the canvas.
func (p Pen) Line(x0, y0, x1, y1 float64) {
	from, to := 0.0, 1.0
	clip := func(start, change, size float64) {
		if a, b := (-1-start)/change, (size-start)/change; change != 0 {
			from, to = max(from, min(a, b)), min(to, max(a, b))
		} else if start < -1 || start > size {
			to = -1
		}
	}
	clip(x0, x1-x0, float64(2*p.Width))
	clip(y0, y1-y0, float64(4*p.Height))
	length := (to - from) * max(math.Abs(x1-x0), math.Abs(y1-y0))
	if !(from <= to && length < 1e5) {
		return
	}
	for i, steps := 0.0, math.Ceil(length); i <= steps; i++ {
		share := from + (to-from)*i/max(steps, 1)
		p.Dot(int(math.Round(x0+share*(x1-x0))), int(math.Round(y0+share*(y1-y0))))
	}
}
