package page

import (
	"testing"

	"driftscope/internal/display/chart"
)

func TestATableAlignsWordsLeftAndNumbersRight(t *testing.T) {
	on := chart.NewCanvas(20, 2, false)
	Table(on, []Line{Row(chart.Dim, "queue", "", "Q"), Row(chart.Plain, "界", "", "12.5")}, 1).Draw(on, 0)
	got := on.Render(&chart.Theme{})
	want := "queue     Q\n界     12.5"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestASqueezedTableKeepsItsNumbersAndTheEndsOfItsNames(t *testing.T) {
	on := chart.NewCanvas(20, 2, false)
	Squeezed(on, []Line{Row(chart.Plain, "z.mean(rate*served)[1]", "1", "-2.5"), Row(chart.Plain, "short", "10", "3")}).Draw(on, 0)
	got := on.Render(&chart.Theme{})
	want := "z.me…ved)[1]  1 -2.5\nshort        10    3"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAScrollMarkNeverHidesADigitUnannounced(t *testing.T) {
	on := chart.NewCanvas(5, 1, false)
	Page{{Plain("12345")}, {Plain("6")}}.Draw(on, 0)
	got := on.Render(&chart.Theme{})
	if got != "123…▼" {
		t.Errorf("got %s", got)
	}
}

func TestScrollingStopsAtTheLastLine(t *testing.T) {
	on := chart.NewCanvas(6, 2, false)
	first := Hanging(on, Strong("a"), Plain("one two six").At(2)).Draw(on, 9)
	got := on.Render(&chart.Theme{})
	want := "  two▲\n  six"
	if got != want || first != 1 {
		t.Errorf("from line %d, got\n%s\nwant\n%s", first, got, want)
	}
}
