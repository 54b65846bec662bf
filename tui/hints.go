package tui

import (
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
)

// hintGap parts hints, each of which is a key, a space, and what it does.
const hintGap = "  "

// hints returns the state of time as a badge, and the keys that matter now, the
// most useful first.
func (m *screen) hints() (badge, hints string) {
	const last = "  ? help  q quit"
	s := m.session
	ofView := m.deck.Shown().Hint
	if m.deck.Enlarged() != "" {
		ofView = "z next panel  esc all panels  " + ofView
	}
	switch {
	case m.isTuning():
		return "TUNING", "esc stop, and keep the best so far" + last
	case s.IsLoading():
		return "OPENING", "esc cancel" + last
	case s.Cursor > 0:
		return "CURSOR " + format.Count(s.Cursor), "←→ move  enter rewind here  esc drop" + last
	case s.Snapshot.AtStop:
		return fmt.Sprintf("STOP %d/%d", s.Stop(), s.Stops()), "enter next  backspace back  " + ofView + last
	case s.IsScriptAside() || s.StopText() != "":
		return "EXPERIMENT", "enter next stop  backspace undo  " + m.timeHint() + ofView + last
	case s.Stop() < s.Stops():
		return m.timeBadge(), "enter skip ahead  " + m.timeHint() + ofView + last
	case s.Snapshot.Halted != nil:
		return "STOPPED", "E edit  , settings  0 back to slot 0  w save  7 problem" + last
	case s.Snapshot.Comparison != nil, s.Snapshot.IsKept:
		return m.timeBadge(), m.timeHint() + "c keep  C clear  " + strings.ReplaceAll(ofView, "c compare", "e export") + last
	case m.isFirstLook():
		return "", "space pause  +/- V  o objective  L lessons  p problems  E edit  a average  z enlarge  c compare" + last
	}
	return m.timeBadge(), m.timeHint() + ofView + "  , settings  p problems  L lessons" + last
}

// isFirstLook reports whether a newcomer may be looking at a run that nobody has touched.
func (m *screen) isFirstLook() bool {
	s := m.session
	return m.deck.Shown() == &m.deck.Views[0] && m.deck.Enlarged() == "" && len(s.Snapshot.Events) == 0 && m.timeBadge() == ""
}

func (m *screen) timeBadge() string {
	if m.session.IsPaused() {
		return "PAUSED"
	}
	return m.session.Pace()
}

func (m *screen) timeHint() string {
	if m.session.IsPaused() {
		return "space resume  n one slot  "
	}
	return "space pause  "
}

// drawHints shows as many hints as fit, and always the last two.
func drawHints(on chart.Canvas, badge, hints string) {
	x := 0
	if badge != "" {
		x = on.Text(0, 0, " "+badge+" ", chart.Selected) + 1
	}
	var list []string
	for hint := range strings.SplitSeq(hints, hintGap) {
		if !slices.Contains(list, hint) {
			list = append(list, hint)
		}
	}
	for len(list) > 2 && x+on.Measure(strings.Join(list, hintGap)) > on.Width {
		list = slices.Delete(list, len(list)-3, len(list)-2)
	}
	for _, hint := range list {
		key, does, _ := strings.Cut(hint, " ")
		x = on.Text(x, 0, key, chart.Strong) + 1
		x = on.Text(x, 0, does, chart.Dim) + len(hintGap)
	}
}
