package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"driftscope/internal/display/export"
	"driftscope/internal/display/plots"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/format"
)

const defaultSlots = 100_000

func (a *app) runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "run PROBLEM", Short: "Run without the screen, and print all averages and the gap chart",
		Example: `  driftscope run grid --slots 1e6
  driftscope run random-sets --runs 64 --figure gaps.png --csv gaps.csv
  driftscope run grid --at '1000 set V = 400' --json`,
		Args: oneProblem, ValidArgsFunction: completeProblem,
		RunE: func(_ *cobra.Command, args []string) error {
			plan, err := a.plan(args[0])
			if err != nil {
				return err
			}
			return a.run(plan)
		},
	}
	cmd.Flags().StringVar(&a.slots, "slots", "", "run for `N` slots (default 100000)")
	a.addExportFlags(cmd)
	return cmd
}

func (a *app) run(plan launch.Plan) error {
	slots, err := a.slotCount(defaultSlots)
	if err != nil {
		return err
	}
	active, err := plan.Start(context.TODO(), run.Options{})
	if err := errors.Join(err, a.checkFiles()); err != nil {
		return err
	}
	if err := a.showProgress(a.ctx, func(update func(float64, string)) error { return a.advance(active, slots, update) }); err != nil && a.ctx.Err() == nil {
		return err
	}
	interrupted := active.Slot() < slots
	if now := active.Snapshot(); now.End == now.Start {
		return failed(errors.New("interrupted before any slot was run with the last settings"))
	}
	s, err := active.Finish(context.Background())
	if err != nil {
		return err
	}
	if interrupted {
		a.warn("Interrupted after %s.", format.Of(s.End, "slot"))
	}
	timeline := plots.Timeline{Snapshot: s}
	if a.json {
		err = printJSON(&a.console, report.NewRunJSON(s, interrupted))
	} else {
		a.paragraphs(report.Caption(s), report.Outcome(&s.Segment))
		a.table(report.Averages(&s.Segment, s.Last()))
		a.chart(timeline.Gap())
	}
	timeline.Whole = true
	return errors.Join(err, a.writeFiles(export.OfRun(timeline)))
}

// advance runs in steps that take a moment each, to report progress between them.
func (a *app) advance(active *run.Run, slots int64, update func(float64, string)) error {
	update(0, "finding the optimum")
	for step := int64(1); active.Slot() < slots; {
		began := time.Now()
		if err := active.AdvanceTo(a.ctx, min(slots, active.Slot()+step)); err != nil {
			return err
		}
		if time.Since(began) < 100*time.Millisecond {
			step *= 2
		}
		update(float64(active.Slot())/float64(slots), "slot "+format.Count(active.Slot()))
	}
	return nil
}

// checkFiles refuses a bad export before the work that it would waste.
func (a *app) checkFiles() error {
	if _, err := export.FigureKind(a.files.figure); err != nil && a.files.figure != "" {
		return err
	}
	if a.files.csv != "" && a.files.csv == a.files.figure {
		return errors.New("--csv and --figure name the same file")
	}
	for _, path := range []string{a.files.csv, a.files.figure} {
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return failed(fmt.Errorf("cannot write %q: there is no folder %q", path, filepath.Dir(path)))
		}
		if export.WouldReplace(path) && !a.files.force && !a.confirm(fmt.Sprintf("Replace %q?", path)) {
			return fmt.Errorf("%q exists, and was left as it is\n  fix: choose another name, or add --force to replace it", path)
		}
	}
	return nil
}

func (a *app) writeFiles(result export.Result) (err error) {
	if a.files.csv != "" {
		err = result.WriteCSV(a.files.csv)
	}
	if a.files.figure != "" {
		err = errors.Join(err, result.WriteFigure(a.files.figure))
	}
	return failed(err)
}
