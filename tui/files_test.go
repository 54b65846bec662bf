package tui

import (
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/fixture"
	"driftscope/internal/lab/launch"
)

func TestSavingAsksBeforeReplacingAndSurvivesFailure(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Write(t, ".", "mine.dpp", "precious")
	p := sitDown(t, "grid").waits(100).hits("w").types("mine.dpp").sees("exists. Replace it").hits("n")
	if got := string(fixture.Must(os.ReadFile("mine.dpp"))); got != "precious" {
		t.Errorf("it now holds %q", got)
	}
	p.hits("w").types("nowhere/x.dpp").sees("cannot write nowhere/x.dpp", "t 100 ")
	p.hits("w").types("mine.dpp").hits("y").sees("Wrote mine.dpp")
	sitDown(t, "mine.dpp").waits(1000).sees("t 100 ", "saved here")
	p.hits("e").types("a.gif").sees("end the name with").types("a.csv").sees("Wrote a.csv").hits("e enter").sees("Wrote grid-overview.png")
}

func TestTheFileIsReloadedWhenSaved(t *testing.T) {
	t.Chdir(t.TempDir())
	save := func(text string) { fixture.Write(t, ".", "mine.dpp", text) }
	save("var x in [0, 4]\nminimize x^2\nx >= 1\n")
	p := sitDown(t, "mine.dpp").hits("+").waits(10).hits("space")
	save("var x in [0, 4]\nminimize xx^2\nx >= 1\n")
	p.until(func() bool { return p.session.Mistake() != "" })
	p.waits(10).sees("mine.dpp:2:10: .*did you mean x", "t 20 ")
	save("title Mended\nvar x in [0, 4]\nminimize x^2\nx >= 2\n")
	p.until(func() bool { return p.session.Mistake() == "" })
	p.idle()
	if p.sees("Mended", "V 200", "Reloaded"); p.now().Best() != 4 {
		t.Errorf("the optimum is %v", p.now().Best())
	}
}

func TestCreatingAMissingTraceReloads(t *testing.T) {
	t.Chdir(t.TempDir())
	p := sitDown(t, fixture.Write(t, ".", "mine.dpp", "var x in [0, 4]\nminimize x^2\n"))
	fixture.Write(t, ".", "mine.dpp", "title Traced\nrandom a from \"a.csv\"\nvar x in [0, 4]\nminimize x^2\nmean(a - x) <= 0\n")
	p.until(func() bool { return p.session.Mistake() != "" })
	p.idle().sees("a.csv")
	fixture.Write(t, ".", "a.csv", "a\n1\n3\n")
	p.until(func() bool { return p.session.Mistake() == "" })
	p.idle().sees("Traced", "Reloaded")
}

func TestASlowFileShowsItsStageAndCanBeLeft(t *testing.T) {
	p := arrive(t, Config{Open: func(ctx context.Context, doing func(string)) (launch.Plan, error) {
		doing("Compiling huge.dpp")
		<-ctx.Done()
		return launch.Plan{}, ctx.Err()
	}})
	p.until(func() bool { return strings.HasPrefix(p.stage, "Compiling") })
	p.Update(keyOf("+"))
	p.pastes("text").sees("Compiling huge.dpp", "q quit")
	_, command := p.Update(keyOf("q"))
	if command == nil || command() != (tea.QuitMsg{}) {
		t.Error("q does not quit")
	}
}

func TestAFileThatCannotBeOpenedIsReportedWithoutAScreen(t *testing.T) {
	mistake := errors.New("no such file")
	_, err := Run(t.Context(), Config{Open: func(context.Context, func(string)) (launch.Plan, error) { return launch.Plan{}, mistake }})
	if err != mistake {
		t.Errorf("got %v", err)
	}
}

func TestARescuedRunReplays(t *testing.T) {
	t.Chdir(t.TempDir())
	p := sitDown(t, "downlink").waits(300).hits("+").waits(200)
	if message := p.rescue().Error(); !strings.Contains(message, "500 slots, is saved in downlink-rescued.dpp") {
		t.Fatal(message)
	}
	if got, want := numbersOf(replay(t, "downlink-rescued.dpp", launch.Flags{}, 500)), numbersOf(p.now()); got != want {
		t.Errorf("got\n%.300s\nwant\n%.300s", got, want)
	}
}

func TestAPresetIsEditedByWayOfACopy(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the editor here is a line of sh")
	}
	t.Chdir(t.TempDir())
	p := sitDown(t, "energy").hits("+")
	path := fixture.Must(copyOf(p.now().Problem))
	if err := editorCommand(`printf 'var more in [0, 1]\n' >>`, path).Run(); err != nil {
		t.Fatal(err)
	}
	p.session.SwitchTo(path)
	p.idle().sees("Reloaded energy-copy.dpp", "V 400")
	if got := p.now().Setup.Original.VarNames(); len(got) != 2 {
		t.Errorf("the variables are %v", got)
	}
}
