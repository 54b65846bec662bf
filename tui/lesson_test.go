package tui

import (
	"fmt"
	"strings"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/presets"
)

func TestEveryLessonCanBeWalkedBothWays(t *testing.T) {
	for _, name := range presets.Lessons() {
		p := sitDown(t, name).waits(10)
		var screens []string
		for stop := 1; stop <= p.session.Stops(); stop++ {
			say := p.now().Events[p.now().Next-1].Text
			if p.sees(fmt.Sprintf("STOP %d/%d", stop, p.session.Stops())); !strings.Contains(p.reads(), say) {
				t.Errorf("%s: the text of stop %d is cut:\n%s", name, stop, p.text())
			}
			screens = append(screens, p.text())
			p.hits("enter").waits(1e5 * int64(min(p.session.Stops()-stop, 1)))
		}
		p.sees("Lessons, in the order").hits("esc backspace backspace")
		if got := p.text(); got != screens[len(screens)-2] {
			t.Errorf("%s: going back shows\n%s\nin place of\n%s", name, got, screens[len(screens)-2])
		}
	}
}

func TestEnterDuringAReplayKeepsItsGoal(t *testing.T) {
	path := fixture.Write(t, t.TempDir(), "a.dpp", "var x in [0, 1]\nminimize x\nat 0 say One\nat 1 say Two\nat 3e7 say Three\nat 3e7 say Four")
	p := sitDown(t, path)
	p.session.GoToStop(3)
	p.catchUp()
	p.until(func() bool { return p.now().End > 1 })
	if p.now().Seeking {
		p.hits("enter")
	}
	p.sees("STOP 3/4", "Three")
}

func TestAnExperimentSetsTheLessonAside(t *testing.T) {
	p := sitDown(t, "transient").hits("enter enter").sees("STOP 2/")
	want := p.text()
	p.hits("-").waits(9000).sees("V 100 ", "t 10,000", "EXPERIMENT").hits("backspace")
	if p.text() != want {
		t.Errorf("back at the stop:\n%s", p.text())
	}
	p.hits("n n n").sees("t 1,003", "V 200").hits("enter").sees("STOP 3/", "t 1,000")
}

const script = `var x in [0, 4]
minimize x^2
need: x >= 1
at 50 view overview gap
at 50 say Press + and watch the gap.
at 90 view overview gaps
at 90 say The end.
`

func TestAStopShowsItsPanelAndKeepsItsTextThroughAnExperiment(t *testing.T) {
	p := sitDown(t, fixture.Write(t, t.TempDir(), "a.dpp", script)).waits(50).sees("STOP 1/2", "gap").seesNo("Queue norm")
	p.hits("+").waits(500).sees("EXPERIMENT", "Press . and watch")
	p.hits("l").sees("Press . and watch", "Linear axes").hits("left").sees("Press . and watch", "CURSOR")
	p.hits("esc enter").sees("The end", "no panel called gaps here; it has .*gap").seesNo("and watch")
}

func TestTheLessonsAreListedInOrderWithTheirLength(t *testing.T) {
	first := presets.Lessons()[0]
	p := sitDown(t, "grid").sees("L lessons").hits("L").sees(fmt.Sprintf(`▸ %s 1\. .* %d min`, first, presets.Minutes(first)))
	p.hits("enter").waits(1e5).sees("STOP 1/")
}
