package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
	"driftscope/internal/solve/argmin"
	"driftscope/internal/solve/method"
	"driftscope/tui/internal/page"
)

// terms adds up the score of a choice that was found by a search.
func (cw *choiceWriter) terms(c *method.Choice) page.Page {
	rows := []page.Line{page.Row(chart.Dim, "", "V or Q", "f or g", "product")}
	terms := slices.DeleteFunc(slices.Clone(c.Terms), func(term method.Term) bool { return term.Value == 0 })
	if len(terms) == 0 {
		return nil
	}
	for _, term := range terms[:min(len(terms), mostOptions)] {
		name := "objective"
		if term.Row > 0 {
			name = format.Shorten(cw.form.Queues()[term.Row-1].Name, max(cw.on.Width-27, 6))
		}
		rows = append(rows, page.Row(chart.Plain, name, precise(term.Weight), number(term.Value), precise(term.Weight*term.Value)))
	}
	if len(terms) > mostOptions {
		rows = append(rows, page.Row(chart.Dim, fmt.Sprint(len(terms)-mostOptions, " more")))
	}
	rows = append(rows, page.Row(chart.Plain, "score", "", "", precise(c.Score)))
	return page.Table(cw.on, rows, 1)
}

// slope adds up a score's linear coefficient from V and the queues.
func (cw *choiceWriter) slope(c *method.Choice) page.Page {
	var products []string
	for _, term := range c.Terms {
		if term.Slope == 0 || term.Weight == 0 {
			continue
		}
		sign := "+ "
		if term.Slope < 0 != (term.Weight < 0) {
			sign = "− "
		}
		product := sign + precise(math.Abs(term.Weight))
		if math.Abs(term.Slope) != 1 {
			product += "×" + number(math.Abs(term.Slope))
		}
		products = append(products, product)
	}
	if len(products) < 2 || len(products) > 5 {
		return nil
	}
	text := number(c.Shape.Linear) + " = " + strings.TrimPrefix(strings.Join(products, " "), "+ ")
	return page.Hanging(cw.on, page.Span{}, page.Dim(text).At(2))
}

func formula(shape *argmin.Shape, x string) string {
	text := number(shape.Linear) + "·" + x
	switch {
	case shape.Square != 0:
		return text + " + " + number(shape.Square) + "·" + x + "²"
	case shape.Worth != 0 && shape.Shift == 0:
		return text + " − " + number(shape.Worth) + "·log(" + x + ")"
	case shape.Worth != 0:
		return text + " − " + number(shape.Worth) + "·log(" + x + " + " + number(shape.Shift) + ")"
	}
	return text
}
