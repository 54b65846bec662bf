// Package plots says what each chart shows. The screen, the commands and the
// exported figures all draw these same charts.
package plots

import (
	"math"
	"sort"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/run"
	"driftscope/internal/lab/study"
)

// Timeline is a run, and how to lay it along a time axis.
type Timeline struct {
	*run.Snapshot
	Linear  bool // axes that are logarithmic by default
	Whole   bool // all segments, not only the last
	PerV    bool // Q/V in place of Q
	Live    bool // leave room for the run to grow, and show the last segment as a ghost
	Braille bool
	Cursor  int64 // a slot with a sample, or 0
	Pinned  *Pin
	Bounds  []study.Bound
}

// Pin is a run whose last segment is kept to compare with.
type Pin struct {
	*run.Snapshot
	Name string
}

// measure is a number at a sample.
type measure func(r *run.Segment, s *run.Sample) float64

// Shown returns the segments on the time axis.
func (t *Timeline) Shown() []*run.Segment {
	var shown []*run.Segment
	for i := 0; t.Whole && i < len(t.Past); i++ {
		shown = append(shown, &t.Past[i])
	}
	return append(shown, &t.Segment)
}

// Origin returns the slot at which the time axis starts.
func (t *Timeline) Origin() int64 { return t.Shown()[0].Start }

// Focus returns the sample under the cursor, or else the latest, and its segment.
// The sample is nil before the first slot.
func (t *Timeline) Focus() (*run.Segment, *run.Sample) {
	if t.Cursor > 0 {
		return t.Nearest(t.Cursor)
	}
	return &t.Segment, t.Last()
}

// Nearest returns the first sample on the axis at or after a slot, or the last.
func (t *Timeline) Nearest(slot int64) (*run.Segment, *run.Sample) {
	for _, r := range t.Shown() {
		if last := r.Last(); last != nil && last.Slot >= slot {
			return r, sampleAt(r, slot)
		}
	}
	return &t.Segment, t.Last()
}

func sampleAt(r *run.Segment, slot int64) *run.Sample {
	if i := sort.Search(len(r.Samples), func(i int) bool { return r.Samples[i].Slot >= slot }); i < len(r.Samples) {
		return &r.Samples[i]
	}
	return r.Last()
}

// chart returns an empty chart with the time axis and its marks.
func (t *Timeline) chart(title string) chart.Chart {
	origin := t.Origin()
	c := chart.Chart{Title: title, Braille: t.Braille, X: chart.Axis{Label: "slots", Log: !t.Linear, Max: float64(t.End - origin)}}
	if t.Live && t.Linear {
		c.X.Max = max(128, math.Exp2(math.Ceil(math.Log2(c.X.Max))))
	} else if t.Live {
		c.X.Max = max(1000, math.Pow(10, math.Ceil(math.Log10(c.X.Max)-1e-9)))
	}
	if c.X.Log {
		c.X.Min = 1
	}
	for _, r := range t.Shown() {
		end := r.End
		if r.Phase == run.Steady {
			end, c.Marks = r.TransientEnd, append(c.Marks, chart.Mark{X: float64(r.TransientEnd - origin), Kind: chart.Settled})
		}
		if r.Phase == run.Steady || r.Phase == run.Transient {
			c.Shaded = append(c.Shaded, [2]float64{float64(r.Start - origin), float64(end - origin)})
		}
		if r.Start > 0 {
			c.Marks = append(c.Marks, chart.Mark{X: max(c.X.Min, float64(r.Start-origin)), Kind: chart.Change})
		}
	}
	if _, s := t.Focus(); t.Cursor > 0 && s != nil {
		c.Cursor = new(float64(s.Slot - origin))
	}
	return c
}

// line lays a measure of some segments along the axis, which starts with the first.
func line(records []*run.Segment, of measure, ink chart.Ink, stroke chart.Stroke) chart.Series {
	s := chart.Series{Ink: ink, Stroke: stroke}
	for _, r := range records {
		s.Len += len(r.Samples)
	}
	segment, first := 0, 0 // points are asked for in order, so the search goes on from here
	s.At = func(i int) (float64, float64) {
		if i < first {
			segment, first = 0, 0
		}
		for i >= first+len(records[segment].Samples) {
			segment, first = segment+1, first+len(records[segment].Samples)
		}
		sample := &records[segment].Samples[i-first]
		return float64(sample.Slot - records[0].Start), of(records[segment], sample)
	}
	return s
}

// named returns the run's own line, with its value at the focus in the legend.
func (t *Timeline) named(name string, of measure, ink chart.Ink, stroke chart.Stroke, write func(float64) string) chart.Series {
	s := line(t.Shown(), of, ink, stroke)
	s.Name = name
	if r, sample := t.Focus(); sample != nil {
		s.Value = write(of(r, sample))
	}
	return s
}

// behind returns the lines that the run is compared with: a pinned run, or else
// the last segment's ghost.
func (t *Timeline) behind(of measure, write func(float64) string) []chart.Series {
	if t.Pinned != nil && t.Pinned.Last() != nil {
		pinned := &t.Pinned.Segment
		s, at := line([]*run.Segment{pinned}, of, chart.Purple, chart.Double), pinned.Last()
		if _, now := t.Focus(); now != nil {
			at = sampleAt(pinned, pinned.Start+now.Slot-t.Origin())
		}
		s.Name, s.Value = t.Pinned.Name, write(of(pinned, at))
		if t.End-t.Origin() > 2*(pinned.End-pinned.Start) { // too far behind to compare
			s.Value = "…"
		}
		return []chart.Series{s}
	}
	if !t.Live || t.Whole || len(t.Past) == 0 {
		return nil
	}
	ghost := line([]*run.Segment{&t.Past[len(t.Past)-1]}, of, chart.Faint, chart.Dotted)
	ghost.Backdrop = true
	return []chart.Series{ghost}
}

// edges returns the 10% and 90% lines of an ensemble.
func (t *Timeline) edges(of func(*run.Segment, *run.Sample) run.Spread, ink chart.Ink) []chart.Series {
	if t.Runs < 2 {
		return nil
	}
	return []chart.Series{
		line(t.Shown(), func(r *run.Segment, s *run.Sample) float64 { return of(r, s).Lo }, ink, chart.Dotted),
		line(t.Shown(), func(r *run.Segment, s *run.Sample) float64 { return of(r, s).Hi }, ink, chart.Dotted),
	}
}

func (t *Timeline) bounds(of study.Quantity, unit float64, write func(float64) string) (lines []chart.Series) {
	for _, bound := range t.Bounds {
		if bound.Of != of {
			continue
		}
		at := func(r *run.Segment, s *run.Sample) float64 {
			if r != &t.Segment {
				return math.NaN()
			}
			return max(bound.At(s), 0) / unit
		}
		s := t.named(bound.Name, at, chart.Cyan, chart.Dashed, write)
		if bound.Name == "window" {
			s.Ink, s.Stroke = chart.Red, chart.Crossed
		}
		s.Backdrop = of == study.OfNorm || t.Linear
		lines = append(lines, s)
	}
	return lines
}
