package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"driftscope/internal/display/export"
	"driftscope/internal/display/plots"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
)

func (a *app) studyCommand(cmd *cobra.Command, run func(name string) error) *cobra.Command {
	cmd.Args, cmd.ValidArgsFunction = oneProblem, completeProblem
	cmd.RunE = func(_ *cobra.Command, args []string) error { return run(args[0]) }
	cmd.Flags().StringVar(&a.slots, "slots", "", "give up on a point after `N` slots (default: about 20 s of work)")
	a.addExportFlags(cmd)
	return cmd
}

// subject opens the problem of a study, with an ensemble unless flags or file give one.
func (a *app) subject(name string, runs int) (study.Subject, error) {
	plan, err := a.plan(name)
	if err != nil {
		return study.Subject{}, err
	}
	if plan.Settings.Runs == 1 && !a.gives(plan.Cache.Problem, "runs") {
		plan.Settings.Runs = runs
	}
	slots, err := a.slotCount(0)
	return study.Subject{Cache: plan.Cache, Settings: plan.Settings, Script: plan.Script, MaxSlots: slots}, errors.Join(err, a.checkFiles())
}

// measure takes points one after another. An interruption keeps those that are done.
func (a *app) measure(name string, points []float64, next func() error) error {
	err := a.showProgress(a.ctx, func(update func(float64, string)) error {
		for i, point := range points {
			update(float64(i)/float64(len(points)), name+" = "+format.Number(point, 6))
			if err := next(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil && a.ctx.Err() != nil {
		a.warn("Interrupted; these are the points that were done.")
		return nil
	}
	return err
}

func (a *app) sweepCommand() *cobra.Command {
	return a.studyCommand(&cobra.Command{
		Use: "sweep PROBLEM", Short: "Measure the trade-off between cost and backlog over V",
		Long: `For each V, sweep measures the steady objective and backlog, the transient and the band.
-V takes a list; by default it spans the problem's own V. A random problem gets 16 runs.`,
		Example: "  driftscope sweep downlink -V 1,5,20,100\n  driftscope sweep random-sets -V 200,800,3200 --objective quadratic --figure sweep.svg",
	}, a.sweep)
}

func (a *app) sweep(name string) (err error) {
	var w study.Sweep
	if list := a.takeV(); list != nil {
		if w.Vs, err = parseList("-V", *list, setting.MinV, setting.MaxV); err != nil {
			return err
		}
	}
	subject, err := a.subject(name, study.SweepRuns)
	if err != nil {
		return err
	}
	if w.Vs == nil {
		w.Vs = study.VsAround(subject.Settings.V)
	}
	if err := a.measure("V", w.Vs, func() (err error) { w, err = w.Next(a.ctx, subject); return err }); err != nil {
		return err
	}
	if a.json {
		err = printJSON(&a.console, report.NewSweepJSON(w))
	} else {
		table, notes := report.Sweep(w)
		a.paragraphs(report.StudyCaption(subject, w.Runs))
		a.table(table)
		a.paragraphs(append([]string{""}, notes...)...)
		a.chart(plots.TradeOff(w))
		a.chart(plots.Sweep(w))
	}
	return errors.Join(err, a.writeFiles(export.OfSweep(subject, w)))
}

func (a *app) ratesCommand() *cobra.Command {
	var eps, scale string
	cmd := a.studyCommand(&cobra.Command{
		Use: "rates PROBLEM", Short: "Measure how long each average takes to stay within epsilon",
		Long: `For each epsilon, rates finds the slots until gap and violation stay at most epsilon, and fits
the exponent. V is --v-scale over epsilon, or fixed by -V. A random problem gets 256 runs.`,
		Example: "  driftscope rates grid --eps 0.01,0.005,0.0025\n  driftscope rates num -V 1089 --eps 1e-2,1e-3,1e-4",
	}, func(name string) error { return a.rates(name, eps, scale) })
	cmd.Flags().StringVar(&eps, "eps", "", "a `LIST` of tolerances (default: four halvings from 0.01, or 0.08 if random)")
	cmd.Flags().StringVar(&scale, "v-scale", "", "V is this `NUMBER` over epsilon (default 1)")
	return cmd
}

func (a *app) planRates(s study.Subject, eps, scale string) (r study.Rates, err error) {
	setup, err := s.Cache.Setup(context.TODO(), s.Settings)
	if err != nil {
		return r, err
	}
	r = study.Rates{Eps: study.DefaultEps(setup.Program), VScale: 1}
	if eps != "" {
		if r.Eps, err = parseList("--eps", eps, 1e-15, 1e15); err != nil {
			return r, err
		}
	}
	if a.gives(s.Cache.Problem, "V") {
		r.FixedV = s.Settings.V
	}
	if scale != "" && r.FixedV > 0 {
		return r, errors.New("-V fixes V and --v-scale ties it to epsilon: give one of them")
	} else if scale != "" {
		r.VScale, err = parseNumber("--v-scale", scale, 1e-15, 1e15)
	}
	for _, eps := range r.Eps {
		if v := r.V(eps); err == nil && (v < setting.MinV || v > setting.MaxV) {
			err = fmt.Errorf("epsilon %g would need V = %g, outside %g to %g\n  fix: change --v-scale, or fix V with -V", eps, v, setting.MinV, setting.MaxV)
		}
	}
	return r, err
}

func (a *app) rates(name, eps, scale string) error {
	subject, err := a.subject(name, study.RatesRuns)
	if err != nil {
		return err
	}
	r, err := a.planRates(subject, eps, scale)
	if err != nil {
		return err
	}
	if err := a.measure("ε", r.Eps, func() (err error) { r, err = r.Next(a.ctx, subject); return err }); err != nil {
		return err
	}
	if a.json {
		err = printJSON(&a.console, report.NewRatesJSON(r))
	} else {
		table, notes := report.Rates(r)
		a.paragraphs(report.StudyCaption(subject, r.Runs)+", "+report.RatesV(r), "Slots until gap and violation stay ≤ ε:")
		a.table(table)
		a.paragraphs(append([]string{""}, notes...)...)
		a.chart(plots.Rates(r))
	}
	return errors.Join(err, a.writeFiles(export.OfRates(subject, r)))
}
