package plots

import (
	"driftscope/internal/lab/run"
	"driftscope/internal/solve/optimum"
)

func (t *Timeline) grows() bool { return t.Phase == run.Infeasible }

func isEstimated(r *run.Segment) bool {
	return r.Optimum != nil && r.Optimum.Status == optimum.Unknown && r.Optimum.Estimate != nil
}

func isBound(r *run.Segment) bool { return r.Optimum != nil && r.Optimum.Relaxed }

// about returns the sign that marks what rests on an estimated optimum.
func about(r *run.Segment) string {
	if isEstimated(r) {
		return "≈"
	}
	return ""
}
