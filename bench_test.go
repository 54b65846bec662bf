//go:build unix

package main

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"driftscope/internal/fixture"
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

// Folders of hand-written loops, and of some of the problems that they solve.
const (
	baseline = "internal/fixture/testdata/baseline"
	field    = "internal/fixture/testdata/field"
)

// slotTime returns the processor's nanoseconds for each slot of a command, whose
// last argument is the number of slots.
func slotTime(b *testing.B, slots float64, name string, args ...string) float64 {
	cmd := exec.Command(name, append(args, strconv.Itoa(int(slots)))...)
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return float64(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()) / slots
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// BenchmarkBesideLoops times the built program, from its start to its report, and
// a C loop for the same problem, turn by turn. It needs cc. Try -benchtime 5x.
func BenchmarkBesideLoops(b *testing.B) {
	scratch := b.TempDir()
	loops := filepath.Join(scratch, "loops")
	if out, err := exec.Command("cc", "-O2", filepath.Join(baseline, "loops.c"), "-o", loops, "-lm").CombinedOutput(); err != nil {
		b.Skipf("cc: %v: %s", err, out)
	}
	for _, c := range []struct {
		name, loop, v string
		slots         float64
		problem       []string
	}{
		{"grid", "grid", "200", 5e7, []string{"grid", "--objective", "quadratic"}},
		{"num", "num", "363", 5e7, []string{"num", "--objective", "log"}},
		{"downlink", "downlink", "100", 5e7, []string{"downlink"}},
		{"waterfill", "waterfill", "100", 2e7, []string{"waterfill"}},
		{"consensus", "consensus", "100", 2e7, []string{"consensus"}},
		{"flows", "flows", "100", 1e7, []string{filepath.Join(baseline, "flows.dpp")}},
		{"cell", "cell", "50", 3e7, []string{filepath.Join(baseline, "cell.dpp")}},
		{"switch", "switch", "100", 1e6, []string{filepath.Join(baseline, "switch.dpp")}},
		{"cell-written-out", "cell", "50", 3e7, []string{fixture.Write(b, scratch, "cell.dpp", fixture.CellWrittenOut(16))}},
	} {
		b.Run(c.name, func(b *testing.B) {
			args := slices.Concat([]string{"run"}, c.problem, []string{"-V", c.v, "--json", "--slots"})
			var times, ratios []float64
			for b.Loop() {
				ours := slotTime(b, c.slots, program(), args...)
				times = append(times, ours)
				ratios = append(ratios, ours/slotTime(b, c.slots, loops, c.loop, c.v))
			}
			b.ReportMetric(median(times), "ns/op")
			b.ReportMetric(median(ratios), "times-C")
		})
	}
}

// BenchmarkBesideNumPy does the same for num and a NumPy loop.
func BenchmarkBesideNumPy(b *testing.B) {
	const python = "/usr/bin/python3"
	if err := exec.Command(python, "-c", "import numpy").Run(); err != nil {
		b.Skipf("%s has no NumPy: %v", python, err)
	}
	var ratios []float64
	for b.Loop() {
		ours := slotTime(b, 5e7, program(), "run", "num", "--objective", "log", "-V", "363", "--json", "--slots")
		ratios = append(ratios, slotTime(b, 3e5, python, filepath.Join(baseline, "loops.py"), "363")/ours)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(ratios), "times-faster")
}
