package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"driftscope/internal/lab/study"
)

// studyCommand completes a command that measures a problem.
func (a *app) studyCommand(cmd *cobra.Command, measure func(name string) error) *cobra.Command {
	cmd.Args = oneProblem
	cmd.ValidArgsFunction = completeProblem
	cmd.RunE = func(_ *cobra.Command, args []string) error { return measure(args[0]) }
	cmd.Flags().StringVar(&a.slots, "slots", "", "give up on a point after `N` slots (default: about 20 s of work)")
	a.addExportFlags(cmd)
	return cmd
}

// subject opens the problem of a study.
func (a *app) subject(name string) (study.Subject, error) {
	plan, err := a.plan(name)
	if err != nil {
		return study.Subject{}, err
	}
	slots, err := a.slotCount(0)
	subject := study.Subject{
		Cache: plan.Cache, Settings: plan.Settings, Script: plan.Script,
		MaxSlots: slots, RunsGiven: a.gives(plan.Cache.Problem, "runs"),
	}
	return subject, errors.Join(err, a.checkFiles())
}

// measure takes a study's points under a progress bar. An interruption keeps those that are done.
func measure[S study.Study[S]](a *app, subject study.Subject, s S) (S, error) {
	err := a.showProgress(a.ctx, func(update func(float64, string)) (err error) {
		show := func(s S) {
			p := s.Progress()
			update(float64(p.Done)/float64(p.Total), p.Next)
		}
		show(s)
		s, err = study.Measure(a.ctx, subject, s, show)
		return err
	})
	if err != nil && a.ctx.Err() != nil {
		a.warn("Interrupted; these are the points that were done.")
		return s, nil
	}
	return s, err
}
