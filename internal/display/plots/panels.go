package plots

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/landscape"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/model"
)

// Method says how the charts over time are drawn, for captions and the help.
const Method = "A noisy line is drawn as its mean over a factor of 2 in time, and an error as its upper quartile. Legends give true values."

// overTime is the panels that need only a timeline.
var overTime = map[string]func(*Timeline) chart.Chart{
	"norm": (*Timeline).Norm, "distance": (*Timeline).Distance,
	"gap": (*Timeline).Gap, "violation": (*Timeline).Violation, "error": (*Timeline).Error, "objective": (*Timeline).Objective,
	"backlog": (*Timeline).Backlog, "wait": (*Timeline).Wait, "stored": (*Timeline).Stored,
	"disagreement": (*Timeline).Disagreement, "estimates": (*Timeline).Estimates,
}

// Panels names every chart of a run.
var Panels = []string{
	"norm", "distance", "gap", "violation", "error", "objective", "backlog", "wait", "stored",
	"queues", "levels", "members", "decisions", "prices", "recent", "inputs", "choices", "lately", "disagreement", "estimates",
}

// CheckPanel returns an error unless a name is one of the Panels.
func CheckPanel(name string) error {
	if !slices.Contains(Panels, name) {
		return fmt.Errorf("there is no panel %q\n  fix: choose one of %s", name, strings.Join(Panels, ", "))
	}
	return nil
}

// OverTime returns a chart that an Outline names.
func (t *Timeline) OverTime(name string) chart.Chart { return overTime[name](t) }

// A figure has room for so many lanes, and so many bars with names.
const FigureLanes, FigureBars = 10, 20

// RecentPanels gives the signals of each panel of recent slots.
var RecentPanels = map[string][]Signals{
	"recent": {Inputs, Choices, QueueLevels}, "inputs": {Inputs}, "choices": {Choices}, "lately": {QueueLevels},
}

// Panel returns one of the Panels, as the screen first shows it. Those of the plane
// take a moment, and they and the RecentPanels read Recent.
func (t *Timeline) Panel(ctx context.Context, name string) (chart.Chart, error) {
	kinds, isRecent := RecentPanels[name]
	if isRecent {
		return t.Lately(FigureLanes, 0, kinds...), nil
	}
	if err := CheckPanel(name); err != nil {
		return chart.Chart{}, err
	}
	groups := t.QueueGroups()
	switch name {
	case "queues":
		return t.QueueCurves(groups), nil
	case "levels":
		return t.Levels(groups[:min(len(groups), FigureBars)]), nil
	case "members":
		return t.firstFamily(groups), nil
	case "decisions":
		return t.firstDecisions(ctx), ctx.Err()
	case "prices":
		return t.firstPrices(ctx), ctx.Err()
	}
	return t.OverTime(name), nil
}

func (t *Timeline) firstFamily(groups []Group) chart.Chart {
	at := slices.IndexFunc(groups, Group.IsSum)
	if at >= 0 {
		return t.Members(groups[at])
	}
	return t.Levels(groups[:min(len(groups), len(chart.SeriesInks))])
}

func (t *Timeline) firstDecisions(ctx context.Context) chart.Chart {
	if len(t.Setup.Variables()) < 2 {
		return t.Variable(0)
	}
	return t.Decisions(new(landscape.DecisionsOf(ctx, &t.Segment, 0, 1)))
}

func (t *Timeline) firstPrices(ctx context.Context) chart.Chart {
	count := len(t.Setup.Form.Queues())
	if count == 0 {
		return NoPrices()
	}
	pair := landscape.Pair{Up: min(1, count-1)}
	return t.Prices(new(landscape.DualOf(ctx, &t.Segment, pair, pair.Window(&t.Segment))))
}

// NoPrices stands for the plane of prices where there are no queues.
func NoPrices() chart.Chart {
	return chart.Chart{Title: "Prices", Note: "Without queues there is no dual function to climb."}
}

// Outline is the panels of a run's overview, by name.
type Outline struct {
	Queues   []string // what leads: how the queues fare
	Averages []string // below them: how good the averages are
	Spare    string   // joins the Queues where there is room; may be empty
	Others   []string // are shown only when asked for
}

// All lists the outline's panels.
func (o Outline) All() []string {
	return slices.DeleteFunc(slices.Concat(o.Queues, o.Averages, []string{o.Spare}, o.Others), func(name string) bool { return name == "" })
}

// Outline picks the panels that have something to say of this problem.
func (t *Timeline) Outline() (o Outline) {
	hasObjective := !t.Setup.Program.NoObjective
	hasLimits := t.has(func(row model.Row) bool { return row.Backlog == nil && !row.IsStandIn })
	hasQueues := len(t.Setup.Form.Queues()) > 0
	if hasObjective {
		o.Averages = append(o.Averages, "gap")
	}
	if hasLimits || !hasObjective && !t.Setup.Program.HasBacklogs() {
		o.Averages = append(o.Averages, "violation")
	}
	switch {
	case t.has(model.Row.IsRealQueue):
		o.Queues = []string{"backlog", "wait"}
	case t.has(model.Row.IsStore):
		o.Queues = []string{"stored"}
	case hasQueues:
		o.Queues = []string{"norm"}
	}
	isMeasured := t.Measure != run.NotMeasured || t.Phase == run.Preparing && hasQueues
	if isMeasured && !t.Setup.Program.HasBacklogs() {
		o.Spare = "distance"
	}
	for _, other := range []struct {
		name    string
		applies bool
	}{
		{"error", hasObjective && !t.hasNoOptimum()}, {"distance", hasQueues}, {"objective", hasObjective && !t.hasNoOptimum()},
		{"stored", t.has(model.Row.IsStore)}, {"norm", true}, {"violation", true},
	} {
		if other.applies && !slices.Contains(o.All(), other.name) {
			o.Others = append(o.Others, other.name)
		}
	}
	return o
}

// Overview returns the charts that a figure of the run holds.
func (t *Timeline) Overview() (charts []chart.Chart) {
	o := t.Outline()
	names := slices.Concat(o.Queues, o.Averages)
	if o.Spare != "" && len(names) == 3 && !t.IsCompared() {
		names = slices.Insert(names, len(o.Queues), o.Spare)
	}
	if len(names) == 3 && len(o.Queues) == 2 {
		names = slices.Insert(names, 2, "objective")
		if t.hasNoOptimum() || t.Setup.Program.NoObjective {
			names[2] = "norm"
		}
	}
	for i, name := range names {
		c := t.OverTime(name)
		c.Follows = i > 0
		charts = append(charts, c)
	}
	return charts
}
