package dialog

import "driftscope/internal/display/plots"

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
	{"penalty", "V·f, the part of a slot's score that wants a good objective."},
	{"drift", "The change of ½‖Q‖² in a slot. Its main part, Σ Q·g, is the rest of the score."},
	{"weight", "How many times a queue counts in the score. Its target is Vλ*/weight."},
	{"λ*, Vλ*", "The optimal prices (multipliers), and so the queues' target."},
	{"y.x, z.x", "A stand-in for the average of x, and the queue that ties the two."},
	{"d", "The dual function. Q/V climbs it, and its peak is f*."},
	{"gap", "How much worse than f* an average is. It can be negative while constraints are violated; on log axes that is drawn dashed."},
	{"violation", "By how much an average misses its worst constraint."},
	{"error, off by", "The larger of the violation and the size of the gap. Typical: its upper quartile in the later half."},
	{"band", "How far from target the queues hover when they start on it."},
	{"slack", "By how much an average keeps within a constraint. It is negative if that is missed."},
	{"backlog, wait", "What real queues hold, and the slots that an arrival spends in one on average."},
	{"≈", "Measured against an optimum that is estimated from a sample of states."},
	{"bound", "An optimum that leaves out the limits that depend on levels. No policy beats it."},
	{"SOLVING", "The optimum is still being sought. The run goes on, and its gaps come later."},
	{"TRANSIENT", "The queues have not yet come within 1.5 bands of their target."},
	{"STEADY", "They have. If the run is still far from optimal, the header says so, and T tunes it."},
	{"CYCLING", "They have stopped getting closer, and circle far from it."},
	{"INFEASIBLE", "No average meets all constraints, so the queues grow without end."},
	{"OVERLOADED", "More comes into real queues than can be served."},
	{"STOPPED", "No choice meets the always rows in this slot's state. The run so far is kept."},
	{"segment", "The time since the last change. Averages and axes start with it."},
	{"full", "The average of every slot in the segment."},
	{"staggered", "The average since the last restart."},
	{"held", "The average of the last complete frame, from restart to restart."},
	{"shifted", "The average of the later half of the segment."},
	{"adaptive", "The average over the window in which the queues drifted least."},
	{"ε", "A tolerance on gap and violation."},
	{"B, α, β, m", "Constants of the bounds: half the largest squared step of Q, the objective's curvature, the constraints' slope and their number."},
	{"shade, ┊", "The transient, or its end."},
	{"line, range", plots.Method + " The faint range around it holds every value."},
	{"┄", "A target, or another level to compare with."},
	{"▁", "The floor of a log axis: zero, or less than can be told from it."},
	{"▴ Δ", "On a time axis: a restart, a change."},
	{"★ ○ ● ◆", "On the plane: the optimum, an option, one that is chosen, the present."},
}
