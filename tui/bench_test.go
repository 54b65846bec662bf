package tui

import (
	"fmt"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"driftscope/internal/display/chart"
	"driftscope/internal/fixture"
)

// BenchmarkFrame times one frame at 120×40 in each view, early and late in a run.
func BenchmarkFrame(b *testing.B) {
	network := fixture.Write(b, b.TempDir(), "three.dpp", fixture.Aggregate(3, func(int) int { return 0 })+"set scheme = keeper")
	for _, c := range [][2]string{{"grid", "1 2 3 4 5"}, {network, "6"}} {
		p := sitDown(b, c[0]).resizes(120, 40)
		p.terminal.theme = chart.ThemeFor(colorprofile.TrueColor, chart.Dark)
		for _, slots := range []int64{1e4, 1e9} {
			for p.now().End < slots {
				p.waits(min(slots-p.now().End, 1e8))
			}
			for i := 0; i < len(c[1]); i += 2 {
				p.hits(c[1][i : i+1])
				b.Run(fmt.Sprintf("%s/t=%.0e", p.deck.Shown().Name, float64(slots)), func(b *testing.B) {
					for b.Loop() {
						p.catchUp()
						p.View()
					}
				})
			}
		}
	}
}

// BenchmarkLiveChanges reports the memory held after 1,000 changes, 100,000 slots apart.
func BenchmarkLiveChanges(b *testing.B) {
	for b.Loop() {
		p := sitDown(b, "grid")
		for i := range 1000 {
			p.hits([]string{"+", "o", "-", "k"}[i%4]).waits(100_000)
		}
		b.ReportMetric(fixture.HeapBytes()/(1<<20), "MiB")
		p.hits("h").sees("t 100,000,000")
	}
}
