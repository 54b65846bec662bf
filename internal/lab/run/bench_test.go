package run_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/language/setting"
)

// BenchmarkEnsemble times 64 runs of a million slots.
func BenchmarkEnsemble(b *testing.B) {
	for _, cores := range []int{1, 2} {
		b.Run(fmt.Sprint(cores, "-cores"), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
			for b.Loop() {
				finish(start(fixture.Named("downlink"), "runs = 64"), 1e6)
			}
		})
	}
}

// BenchmarkBillionSlots reports the memory held, and the shifted average's error, after 1e9 slots.
func BenchmarkBillionSlots(b *testing.B) {
	for b.Loop() {
		run := start(fixture.Named("num"))
		x := finish(run, 1e9).Last().Averages[setting.Shifted].X
		b.ReportMetric(fixture.HeapBytes()/(1<<20), "MiB")
		b.ReportMetric(1e15*max(math.Abs(x[0]-2), math.Abs(x[1]-3.2), math.Abs(x[2]-4.8)), "error/1e-15")
		runtime.KeepAlive(run)
	}
}
