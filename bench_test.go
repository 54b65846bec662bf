//go:build unix

package main

import (
	"slices"
	"testing"
	"time"
)

// BenchmarkFirstFrame times the built program from its start to a drawn screen.
func BenchmarkFirstFrame(b *testing.B) {
	program()
	for b.Loop() {
		s := open(b, 120, 40).shows("TRANSIENT")
		b.StopTimer()
		s.hits("q").Wait()
		b.StartTimer()
	}
}

// BenchmarkKey times a change of objective, from the key to the changed screen,
// while the engine runs flat out.
func BenchmarkKey(b *testing.B) {
	for _, args := range [][]string{{"grid"}, {"random-sets", "--runs", "64"}} {
		b.Run(args[0], func(b *testing.B) {
			s := open(b, 120, 40, args...).shows("polyhedral").hits(">>").shows("STEADY")
			var waits []time.Duration
			for b.Loop() {
				time.Sleep(time.Duration(20+len(waits)%31) * time.Millisecond)
				began := time.Now()
				s.hits("o").shows([]string{"quadratic", "polyhedral"}[len(waits)%2])
				waits = append(waits, time.Since(began))
			}
			slices.Sort(waits)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(waits[len(waits)/2].Seconds()*1000, "median-ms")
			b.ReportMetric(waits[len(waits)*99/100].Seconds()*1000, "p99-ms")
		})
	}
}
