package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"driftscope/internal/display/report"
	"driftscope/internal/language/setting"
	"driftscope/internal/solve/optimum"
)

func (a *app) optimumCommand() *cobra.Command {
	return &cobra.Command{
		Use: "optimum PROBLEM", Short: "Print the true optimum, its multipliers and its accuracy",
		Example: "  driftscope optimum grid --objective quadratic\n  driftscope optimum mine.dpp --set 'demand = 3' --json",
		Args:    oneProblem, ValidArgsFunction: completeProblem,
		RunE: func(_ *cobra.Command, args []string) error { return a.optimum(args[0]) },
	}
}

func (a *app) optimum(name string) error {
	plan, err := a.plan(name)
	if err != nil {
		return err
	}
	if plan.Settings.Scheme == setting.Marginal { // it has no queues, so no multipliers of its own
		plan.Settings.Scheme = setting.Central
	}
	setup, err := plan.Cache.Setup(context.TODO(), plan.Settings)
	if err != nil {
		return err
	}
	var found *optimum.Result
	if a.showProgress(a.ctx, func(update func(float64, string)) (err error) {
		update(0, "finding the optimum")
		found, err = setup.Optimum(a.ctx)
		return err
	}) != nil {
		found = &optimum.Result{Reason: "the search was interrupted"}
	}
	if a.json {
		return printJSON(&a.console, report.NewOptimumJSON(setup, found))
	}
	text := report.Optimum(setup, found)
	a.paragraphs(strings.TrimSuffix(plan.Cache.Problem.Title+": "+plan.Settings.Objective, ": "), text.Status)
	a.details(text.Tables, text.Remarks)
	return nil
}
