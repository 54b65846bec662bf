package report

import (
	"encoding/json"
	"math"

	"driftscope/internal/lab/run"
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
