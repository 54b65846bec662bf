package method_test

import (
	"fmt"
	"strings"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/solve/method"
)

func benchmarkSlots(b *testing.B, form *method.Form, v float64) {
	solver := form.NewSolver(method.Start{V: v, Seed: 1})
	b.ResetTimer()
	solver.Advance(int64(b.N))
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

// BenchmarkSparse times one slot of many flows, and reports the memory of a solver.
func BenchmarkSparse(b *testing.B) {
	for _, flows := range []int{1000, 10_000} {
		p := fixture.Parse(fixture.Flows(flows))
		b.Run(fmt.Sprint(flows), func(b *testing.B) {
			before := fixture.HeapBytes()
			solver := fixture.Form(p).NewSolver(method.Start{V: 100})
			held := fixture.HeapBytes() - before
			b.ResetTimer()
			solver.Advance(int64(b.N))
			b.ReportMetric(held/1024, "KiB")
		})
	}
}
