package tui

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"

	"driftscope/internal/display/chart"
	"driftscope/internal/fixture"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
	"driftscope/internal/language/model"
)

func allKeys(but string) (keys []string) {
	for _, group := range keyTable() {
		for _, b := range group.bindings {
			keys = append(keys, strings.Fields(b.keys)...)
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return slices.Contains(strings.Fields(but), key) })
}

func TestRandomKeysAndSizesNeverBreakTheFrame(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	names := launch.BuiltIn()
	for name, text := range map[string]string{
		"fifty.dpp": fixture.Flows(50), "thirty.dpp": fixture.Aggregate(30, func(i int) int { return i / 3 }),
		"one.dpp": "title 世界 é\nvar θ in [0, 0]\nminimize θ", "unknown.dpp": "random a, b, c, d ~ poisson(1000)\nvar x in [0, 1]\nminimize mean(a * b * c * d * x)\nx >= 0.5",
	} {
		names = append(names, fixture.Write(t, dir, name, text))
	}
	if slices.Sort(names); testing.Short() {
		names = []string{"aggregate", "downlink", "price"}
	}
	for seed, name := range names {
		rng, keys := rand.New(rand.NewPCG(uint64(seed), 7)), allKeys("e G g")
		p := sitDown(t, name)
		p.hasty, p.config.ASCII, p.theme = true, seed%3 == 0, chart.NewTheme(colorprofile.Profile(1+seed%5), seed%2 == 0)
		for turn := range 90 {
			p.press(keyOf(keys[rng.IntN(len(keys))]))
			if turn%15 == 0 {
				p.overlay = nil
				p.show(viewID(turn / 15))
			}
			p.idle()
			if rng.IntN(3) == 0 {
				p.waits(rng.Int64N(60))
			}
			width, height := rng.IntN(160), 1+rng.IntN(55)
			content := p.resizes(width, height).View().Content
			p.click(rng.IntN(160), rng.IntN(55))
			lines := strings.Split(content, "\n")
			if len(lines) > height || slices.ContainsFunc(lines, func(line string) bool { return format.Width(line) > width }) {
				t.Fatalf("%s at %d×%d:\n%s", name, width, height, content)
			}
			if p.config.ASCII && strings.ContainsFunc(content, func(r rune) bool { return r > 126 }) || strings.Contains(content, "NaN") || strings.Contains(content, "%!") {
				t.Fatalf("%s shows what it should not:\n%s", name, content)
			}
		}
	}
}

func numbersOf(s *run.Snapshot) string {
	return fmt.Sprint(s.End, s.Settings.V, s.Settings.Average, s.Start, s.Phase, s.TransientEnd, s.Queues, s.Samples)
}

func replay(t *testing.T, name string, flags launch.Flags, slots int64) *run.Snapshot {
	active := fixture.Must(fixture.Must(flags.Plan(t.Context(), fixture.Must(launch.Open(t.Context(), name)))).Start(t.Context(), run.Options{}))
	if err := active.AdvanceTo(t.Context(), slots); err != nil {
		t.Fatal(err)
	}
	return fixture.Must(active.Finish(t.Context()))
}

func TestWhatIsSavedReplaysToIdenticalNumbers(t *testing.T) {
	t.Chdir(t.TempDir())
	keys := strings.Fields("+ - o a s [ ] r k m d D n 0 c h left left enter")
	for seed := uint64(0); seed < 40 && (seed < 3 || !testing.Short()); seed++ {
		rng := rand.New(rand.NewPCG(seed, 8))
		name := []string{"grid", "random-sets", "downlink", "energy", "aggregate"}[seed%5]
		p := sitDown(t, name, fmt.Sprint("seed = ", seed), fmt.Sprint("runs = ", 1+seed%2))
		for range 25 {
			if p.hits(keys[rng.IntN(len(keys))]); rng.IntN(8) == 0 {
				p.hits(", " + strings.Repeat("down ", rng.IntN(11)) + "right esc")
			} else if p.timeline.Cursor == 0 {
				p.waits(rng.Int64N(3) * rng.Int64N(200))
			}
		}
		path := fmt.Sprint(seed, ".dpp")
		p.hits("esc").waits(1).hits("w").types(path)
		want := numbersOf(p.timeline.Snapshot)
		if got := numbersOf(replay(t, path, launch.Flags{}, p.timeline.End)); got != want {
			t.Fatalf("seed %d: the saved file gives\n%.300s\nand the screen had\n%.300s", seed, got, want)
		}

		var flags launch.Flags
		for _, word := range launch.Command(p.timeline.Snapshot) {
			if text, is := strings.CutPrefix(word, "--set "); is {
				flags.Sets = append(flags.Sets, strings.Trim(text, "'"))
			} else if text, is := strings.CutPrefix(word, "--at "); is {
				flags.Ats = append(flags.Ats, strings.Trim(text, "'"))
			}
		}
		if got := numbersOf(replay(t, name, flags, p.timeline.End)); got != want {
			t.Fatalf("seed %d: the command %v gives\n%.300s\nand the screen had\n%.300s", seed, flags, got, want)
		}
	}
}

func TestNoKeyIsBoundTwice(t *testing.T) {
	keys := slices.Sorted(slices.Values(allKeys("")))
	if count := len(keys); len(slices.Compact(keys)) != count || len(views) != len(model.ViewNames) {
		t.Errorf("keys %v for %d views", allKeys(""), len(views))
	}
}
