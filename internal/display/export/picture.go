package export

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"unicode/utf8"

	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"driftscope/internal/display/chart"
)

// A picture's cells and margin, in pixels.
const (
	cellWidth, cellHeight = 18, 34
	pictureMargin         = 18
	letterSize, baseline  = 30, 27
)

// Picture draws a canvas as a PNG, as a terminal with that background shows it.
func Picture(to io.Writer, canvas chart.Canvas, on chart.Background) error {
	regular, err := monospace(dejavusansmono.TTF)
	if err != nil {
		return err
	}
	bold, err := monospace(dejavusansmonobold.TTF)
	if err != nil {
		return err
	}
	whole := image.NewRGBA(image.Rect(0, 0, canvas.Width*cellWidth+2*pictureMargin, canvas.Height*cellHeight+2*pictureMargin))
	paint(whole, whole.Rect, chart.NewCanvas(1, 1, false).Cell(0, 0, on).Paper)
	for _, isText := range []bool{false, true} { // a letter may reach into the next cell
		for i := range canvas.Width * canvas.Height {
			x, y := i%canvas.Width, i/canvas.Width
			cell := canvas.Cell(x, y, on)
			box := image.Rect(0, 0, cellWidth, cellHeight).Add(image.Pt(pictureMargin+x*cellWidth, pictureMargin+y*cellHeight))
			switch {
			case !isText:
				paint(whole, box, cell.Paper)
			case cell.Bold:
				drawCell(whole, box, cell, bold)
			default:
				drawCell(whole, box, cell, regular)
			}
		}
	}
	return png.Encode(to, whole)
}

func monospace(source []byte) (font.Face, error) {
	parsed, err := opentype.Parse(source)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: letterSize, DPI: 72})
}

func paint(on draw.Image, box image.Rectangle, colour color.Color) {
	draw.Draw(on, box, image.NewUniform(colour), image.Point{}, draw.Src)
}

// drawCell draws braille itself, as modern terminals do.
func drawCell(on draw.Image, box image.Rectangle, cell chart.Cell, face font.Face) {
	r, _ := utf8.DecodeRuneInString(cell.Text)
	switch {
	case r >= 0x2800 && r <= 0x28ff:
		for bit, place := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if r>>bit&1 == 1 {
				drawDot(on, box, place, cell.Ink)
			}
		}
	default:
		pen := font.Drawer{Dst: on, Src: image.NewUniform(cell.Ink), Face: face, Dot: fixed.P(box.Min.X, box.Min.Y+baseline)}
		pen.DrawString(cell.Text)
	}
}

// drawDot draws one of a cell's two by four dots, with a soft edge.
func drawDot(on draw.Image, box image.Rectangle, place image.Point, ink color.Color) {
	const radius = 3.4
	centreX := (float64(place.X) + 0.5) * cellWidth / 2
	centreY := (float64(place.Y) + 0.5) * cellHeight / 4
	mask := image.NewAlpha(image.Rect(0, 0, cellWidth, cellHeight))
	for i := range mask.Pix {
		distance := math.Hypot(float64(i%cellWidth)+0.5-centreX, float64(i/cellWidth)+0.5-centreY)
		mask.Pix[i] = uint8(255 * min(max(radius+0.5-distance, 0), 1))
	}
	draw.DrawMask(on, box, image.NewUniform(ink), image.Point{}, mask, image.Point{}, draw.Over)
}
