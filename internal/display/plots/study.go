package plots

import (
	"cmp"
	"math"
	"slices"

	"driftscope/internal/display/chart"
	"driftscope/internal/lab/study"
)

// points returns series i of a study's chart, in order of x.
func points[Row any](i int, name string, rows []Row, at func(Row) (x, y float64)) chart.Series {
	s := chart.Series{Name: name, Ink: chart.SeriesInks[i], Stroke: chart.Strokes[i], Measured: true}
	for _, row := range rows {
		if x, y := at(row); !math.IsNaN(y) {
			s.Points = append(s.Points, chart.At(x, y))
		}
	}
	slices.SortFunc(s.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	return s
}

// Sweep charts how backlog, transient and band grow with V.
func Sweep(w study.Sweep) chart.Chart {
	band := "band"
	if w.ByDualGap {
		band = "band (dual gap)"
	}
	return chart.Chart{
		Title: "Growth with V", X: chart.Axis{Label: "V", Log: true, Min: slices.Min(w.Vs), Max: slices.Max(w.Vs)}, Y: chart.Axis{Label: "queue units, or slots", Log: true, Floor: 1e-12},
		Series: []chart.Series{
			points(0, "backlog", w.Rows, func(r study.SweepRow) (float64, float64) { return r.V, r.Backlog }),
			points(1, "transient", w.Rows, func(r study.SweepRow) (float64, float64) { return r.V, r.TransientEnd }),
			points(2, band, w.Rows, func(r study.SweepRow) (float64, float64) { return r.V, r.Band }),
		},
	}
}

// TradeOff charts the steady objective against the backlog that it costs.
func TradeOff(w study.Sweep) chart.Chart {
	c := chart.Chart{Title: "Trade-off", X: chart.Axis{Label: "backlog", Log: true}, Y: chart.Axis{Label: "steady objective"}}
	c.Series = append(c.Series, points(0, "objective", w.Rows, func(r study.SweepRow) (float64, float64) { return r.Backlog, r.Objective }))
	if !math.IsNaN(w.Optimum) && len(w.Rows) > 0 {
		c.Series = append(c.Series, chart.Level("optimum", plain(w.Optimum), w.Optimum, chart.Green))
	}
	return c
}

// Rates charts the slots that each average needs against 1/ε.
func Rates(r study.Rates) chart.Chart {
	c := chart.Chart{
		Title: "Slots to stay within ε", Y: chart.Axis{Label: "slots", Log: true},
		X: chart.Axis{Label: "1/ε", Log: true, Min: 1 / slices.Max(r.Eps), Max: 1 / slices.Min(r.Eps)},
	}
	for i, kind := range study.Rated {
		c.Series = append(c.Series, points(i, kind.String(), r.Rows, func(row study.RatesRow) (float64, float64) { return 1 / row.Eps, row.Points[kind].Value() }))
	}
	return c
}
