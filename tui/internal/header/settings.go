package header

import (
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
	"driftscope/tui/internal/page"
)

// What a line of settings gives up where room is short, each with those before it.
const (
	nothing = iota
	usualSeed
	averageLabel
	allLabels
	restarts
)

// settingsLine says how the run is steered.
func settingsLine(on chart.Canvas, now *run.Snapshot) page.Line {
	return page.Fitted(on, restarts, func(givenUp int) page.Page {
		return page.Page{settingsWithout(givenUp, on, now)}
	})[0]
}

func settingsWithout(givenUp int, on chart.Canvas, now *run.Snapshot) (line page.Line) {
	s := now.Settings
	add := func(label string, value page.Span) {
		if value.Text == "" {
			return
		}
		at := 0
		if line != nil {
			at = line.Width(on) + 2
		}
		if givenUp >= allLabels && label != "V" || givenUp >= averageLabel && label == "average" {
			label = ""
		}
		line = append(line, page.Dim(label).At(at), value.At(at))
	}
	if !now.Setup.Original.NoObjective {
		add("V", page.Strong(format.Number(s.V, 6)))
	}
	if len(now.Problem.Objectives) > 1 {
		add("objective", page.Plain(format.Shorten(s.Objective, 18)))
	}
	if now.Problem.HasNodes() {
		add("scheme", page.Plain(s.Scheme.String()))
	}
	add("average", page.In(averageInk(now), s.Average.String()))
	if givenUp < restarts && s.Average.Restarts() {
		add("", page.Dim(restartWords(s.Restart)))
	}
	add("", page.Plain(strings.Join(otherSettings(now, givenUp < usualSeed), ", ")))
	if len(now.Comparison) > 1 {
		add("", page.Strong("compared with "+otherRuns(now.Comparison)))
	}
	return line
}

// otherRuns names the runs beside the present one, with what differs said once:
// "V = 50, 200".
func otherRuns(comparison run.Comparison) string {
	var labels []string
	subject, _, _ := strings.Cut(comparison[0].Label, " = ")
	for i, variant := range comparison[:len(comparison)-1] {
		if i > 0 && !strings.Contains(variant.Label, ",") {
			variant.Label = strings.TrimPrefix(variant.Label, subject+" = ")
		}
		labels = append(labels, variant.Label)
	}
	return strings.Join(labels, ", ")
}

// otherSettings lists the settings, params and weights that have no place of their own.
func otherSettings(now *run.Snapshot, withUsualSeed bool) []string {
	isRandom := now.Setup.Program.IsRandom()
	showsSeed := isRandom && (withUsualSeed || now.Settings.Seed != now.Problem.Settings.Seed)
	return slices.DeleteFunc(report.Extras(now.Problem, now.Settings, isRandom), func(words string) bool {
		return words == now.Settings.Scheme.String() || !showsSeed && words == fmt.Sprint("seed ", now.Settings.Seed)
	})
}

// averageInk is the colour of the average's line on the charts. In a comparison,
// colours stand for runs.
func averageInk(now *run.Snapshot) chart.Ink {
	switch {
	case len(now.Comparison) > 1:
		return chart.Plain
	case now.Settings.Average == setting.Full:
		return chart.Blue
	}
	return chart.Orange
}

func restartWords(schedule setting.Schedule) string {
	switch {
	case schedule.Kind == setting.Geometric && schedule.Ratio == 2:
		return "restarts as t doubles"
	case schedule.Kind == setting.Geometric:
		return "restarts as t grows ×" + format.Number(schedule.Ratio, 4)
	case schedule.Kind == setting.Every:
		return "restarts every " + format.Of(schedule.Period, "slot")
	case schedule.Kind == setting.Steady:
		return "restarts once, when steady"
	}
	return "restarts only with r"
}
