package chart_test

import (
	"image/color"
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"driftscope/internal/display/chart"
)

func TestTextIsWholeInAnyScript(t *testing.T) {
	for _, text := range []string{"Größe der Warteschlange", "Очередь λ", "การจัดสรรน้ำที่ใช้", "x̄ ≤ 界"} {
		canvas := chart.NewCanvas(30, 1, false)
		end := canvas.Text(0, 0, text, chart.Plain)
		canvas.Text(end, 0, "|", chart.Plain)
		if got := canvas.Render(&chart.Theme{}); got != text+"|" || end != canvas.Measure(text) {
			t.Errorf("%q is drawn as %q, in %d cells", text, got, end)
		}
	}
}

func TestAMarkGoesWithItsLetter(t *testing.T) {
	canvas := chart.NewCanvas(5, 1, false)
	canvas.Text(0, 0, "x̄界", chart.Plain)
	canvas.Text(0, 0, "ab", chart.Plain)
	if got := strings.TrimSpace(canvas.Render(&chart.Theme{})); got != "ab" {
		t.Errorf("got %q", got)
	}
}

func TestBox(t *testing.T) {
	canvas := chart.NewCanvas(10, 3, false)
	canvas.Box("Long title").Fit(0, 0, "too much text", chart.Plain)
	if got, want := canvas.Render(&chart.Theme{}), "╭ Long … ╮\n│too muc…│\n╰────────╯"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// contrast is the ratio of the Web Content Accessibility Guidelines.
func contrast(a, b color.Color) float64 {
	luminance := func(c color.Color) float64 {
		linear := func(v uint32) float64 { return math.Pow((float64(v)/0xffff+0.055)/1.055, 2.4) }
		r, g, b, _ := c.RGBA()
		return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b) + 0.05
	}
	return max(luminance(a)/luminance(b), luminance(b)/luminance(a))
}

func TestColoursReadOnTheirBackground(t *testing.T) {
	papers := map[chart.Background][]color.Color{
		chart.Unknown: {color.White, color.Black}, chart.Dark: {color.Black}, chart.Light: {color.White},
	}
	for background, colours := range papers {
		for _, ink := range append([]chart.Ink{chart.Dim, chart.Red}, chart.SeriesInks...) {
			canvas := chart.NewCanvas(1, 1, false)
			canvas.Set(0, 0, 'x', ink)
			for _, paper := range colours {
				if ratio := contrast(canvas.Cell(0, 0, background).Ink, paper); ratio < 3 {
					t.Errorf("ink %d for background %d has contrast %.1f on %v", ink, background, ratio, paper)
				}
			}
		}
	}
}

func TestOnlyAKnownBackgroundIsShaded(t *testing.T) {
	for _, c := range []struct {
		profile    colorprofile.Profile
		background chart.Background
		shaded     bool
	}{
		{colorprofile.ANSI256, chart.Dark, true}, {colorprofile.TrueColor, chart.Light, true},
		{colorprofile.ANSI256, chart.Unknown, false}, {colorprofile.ANSI, chart.Dark, false}, {colorprofile.ASCII, chart.Dark, false},
	} {
		theme := chart.ThemeFor(c.profile, c.background)
		canvas := theme.Canvas(3, 1, false)
		canvas.Shade()
		if got := canvas.Render(theme); strings.Contains(got, "[48;") != c.shaded {
			t.Errorf("%v on background %d: %q", c.profile, c.background, got)
		}
	}
}
