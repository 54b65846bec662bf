package tui

import (
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/tui/internal/page"
)

// hint is a key or a pair of keys, and what it does in a word or two.
type hint struct{ keys, does string }

// hintsOf reads hints that stand two spaces apart, as in "q quit  ? help". Of two
// for the same keys it keeps the first.
func hintsOf(texts ...string) (hints []hint) {
	for text := range strings.SplitSeq(strings.Join(texts, "  "), "  ") {
		keys, does, _ := strings.Cut(text, " ")
		isNew := !slices.ContainsFunc(hints, func(h hint) bool { return h.keys == keys })
		if keys != "" && isNew {
			hints = append(hints, hint{keys, does})
		}
	}
	return hints
}

// hints returns the state of time as a badge, and the keys that matter now, the
// most useful first.
func (m *screen) hints() (badge string, hints []hint) {
	badge, texts := m.situation()
	hints = hintsOf(append(texts, "? help  q quit")...)
	return badge, slices.DeleteFunc(hints, m.isIdle)
}

func (m *screen) situation() (badge string, hints []string) {
	s := m.session
	ofView := m.deck.Shown().Hint
	if m.deck.Enlarged() != "" {
		ofView = "z next panel  esc all panels  " + ofView
	}
	switch {
	case m.isTuning():
		return "TUNING", []string{"esc stop, and keep the best so far"}
	case s.IsLoading():
		return "OPENING", []string{"esc cancel"}
	case s.Cursor > 0:
		return "CURSOR " + format.Count(s.Cursor), []string{"←→ move  enter rewind here  esc drop"}
	case s.Snapshot.AtStop:
		return fmt.Sprintf("STOP %d/%d", s.Stop(), s.Stops()), []string{"enter next  backspace back", ofView}
	case s.IsScriptAside() || s.StopText() != "":
		return "EXPERIMENT", []string{"enter next stop  backspace undo", m.timeHint(), ofView}
	case s.Stop() < s.Stops():
		return m.timeBadge(), []string{"enter skip ahead", m.timeHint(), ofView}
	case s.Snapshot.Halted != nil:
		return "", []string{"4 that slot  E edit  , settings  0 back to slot 0  w save"}
	case s.Snapshot.IsKept:
		return m.timeBadge(), []string{"+/- V  o objective  , settings  C clear", m.timeHint(), ofView}
	case s.Snapshot.Comparison != nil:
		return m.timeBadge(), []string{m.timeHint(), "c keep  C clear  e export", ofView}
	case m.isFirstLook():
		return "", []string{m.remedy(), "space pause  +/- V  o objective  L lessons  p problems  E edit  , settings", ofView}
	}
	return m.timeBadge(), []string{m.remedy(), m.timeHint(), ofView, ", settings  p problems  L lessons"}
}

// remedy is the key that may mend a poor run, if it is one.
func (m *screen) remedy() string {
	now := m.session.Snapshot
	switch {
	case report.BadgeOf(&now.Segment).Severity != report.Bad:
		return ""
	case now.HasPrices() && (now.Phase == run.Steady || now.Phase == run.Transient):
		return "T tune"
	}
	return ", settings"
}

// isIdle reports whether a key would do nothing for this problem.
func (m *screen) isIdle(h hint) bool {
	now := m.session.Snapshot
	switch h.keys {
	case "o":
		return len(now.Problem.Objectives) < 2
	case "+/-", "u":
		return now.Setup.Original.NoObjective
	case "k":
		return len(now.Queues) == 0
	case "m", "d/D":
		return !now.Problem.HasNodes()
	}
	return false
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
		return "space resume  n one slot"
	}
	return "space pause"
}

// drawHints shows as many hints as fit, and always the last two.
func drawHints(on chart.Canvas, badge string, hints []hint) {
	page.Fitted(on, max(len(hints)-2, 0), func(leftOut int) page.Page {
		end := max(len(hints)-2, 0)
		return page.Page{hintLine(on, badge, slices.Concat(hints[:end-leftOut], hints[end:]))}
	}).Draw(on, 0)
}

func hintLine(on chart.Canvas, badge string, hints []hint) (line page.Line) {
	x := 0
	if badge != "" {
		line = page.Line{page.In(chart.Selected, " "+badge+" ")}
		x = on.Measure(badge) + 3
	}
	for _, h := range hints {
		line = append(line, page.Strong(h.keys).At(x), page.Dim(h.does))
		x += on.Measure(h.keys) + on.Measure(h.does) + 3
	}
	return line
}
