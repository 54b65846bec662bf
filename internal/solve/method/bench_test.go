//go:build unix

package method_test

import (
	"fmt"
	"strings"
	"syscall"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/solve/method"
	"driftscope/internal/solve/network"
)

func processorTime() float64 {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return float64(usage.Utime.Nano() + usage.Stime.Nano())
}

// benchmarkSlots reports the processor's time, which other programs disturb less
// than the clock's, and beside it what the form expects.
func benchmarkSlots(b *testing.B, form *method.Form, v float64) {
	solver := form.NewSolver(method.Start{V: v, Seed: 1})
	b.ResetTimer()
	began := processorTime()
	solver.Advance(int64(b.N))
	b.ReportMetric((processorTime()-began)/float64(b.N), "ns/op")
	b.ReportMetric(form.Cost(), "expected-ns")
}

// BenchmarkSlot times one slot.
func BenchmarkSlot(b *testing.B) {
	for _, key := range []string{
		"grid/quadratic", "num/log", "downlink/polyhedral", "random-sets/polyhedral", "waterfill/power",
		"admission/log", "energy/quadratic", "coupled/polyhedral", "coupled/quadratic",
	} {
		name, objective, _ := strings.Cut(key, "/")
		p := fixture.Named(name)
		b.Run(key, func(b *testing.B) { benchmarkSlots(b, fixture.Form(p, "objective = "+objective), p.Settings.V) })
	}
}

// BenchmarkConsensus times one slot of that preset under its own scheme.
func BenchmarkConsensus(b *testing.B) {
	p := fixture.Named("consensus")
	layout := fixture.Must(network.Spread(b.Context(), fixture.Must(p.Build(b.Context(), p.Settings)), p.Settings.Scheme))
	benchmarkSlots(b, fixture.Must(method.Compile(b.Context(), layout.Program)), p.Settings.V)
}

// BenchmarkFamily times one slot of the problems that have indices, by their size.
func BenchmarkFamily(b *testing.B) {
	for _, c := range []struct {
		name  string
		sizes []int
	}{{"flows", []int{20, 1000}}, {"cell", []int{16, 20, 200}}, {"switch", []int{8, 32}}} {
		p := fixture.Named("field/" + c.name)
		for _, n := range c.sizes {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) { benchmarkSlots(b, fixture.Form(p, fmt.Sprint("n = ", n)), p.Settings.V) })
		}
	}
	for _, n := range []int{5, 8, 16} {
		form := fixture.Form(fixture.Parse(fixture.CellWrittenOut(n)))
		b.Run(fmt.Sprint("written-out/", n), func(b *testing.B) { benchmarkSlots(b, form, 50) })
	}
}

// BenchmarkCoupled times one slot with five variables tied together.
func BenchmarkCoupled(b *testing.B) {
	for _, c := range [][2]string{
		{"kinked", "max(a, b, c - d, 1 - e) + abs(a - b + e) + abs(c - 2 d)"},
		{"quadratic", "(a + b + c + d + e - 9)^2 + (a - b)^2 + (c - 2 d)^2"},
		{"smooth", "log(exp(a - b) + exp(c + d) + exp(-e)) + sqrt(1 + a^2 + e^2)"},
	} {
		form := fixture.Form(fixture.Parse("var a, b, c, d, e in [-3, 3]\nminimize " + c[1] + "\na + b + c >= 2\nd^2 + e^2 <= 1"))
		b.Run(c[0], func(b *testing.B) { benchmarkSlots(b, form, 100) })
	}
}

// BenchmarkSparse times one slot of many flows, and reports the memory of a form.
func BenchmarkSparse(b *testing.B) {
	for _, flows := range []int{1000, 10_000} {
		p := fixture.Parse(fixture.Flows(flows))
		b.Run(fmt.Sprint(flows), func(b *testing.B) {
			before := fixture.HeapBytes()
			form := fixture.Form(p)
			held := fixture.HeapBytes() - before
			benchmarkSlots(b, form, 100)
			b.ReportMetric(held/1024, "form-KiB")
			b.ReportMetric(form.SolverBytes(0)/1024, "solver-KiB")
		})
	}
}
