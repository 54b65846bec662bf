package export

import (
	"bytes"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfPage is a page of a PDF whose text is Unicode. That of gonum's own is Windows-1252.
// Its y runs up, as gonum's does, and fpdf's runs down.
type pdfPage struct {
	vg.Canvas // figures neither scale nor hold images
	doc       *fpdf.Fpdf
	size      vg.Point
	hasFont   bool
}

func newPDF(width, height vg.Length) *pdfPage {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdfPage{doc: doc, size: vg.Point{X: width, Y: height}}
}

func (p *pdfPage) Size() (width, height vg.Length) { return p.size.X, p.size.Y }

func (p *pdfPage) place(at vg.Point) (x, y float64) { return at.X.Points(), (p.size.Y - at.Y).Points() }

func (p *pdfPage) SetLineWidth(width vg.Length) { p.doc.SetLineWidth(width.Points()) }

func (p *pdfPage) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, length := range pattern {
		dashes[i] = length.Points()
	}
	p.doc.SetDashPattern(dashes, offset.Points())
}

func (p *pdfPage) SetColor(c color.Color) {
	if c == nil {
		c = color.Black
	}
	rgb := color.NRGBAModel.Convert(c).(color.NRGBA)
	r, g, b := int(rgb.R), int(rgb.G), int(rgb.B)
	p.doc.SetDrawColor(r, g, b)
	p.doc.SetFillColor(r, g, b)
	p.doc.SetTextColor(r, g, b)
}

func (p *pdfPage) Push() { p.doc.TransformBegin() }

func (p *pdfPage) Pop() { p.doc.TransformEnd() }

func (p *pdfPage) Rotate(radians float64) {
	p.doc.TransformRotate(radians*180/math.Pi, 0, p.size.Y.Points())
}

func (p *pdfPage) Stroke(path vg.Path) { p.paint(path, "D") }

func (p *pdfPage) Fill(path vg.Path) { p.paint(path, "F") }

func (p *pdfPage) paint(path vg.Path, style string) {
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			p.doc.MoveTo(p.place(part.Pos))
		case vg.LineComp:
			p.doc.LineTo(p.place(part.Pos))
		case vg.ArcComp:
			x, y := p.place(part.Pos)
			radius := part.Radius.Points()
			p.doc.ArcTo(x, y, radius, radius, 0, part.Start*180/math.Pi, (part.Start+part.Angle)*180/math.Pi)
		case vg.CloseComp:
			p.doc.ClosePath()
		}
	}
	p.doc.DrawPath(style)
}

func (p *pdfPage) FillString(face font.Face, at vg.Point, words string) {
	if !p.hasFont {
		var source bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &source)
		p.doc.SetError(err)
		p.doc.AddUTF8FontFromBytes("sans", "", source.Bytes())
		p.hasFont = true
	}
	p.doc.SetFont("sans", "", face.Font.Size.Points())
	x, y := p.place(at)
	p.doc.Text(x, y, words)
}

func (p *pdfPage) WriteTo(to io.Writer) (int64, error) {
	var whole bytes.Buffer
	if err := p.doc.Output(&whole); err != nil {
		return 0, err
	}
	return whole.WriteTo(to)
}
