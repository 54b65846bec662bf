// Package plots says what each chart shows. The screen, the commands and the
// exported figures all draw these same charts.
package plots

import (
	"math"
	"sort"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/run"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/format"
)

// Timeline is a run, and how to lay it along a time axis.
type Timeline struct {
	*run.Snapshot
	Linear  bool // axes that are logarithmic by default
	Whole   bool // all segments, not only the last
	PerV    bool // prices in place of queues
	Live    bool // leave room for the run to grow, and show the last segment as a ghost
	Braille bool
	Cursor  int64 // a slot with a sample, or 0
	Bounds  []study.Bound
	Recent  *run.Recent // the RecentSlots before the focus, for the panels that show them
}

// Shown returns the segments on the time axis.
func (t *Timeline) Shown() []*run.Segment { return t.shownOf(t.Snapshot) }

func (t *Timeline) shownOf(s *run.Snapshot) (shown []*run.Segment) {
	for i := 0; t.Whole && i < len(s.Past); i++ {
		shown = append(shown, &s.Past[i])
	}
	return append(shown, &s.Segment)
}

// Origin returns the slot at which the time axis starts.
func (t *Timeline) Origin() int64 {
	if t.Whole && len(t.Past) > 0 {
		return t.Past[0].Start
	}
	return t.Start
}

// Focus returns the sample under the cursor, or else the latest, and its segment.
// The sample is nil before the first slot.
func (t *Timeline) Focus() (*run.Segment, *run.Sample) {
	if t.Cursor > 0 {
		return t.Nearest(t.Cursor)
	}
	return &t.Segment, t.Last()
}

// Nearest returns the first sample on the axis at or after a slot, or the last.
func (t *Timeline) Nearest(slot int64) (*run.Segment, *run.Sample) { return nearest(t.Shown(), slot) }

func nearest(segments []*run.Segment, slot int64) (*run.Segment, *run.Sample) {
	for _, r := range segments {
		last := r.Last()
		if last != nil && last.Slot >= slot {
			at := sort.Search(len(r.Samples), func(i int) bool { return r.Samples[i].Slot >= slot })
			return r, &r.Samples[at]
		}
	}
	last := segments[len(segments)-1]
	return last, last.Last()
}

// chart returns an empty chart with the time axis and its marks.
func (t *Timeline) chart(title string) chart.Chart {
	origin := t.Origin()
	c := chart.Chart{Title: title, Method: Method, Braille: t.Braille, X: t.timeAxis(), Transient: t.transient()}
	if t.Last() == nil {
		c.Note = notYet
	}
	for _, r := range t.Shown()[1:] {
		c.Marks = append(c.Marks, chart.Mark{X: float64(r.Start - origin), Kind: chart.Change})
	}
	_, s := t.Focus()
	if t.Cursor > 0 && s != nil {
		c.Cursor = new(float64(s.Slot - origin))
	}
	return c
}

// notYet stands in a chart that has no data so far.
const notYet = "No slot has run yet."

// isLinearInTime holds too where queues grow without end, or cycle. A log axis would
// bend a straight line, and crush a cycle.
func (t *Timeline) isLinearInTime() bool {
	return t.Linear || t.SeemsInfeasible() || t.Phase == run.Cycling
}

func (t *Timeline) timeAxis() chart.Axis {
	axis := chart.Axis{Label: "slots", Corner: "t", Whole: true, Max: float64(t.End - t.Origin())}
	if t.Origin() > 0 {
		axis.Since = "t = " + format.Count(t.Origin())
	}
	if t.isLinearInTime() {
		if t.Live {
			axis.Max = max(128, math.Exp2(math.Ceil(math.Log2(axis.Max))))
		}
		return axis
	}
	axis.Log = true
	axis.Corner = "log t"
	axis.Min = 1
	if t.Live {
		axis.Max = max(1000, math.Pow(10, math.Ceil(math.Log10(axis.Max)-1e-9)))
	}
	return axis
}

func (t *Timeline) transient() (transient chart.Transient) {
	origin := t.Origin()
	for _, r := range t.Shown() {
		span := chart.Span{From: float64(r.Start - origin), To: float64(r.End - origin), Open: true}
		transient.End = ""
		if r.Phase == run.Steady {
			span.To = float64(r.TransientEnd - origin)
			span.Open = false
			transient.End = format.Count(r.TransientEnd - origin)
		}
		if r.Phase == run.Steady || r.Phase == run.Transient {
			transient.Spans = append(transient.Spans, span)
		}
	}
	runs := t.runs()
	if len(runs) > 1 {
		transient.Of = runs[len(runs)-1].name
		transient.Edges = edgesOf(runs)
	}
	if origin > 0 && transient.End != "" {
		transient.End = "+" + transient.End
	}
	if len(transient.Spans) > 1 {
		transient.End = ""
	}
	return transient
}

func edgesOf(runs []shownRun) (edges []chart.Edge) {
	for _, shown := range runs {
		r := shown.last()
		if r.Phase == run.Steady && r.TransientEnd > r.Start {
			edges = append(edges, chart.Edge{X: float64(r.TransientEnd - shown.segments[0].Start), Ink: shown.ink})
		}
	}
	return edges
}
