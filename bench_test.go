//go:build unix

package main

import (
	"flag"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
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

var baseline = flag.String("baseline", "", "a folder with hand-written loops.c and loops.py to compare with")

// slotTime returns the processor's nanoseconds for each slot of a command.
func slotTime(b *testing.B, slots float64, name string, args ...string) float64 {
	cmd := exec.Command(name, append(args, strconv.Itoa(int(slots)))...)
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return float64(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()) / slots
}

// BenchmarkBesideLoops times the built program and loops that take a problem's
// name, V and a number of slots, turn by turn.
func BenchmarkBesideLoops(b *testing.B) {
	if *baseline == "" {
		b.Skip("it needs -baseline")
	}
	compiled := filepath.Join(b.TempDir(), "loops")
	if out, err := exec.Command("cc", "-O2", filepath.Join(*baseline, "loops.c"), "-o", compiled, "-lm").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	for _, c := range [][3]string{{"grid", "quadratic", "200"}, {"num", "log", "363"}, {"downlink", "polyhedral", "100"}} {
		b.Run(c[0], func(b *testing.B) {
			ours, theirs := 0.0, 0.0
			for b.Loop() {
				ours += slotTime(b, 5e7, program(), "run", c[0], "--objective", c[1], "-V", c[2], "--json", "--slots")
				theirs += slotTime(b, 5e7, compiled, c[0], c[2])
			}
			b.ReportMetric(ours/float64(b.N), "ns/op")
			b.ReportMetric(ours/theirs, "times-C")
			if c[0] == "num" {
				b.ReportMetric(slotTime(b, 3e5, "/usr/bin/python3", filepath.Join(*baseline, "loops.py"), c[2])*float64(b.N)/ours, "NumPy/ours")
			}
		})
	}
}
