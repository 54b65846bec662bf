package export

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strings"

	"driftscope/internal/lab/run"
	"driftscope/internal/language/setting"
)

// The CSV columns here are promised to users: add to them, but change none.

// numbers writes cells that read back exactly. What is unknown is left empty.
func numbers(values ...float64) (cells []string) {
	for _, v := range values {
		switch {
		case math.IsNaN(v) || math.IsInf(v, 0):
			cells = append(cells, "")
		case v == 0:
			cells = append(cells, "0")
		default:
			cells = append(cells, setting.Exact(v))
		}
	}
	return cells
}

// inert keeps a spreadsheet from reading a user's text as a formula.
func inert(text string) string {
	if strings.IndexAny(text, "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}

// RunCSV writes one row for each sample and average.
func RunCSV(to io.Writer, s *run.Snapshot) error {
	records := append(slices.Clip(s.Past), s.Segment)
	header := strings.Fields(`slot segment v objective_name phase average from to objective gap violation
		gap_p10 gap_p90 violation_p10 violation_p90 queue_norm distance`)
	for _, name := range s.Setup.Original.VarNames() {
		header = append(header, "x."+name)
	}
	first, column := len(header), map[string]int{}
	for _, r := range records {
		for _, name := range r.Setup.Form.QueueNames() {
			if _, listed := column[name]; !listed {
				column[name], header = len(header)-first, append(header, "queue."+name)
			}
		}
	}
	out := csv.NewWriter(to)
	out.Write(header)
	for segment, r := range records {
		for _, sample := range r.Samples {
			queues, phase := make([]string, len(column)), r.Phase
			for k, level := range numbers(sample.Queues...) {
				queues[column[r.Setup.Form.Queues()[k].Name]] = level
			}
			if phase == run.Steady && sample.Slot < r.TransientEnd {
				phase = run.Transient
			}
			for kind, a := range sample.Averages {
				out.Write(slices.Concat(
					numbers(float64(sample.Slot), float64(1+segment), r.Settings.V),
					[]string{inert(r.Settings.Objective), phase.String(), setting.Average(kind).String()},
					numbers(float64(a.From), float64(a.To), a.Objective, a.Gap.Mean, a.Violation.Mean),
					numbers(a.Gap.Lo, a.Gap.Hi, a.Violation.Lo, a.Violation.Hi, sample.Norm.Mean, sample.Distance.Mean),
					numbers(a.X[:len(s.Setup.Original.Vars)]...), queues))
			}
		}
	}
	out.Flush()
	return out.Error()
}
