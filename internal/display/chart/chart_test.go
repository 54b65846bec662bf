package chart_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"driftscope/internal/display/chart"
	"driftscope/internal/fixture"
	"driftscope/internal/language/format"
)

func plotOf(ys []float64, log bool) chart.Chart {
	at := func(i int) (float64, float64) { return float64(1 + i), ys[i] }
	return chart.Chart{Y: chart.Axis{Log: log, Floor: 1e-12}, Series: []chart.Series{{Len: len(ys), At: at}}}
}

func draw(c chart.Chart, width, height int) []string {
	canvas := chart.NewCanvas(width, height, false)
	c.Draw(canvas)
	return strings.Split(canvas.Render(&chart.Theme{}), "\n")
}

// inked returns the label of each plot row that holds any of some characters.
func inked(lines []string, glyphs string) (labels []string) {
	for _, line := range lines {
		if axis := strings.IndexAny(line, "│┤"); axis >= 0 && strings.ContainsAny(line[axis+len("│"):], glyphs) {
			labels = append(labels, strings.TrimSpace(line[:axis]))
		}
	}
	return labels
}

const anyLine = "─╌│╎╭╮╰╯╷╵"

func TestAwkwardData(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for name, c := range map[string]struct {
		ys    []float64
		drawn bool
	}{
		"empty": {nil, false}, "one point": {[]float64{3}, true}, "constant": {[]float64{7, 7, 7}, true}, "all NaN": {[]float64{nan, nan}, false},
		"some NaN": {[]float64{1, nan, 2}, true}, "infinite": {[]float64{inf, 1, -inf}, true}, "only infinite": {[]float64{inf, inf}, true},
		"zero": {[]float64{0, 0}, true}, "negative": {[]float64{-1, -50}, true}, "1e300": {[]float64{1e300, -1e300, 1}, true},
		"largest": {[]float64{math.MaxFloat64, -math.MaxFloat64}, true}, "tiny": {[]float64{5e-324, 1e-310}, true},
	} {
		for _, log := range []bool{false, true} {
			lines := draw(plotOf(c.ys, log), 50, 12)
			text := strings.Join(lines, "\n")
			if (inked(lines, anyLine) != nil) != c.drawn || strings.Count(text, "┤") < 2 || strings.Contains(text, "n/a") || strings.Contains(text, "∞") {
				t.Errorf("%s, log %v:\n%s", name, log, text)
			}
		}
	}
}

func TestALoneSpikeSurvivesThinning(t *testing.T) {
	for _, c := range []struct {
		spike float64
		log   bool
		label string
	}{{100, false, "100"}, {-100, false, "-100"}, {1000, true, "1k"}} {
		ys := slices.Repeat([]float64{1}, 5000)
		ys[3333] = c.spike
		if lines := draw(plotOf(ys, c.log), 60, 14); !slices.Contains(inked(lines, anyLine), c.label) {
			t.Errorf("no spike at %v:\n%s", c.spike, strings.Join(lines, "\n"))
		}
	}
}

func TestValuesSitOnTheirTicksRow(t *testing.T) {
	fixture.Check(t, func(t *rapid.T) {
		log, height := rapid.Bool().Draw(t, "log"), rapid.IntRange(6, 40).Draw(t, "height")
		axis := chart.Axis{Log: log, Min: rapid.Float64Range(-50, 50).Draw(t, "min")}
		if axis.Max = axis.Min + rapid.Float64Range(0.01, 1e5).Draw(t, "width"); log {
			axis.Min, axis.Max = math.Pow(10, axis.Min/5), math.Pow(10, axis.Min/5)*(2+axis.Max-axis.Min)
		}
		var ticks []string
		for _, line := range draw(chart.Chart{Y: axis}, 40, height) {
			if label, _, isTick := strings.Cut(line, "┤"); isTick {
				ticks = append(ticks, strings.TrimSpace(label))
			}
		}
		if len(ticks) < 2 {
			t.Fatalf("only the ticks %v", ticks)
		}
		for _, label := range ticks {
			value := fixture.Must(strconv.ParseFloat(strings.NewReplacer("k", "e3", "M", "e6", "G", "e9").Replace(label), 64))
			c := plotOf([]float64{value, value}, log)
			c.Y, c.Series[0].Backdrop = axis, true
			if rows := inked(draw(c, 40, height), anyLine); !slices.Equal(rows, []string{label}) {
				t.Fatalf("%v is drawn at %q", value, rows)
			}
		}
	})
}

func TestLogAxisIsHonest(t *testing.T) {
	lines := draw(plotOf([]float64{0, 0, 0, 1e-30, 0.01, 0.01, -1, -1, -1}, true), 50, 12)
	if rows := inked(lines, "╌"); !slices.Equal(rows, []string{"1"}) {
		t.Errorf("the negative stretch is dashed at %q:\n%s", rows, strings.Join(lines, "\n"))
	}
	if rows := inked(lines, "─"); !strings.HasPrefix(rows[len(rows)-1], "≤") {
		t.Errorf("zero lies at %q:\n%s", rows, strings.Join(lines, "\n"))
	}
	if lowest := inked(draw(plotOf([]float64{1e-20, 3e-12}, true), 50, 12), anyLine); lowest[len(lowest)-1] != "≤1e-12" {
		t.Errorf("the floor is %q, under the accuracy", lowest)
	}
}

func TestAnyChartFitsItsCanvas(t *testing.T) {
	fixture.Check(t, func(t *rapid.T) {
		c := plotOf(rapid.SliceOf(rapid.Float64()).Draw(t, "ys"), rapid.Bool().Draw(t, "log"))
		c.Title, c.Braille, c.X.Log = rapid.StringOf(rapid.RuneFrom([]rune("a 界é\u0301😀"))).Draw(t, "title"), rapid.Bool().Draw(t, "braille"), rapid.Bool().Draw(t, "logX")
		width, height := rapid.IntRange(0, 90).Draw(t, "width"), rapid.IntRange(1, 30).Draw(t, "height")
		lines := draw(c, width, height)
		if len(lines) != height || slices.ContainsFunc(lines, func(line string) bool { return format.Width(line) > width }) {
			t.Fatalf("too large:\n%s", strings.Join(lines, "\n"))
		}
	})
}
