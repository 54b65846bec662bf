package run_test

import (
	"fmt"
	"math"
	"runtime"
	"strings"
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

// thousandUsers has a thousand variables, each with a queue and a random input.
const thousandUsers = `index i in 1..1000
random a[i] ~ bernoulli(0.3)
var x[i] in [0, 1]
minimize sum(x[i]^2 for i)
c[i]: mean(a[i] - x[i]) <= 0
`

// BenchmarkLargeEnsemble gives the time for each run and slot of a large problem, on one core.
func BenchmarkLargeEnsemble(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, size := range []struct{ runs, slots int64 }{{1, 100_000}, {1000, 1000}} {
		b.Run(fmt.Sprint(size.runs, "-runs"), func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				r := start(fixture.Parse(thousandUsers), fmt.Sprint("runs = ", size.runs))
				finish(r, 0) // finds the optimum
				b.StartTimer()
				finish(r, size.slots)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(int64(b.N)*size.runs*size.slots), "ns/slot")
		})
	}
}

// BenchmarkManyChanges times a script that changes a param 2,000 times.
func BenchmarkManyChanges(b *testing.B) {
	var script strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&script, "at %d set demand = %g\n", 10*i, 1+float64(i)/2000)
	}
	for b.Loop() {
		finish(start(scripted("grid", script.String())), 20_000)
	}
}
