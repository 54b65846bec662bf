package run

import (
	"math"
	"strconv"

	"driftscope/internal/language/setting"

	"gonum.org/v1/gonum/floats"
)

// maxKnocked keeps a saved knock readable.
const maxKnocked = 50

// Knock returns the set statements that throw the queues well out of their band.
// They are ordinary statements, so that a saved run replays them.
func (r *Segment) Knock() (statements []string) {
	queues := r.Setup.Form.Queues()[:min(len(r.Queues), maxKnocked)]
	size := max(floats.Norm(r.Target, 2), floats.Norm(r.Queues, 2), 0.1*r.Settings.V, 1)
	if r.Band > 0 && !r.ByDualGap {
		size = max(size, 10*r.Band)
	}
	for k, queue := range queues {
		push := size / math.Sqrt(float64(len(queues)))
		level := r.Queues[k] + push
		if k%2 == 1 && (queue.Equality || r.Queues[k] >= push) {
			level = r.Queues[k] - push
		}
		level, _ = strconv.ParseFloat(strconv.FormatFloat(level, 'g', 3, 64), 64)
		statements = append(statements, "queue "+queue.Name+" = "+setting.Exact(level))
	}
	return statements
}
