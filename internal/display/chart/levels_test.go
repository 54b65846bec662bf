package chart_test

import (
	"math"
	"strings"
	"testing"

	"driftscope/internal/display/chart"
)

func TestLanesShowEachSlotAndTheirScales(t *testing.T) {
	c := chart.Chart{X: chart.Axis{Max: 3, Whole: true}, Lanes: []chart.Lane{
		{Name: "on", Kind: "choices", Filled: true, Values: []float64{1, 0, 0, 1}, Target: math.NaN()},
		{Name: "flat", Kind: "choices", Filled: true, Values: []float64{7, 7, 7, 7}, Target: math.NaN()},
		{Name: "level", Kind: "stores", Values: []float64{2, 3, 4, 5}, Walls: []float64{0, 9}, Target: math.NaN()},
	}}
	s := draw(c, 50, 11)
	for row, want := range map[int]string{0: "█ choices", 1: "1┐██    ██ ", 3: "0┘██▁▁▁▁██ ", 5: "│──────── ", 7: "9┐····", 9: "0┘"} {
		if !strings.Contains(s.lines[row], want) {
			t.Errorf("row %d lacks %q:\n%s", row, want, s)
		}
	}
}

func TestBarsAreAsLongAsTheirValues(t *testing.T) {
	s := draw(chart.Chart{Bars: &chart.Bars{Reach: 40, Items: []chart.Bar{
		{Name: "a", Value: 10, Target: math.NaN()}, {Name: "b", Value: 20, Target: math.NaN()},
	}}}, 56, 4)
	if short, long := strings.Count(s.lines[1], "▆"), strings.Count(s.lines[2], "▆"); short != 10 || long != 20 {
		t.Errorf("the bars are %d and %d long:\n%s", short, long, s)
	}
}

func TestAHeatMapTooLargeForItsBoxKeepsItsHottestCell(t *testing.T) {
	const side = 40
	heat := &chart.Heat{Rows: make([]string, side), Columns: make([]string, side), Values: make([]float64, side*side)}
	heat.Values[777] = 50
	s := draw(chart.Chart{Heat: heat}, 50, 12)
	if cells := strings.Join(s.lines[1:], "\n"); strings.Count(cells, "█") != 1 || !strings.Contains(s.lines[0], "largest of 4×1") {
		t.Errorf("got\n%s", s)
	}
}

func TestArrowsPointAlongTheFlow(t *testing.T) {
	inward := func(x, _ float64) (dx, dy float64) { return 0.5 - x, 0 }
	s := draw(chart.Chart{X: chart.Axis{Max: 1}, Y: chart.Axis{Max: 1}, Shapes: []chart.Shape{{Kind: chart.Arrows, Flow: inward}}}, 60, 15)
	rows := 0
	for _, line := range s.lines[2:] {
		if strings.Contains(line, "→") && strings.LastIndex(line, "→") < strings.Index(line, "←") {
			rows++
		}
	}
	if rows != 4 {
		t.Errorf("the arrows meet in %d rows:\n%s", rows, s)
	}
}
