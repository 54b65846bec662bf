package dialog

// Term is a word or a symbol of the screen, and what it means.
type Term struct{ Name, Meaning string }

// Glossary serves the help and the manual.
var Glossary = []Term{
	{"t, slot", "One step of the method; t counts them from the start of the run."},
	{"f, f*", "The objective, and its true optimum, found without the method."},
	{"x, x*", "A slot's decision, and an optimal average of decisions."},
	{"g", "A constraint, written so that its average must be at most 0."},
	{"Q, ‖Q‖", "The queues, one for each constraint, and their length as a vector."},
	{"V", "The weight of f. The error falls like 1/V, and the queues grow like V."},
	{"λ*, Vλ*", "The optimal prices (multipliers), and so the queues' target."},
	{"y.x, z.x", "A stand-in for the average of x, and the queue that ties the two."},
	{"d", "The dual function. Q/V climbs it, and its peak is f*."},
	{"gap", "How much worse than f* an average is. It can be negative while constraints are violated; on log axes that is drawn dashed."},
	{"violation", "By how much an average misses its worst constraint."},
	{"off by", "The larger of the violation and the size of the gap."},
	{"band", "How far from target the queues hover when they start on it."},
	{"TRANSIENT", "The queues have not yet come within 1.5 bands of their target."},
	{"STEADY", "They have."},
	{"CYCLING", "They have stopped getting closer, and circle far from it."},
	{"segment", "The time since the last change. Averages and axes start with it."},
	{"full", "The average of every slot in the segment."},
	{"staggered", "The average since the last restart."},
	{"held", "The average of the last complete frame, from restart to restart."},
	{"shifted", "The average of the later half of the segment."},
	{"adaptive", "The average over the window in which the queues drifted least."},
	{"ε", "A tolerance on gap and violation."},
	{"B, α, β, m", "Constants of the bounds: half the largest squared step of Q, the objective's curvature, the constraints' slope and their number."},
	{"▴ ● ◆", "On a time axis: a restart, the end of the transient, a change."},
	{"╷ ╵", "The highest and lowest value in a column. The line is its median."},
	{"≤1e-9", "The floor of a log axis. Zero and anything smaller lie on it."},
	{"····", "A target; the 10% and 90% runs of an ensemble; faintly, the last segment."},
}
