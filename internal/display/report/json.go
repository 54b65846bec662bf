package report

import (
	"encoding/json"
	"math"

	"driftscope/internal/lab/run"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/optimum"
)

// The JSON fields here are promised to users: add to them, but change none.

// number is null when it is not finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if v := float64(n); !math.IsNaN(v) && !math.IsInf(v, 0) {
		return json.Marshal(v + 0)
	}
	return []byte("null"), nil
}

var unknown = number(math.NaN())

// named pairs the user's own names with their values.
func named(names []string, values []float64) map[string]number {
	pairs := map[string]number{}
	for i, name := range names {
		pairs[name] = number(values[i])
	}
	return pairs
}

// OptimumJSON is the output of optimum --json.
type OptimumJSON struct {
	Status      string            `json:"status"`
	Reason      string            `json:"reason,omitempty"`
	Objective   number            `json:"objective"`
	X           map[string]number `json:"x"`
	Multipliers map[string]number `json:"multipliers"`
	Unique      *bool             `json:"unique"`
	Accuracy    number            `json:"accuracy"`
}

// NewOptimumJSON fills an OptimumJSON.
func NewOptimumJSON(s *run.Setup, found *optimum.Result) OptimumJSON {
	if found.Status != optimum.Optimal {
		return OptimumJSON{Status: found.Status.String(), Reason: found.Reason, Objective: unknown, Accuracy: unknown}
	}
	return OptimumJSON{
		Status: found.Status.String(), Objective: number(s.Program.Sense() * found.Value), X: named(s.Original.VarNames(), found.X),
		Multipliers: named(s.Form.QueueNames(), found.Multipliers), Unique: &found.Unique, Accuracy: number(found.Accuracy),
	}
}

// RunJSON is the output of run --json.
type RunJSON struct {
	Slots        int64                  `json:"slots"`
	V            number                 `json:"v"`
	Seed         uint64                 `json:"seed"`
	Runs         int                    `json:"runs"`
	Status       string                 `json:"status"`
	Optimum      number                 `json:"optimum"`
	Accuracy     number                 `json:"accuracy"`
	Phase        string                 `json:"phase"`
	TransientEnd number                 `json:"transient_end"`
	Band         number                 `json:"band"`
	ByDualGap    bool                   `json:"by_dual_gap"`
	Messages     *int                   `json:"messages_per_slot,omitempty"`
	Queues       map[string]number      `json:"queues"`
	Averages     map[string]averageJSON `json:"averages"`
	Interrupted  bool                   `json:"interrupted"`
}

type averageJSON struct {
	From            int64             `json:"from"`
	To              int64             `json:"to"`
	X               map[string]number `json:"x"`
	Objective       number            `json:"objective"`
	Gap             number            `json:"gap"`
	Violation       number            `json:"violation"`
	GapSpread       []number          `json:"gap_spread,omitempty"`
	ViolationSpread []number          `json:"violation_spread,omitempty"`
}

// NewRunJSON fills a RunJSON.
func NewRunJSON(s *run.Snapshot, interrupted bool) RunJSON {
	out := RunJSON{
		Slots: s.End, V: number(s.Settings.V), Seed: s.Settings.Seed, Runs: s.Settings.Runs, Status: s.Optimum.Status.String(),
		Optimum: number(s.Best()), Accuracy: unknown, Phase: s.Phase.String(), TransientEnd: unknown, Band: number(s.Band), ByDualGap: s.ByDualGap,
		Queues: named(s.Setup.Form.QueueNames(), s.Queues), Averages: map[string]averageJSON{}, Interrupted: interrupted,
	}
	if s.Optimum.Status == optimum.Optimal {
		out.Accuracy = number(s.Optimum.Accuracy)
	}
	if s.Phase == run.Steady {
		out.TransientEnd = number(s.TransientEnd)
	}
	if s.Problem.HasNodes() {
		out.Messages = &s.Setup.Layout.Messages
	}
	for kind, a := range s.Last().Averages {
		average := averageJSON{
			From: a.From, To: a.To, X: named(s.Setup.Original.VarNames(), a.X),
			Objective: number(a.Objective), Gap: number(a.Gap.Mean), Violation: number(a.Violation.Mean),
		}
		if s.Settings.Runs > 1 {
			average.GapSpread = []number{number(a.Gap.Lo), number(a.Gap.Hi)}
			average.ViolationSpread = []number{number(a.Violation.Lo), number(a.Violation.Hi)}
		}
		out.Averages[setting.Average(kind).String()] = average
	}
	return out
}

