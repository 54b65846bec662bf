package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"driftscope/internal/language/expr"
	"driftscope/internal/language/syntax"
)

type cell struct {
	text string
	at   syntax.Span
}

type column struct{ cells []cell }

var (
	// grouped matches a number whose thousands are set off by the key's mark.
	grouped = map[string]*regexp.Regexp{
		",": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`),
		".": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`),
		" ": regexp.MustCompile(`^[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d*)?$`),
	}
	plain = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")
)

func (c *column) numbers(source *syntax.Source, semicolons bool) []float64 {
	for i := range c.cells {
		text := strings.TrimSpace(plain.Replace(c.cells[i].text))
		if strings.Contains(text, " ") && grouped[" "].MatchString(text) {
			text = strings.ReplaceAll(text, " ", "")
		}
		c.cells[i].text = text
	}
	decimal, thousands := ".", ","
	if c.usesDecimalComma(source, semicolons) {
		decimal, thousands = ",", "."
	}
	values := make([]float64, len(c.cells))
	for i, cell := range c.cells {
		text := cell.text
		if strings.Contains(text, thousands) && looksNumeric.MatchString(text) {
			if !grouped[thousands].MatchString(text) {
				panic(source.Errorf(cell.at, "%s does not fit this column, whose decimal mark is %q", text, decimal).Fix("use one decimal mark throughout"))
			}
			text = strings.ReplaceAll(text, thousands, "")
		}
		value, err := strconv.ParseFloat(strings.Replace(text, decimal, ".", 1), 64)
		if err != nil || !(math.Abs(value) <= expr.Huge) || strings.ContainsAny(text, "xX_") {
			panic(source.Errorf(cell.at, "%q is not a finite number", source.Excerpt(cell.at)).Fix("keep plain numbers in this column, without units or %%"))
		}
		values[i] = value
	}
	return values
}

// usesDecimalComma decides by the first cell that can be read in one way only.
// Failing that, semicolons tell: spreadsheets use them because the comma is taken.
func (c *column) usesDecimalComma(source *syntax.Source, semicolons bool) bool {
	var doubtful *cell
	for i, cell := range c.cells {
		comma, point := strings.LastIndex(cell.text, ","), strings.LastIndex(cell.text, ".")
		switch {
		case comma >= 0 && point >= 0:
			return comma > point
		case strings.Count(cell.text, ",") > 1, point >= 0 && !grouped["."].MatchString(cell.text):
			return false
		case strings.Count(cell.text, ".") > 1, comma >= 0 && !grouped[","].MatchString(cell.text):
			return true
		case comma >= 0 && doubtful == nil:
			doubtful = &c.cells[i]
		}
	}
	if doubtful != nil && !semicolons {
		panic(source.Errorf(doubtful.at, "the comma in %s may be a decimal comma or mark thousands", doubtful.text).
			Fix("save the column with decimal points and no thousands separator"))
	}
	return doubtful != nil
}