// SweepJSON is the output of sweep --json.
type SweepJSON struct {
	Rows        []sweepRowJSON `json:"rows"`
	Exponents   sweepFitsJSON  `json:"exponents"`
	Errors      sweepFitsJSON  `json:"standard_errors"`
	Runs        int            `json:"runs"`
	ByDualGap   bool           `json:"by_dual_gap"`
	Interrupted bool           `json:"interrupted"`
}

type sweepRowJSON struct {
	V            number `json:"v"`
	Objective    number `json:"objective"`
	Gap          number `json:"gap"`
	GapError     number `json:"gap_error"`
	Violation    number `json:"violation"`
	Backlog      number `json:"backlog"`
	TransientEnd number `json:"transient_end"`
	Band         number `json:"band"`
}

type sweepFitsJSON struct {
	Gap          number `json:"gap"`
	Backlog      number `json:"backlog"`
	TransientEnd number `json:"transient_end"`
	Band         number `json:"band"`
}

// NewSweepJSON fills a SweepJSON.
func NewSweepJSON(w study.Sweep) SweepJSON {
	gap, backlog, transient, band := w.Exponents()
	out := SweepJSON{
		Rows: []sweepRowJSON{}, Runs: w.Runs, ByDualGap: w.ByDualGap, Interrupted: !w.Done(),
		Exponents: sweepFitsJSON{number(gap.Exponent), number(backlog.Exponent), number(transient.Exponent), number(band.Exponent)},
		Errors:    sweepFitsJSON{number(gap.Error), number(backlog.Error), number(transient.Error), number(band.Error)},
	}
	for _, r := range w.Rows {
		out.Rows = append(out.Rows, sweepRowJSON{
			number(r.V), number(r.Objective), number(r.Gap), number(r.GapError), number(r.Violation), number(r.Backlog), number(r.TransientEnd), number(r.Band),
		})
	}
	return out
}

// RatesJSON is the output of rates --json. Its maps go by the names of averages.
type RatesJSON struct {
	Rows        []ratesRowJSON    `json:"rows"`
	Exponents   map[string]number `json:"exponents"`
	Errors      map[string]number `json:"standard_errors"`
	Proven      map[string]number `json:"proven"`
	Class       *string           `json:"class"`
	Caveat      string            `json:"caveat,omitempty"`
	Runs        int               `json:"runs"`
	Interrupted bool              `json:"interrupted"`
}

type ratesRowJSON struct {
	Eps     number            `json:"eps"`
	V       number            `json:"v"`
	Horizon int64             `json:"horizon"`
	Slots   map[string]number `json:"slots"`
	Marks   map[string]string `json:"marks"`
}

// NewRatesJSON fills a RatesJSON.
func NewRatesJSON(r study.Rates) RatesJSON {
	byAverage := func(value func(setting.Average) float64) map[string]number {
		values := map[string]number{}
		for _, kind := range study.Rated {
			values[kind.String()] = number(value(kind))
		}
		return values
	}
	out := RatesJSON{
		Rows: []ratesRowJSON{}, Caveat: r.Proof.Caveat, Runs: r.Runs, Interrupted: !r.Done(),
		Exponents: byAverage(func(kind setting.Average) float64 { return r.Exponent(kind).Exponent }),
		Errors:    byAverage(func(kind setting.Average) float64 { return r.Exponent(kind).Error }),
	}
	if len(r.Rows) > 0 {
		out.Class, out.Proven = new(r.Proof.Class.String()), byAverage(func(kind setting.Average) float64 { return r.Proof.Exponents[kind] })
	}
	for _, row := range r.Rows {
		marks := map[string]string{}
		for _, kind := range study.Rated {
			marks[kind.String()] = row.Points[kind].Mark.String()
		}
		slots := byAverage(func(kind setting.Average) float64 { return row.Points[kind].Value() })
		out.Rows = append(out.Rows, ratesRowJSON{number(row.Eps), number(row.V), row.Horizon, slots, marks})
	}
	return out
}
