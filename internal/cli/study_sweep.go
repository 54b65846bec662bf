package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"driftscope/internal/display/export"
	"driftscope/internal/display/plots"
	"driftscope/internal/display/report"
	"driftscope/internal/lab/study"
	"driftscope/internal/language/format"
	"driftscope/internal/language/setting"
)

func (a *app) sweepCommand() *cobra.Command {
	var varies []string
	cmd := a.studyCommand(&cobra.Command{
		Use: "sweep PROBLEM", Short: "Measure the trade-off between cost and backlog, over V or any param",
		Long: `For each V, sweep measures the steady objective, backlog and wait, the transient and the band.
-V takes a list; by default it spans the problem's own V. --vary puts any setting or param in
place of V. A random problem gets 16 runs.`,
		Example: `  driftscope sweep downlink -V 1,5,20,100
  driftscope sweep server --vary 'load = 0.2, 0.3, 0.4, 0.45'
  driftscope sweep cell --vary 'load = 0.6, 0.9, 1.2' -V 5,50 --figure sweep.svg`,
	}, func(name string) error { return a.sweep(name, varies) })
	cmd.Flags().StringArrayVar(&varies, "vary", nil, "a setting or param to sweep, as `'NAME = A, B, C'`")
	return cmd
}

func (a *app) sweep(name string, varies []string) error {
	vs, err := parseVs(a.takeV())
	if err != nil {
		return err
	}
	subject, err := a.subject("sweep", name)
	if err != nil {
		return err
	}
	w, err := a.planSweep(subject, vs, varies)
	if err != nil {
		return err
	}
	w, err = measure(a, subject, w)
	if err != nil {
		return err
	}
	return a.deliver(func() error { return a.printSweep(subject, w) }, func() export.Result { return export.OfSweep(subject, w) })
}

func parseVs(list *string) ([]float64, error) {
	if list == nil {
		return nil, nil
	}
	vs, err := parseList("-V", *list, 0, setting.MaxV)
	if err == nil && slices.ContainsFunc(vs, func(v float64) bool { return !setting.IsLegalV(v) }) {
		err = fmt.Errorf("-V needs numbers from %g to %g, or 0", setting.MinV, setting.MaxV)
	}
	return vs, err
}

func (a *app) planSweep(s study.Subject, vs []float64, varies []string) (study.Sweep, error) {
	w := study.NewSweep(s.Settings)
	if vs != nil {
		w.Vs = vs
	} else if varies != nil || s.Settings.Objective == "" {
		w.Vs = []float64{s.Settings.V}
	}
	if varies == nil {
		return w, nil
	}
	if len(varies) > 1 {
		return w, errors.New("sweep takes one --vary\n  fix: vary several together, as in --vary '(n, load) = (8, 0.5), (16, 0.9)'")
	}
	event, err := s.Cache.Problem.ParseVary(varies[0])
	switch {
	case err != nil:
		return w, err
	case len(event.Variants) == 0:
		return w, errors.New("--vary needs a list, as in --vary 'load = 0.5, 0.9'")
	case vs != nil && slices.ContainsFunc(event.Variants[0], func(c setting.Change) bool { return c.Subject() == "V" }):
		return w, errors.New("both -V and --vary give values of V\n  fix: give them once")
	}
	return w.Over(a.ctx, s, event.Variants)
}

func (a *app) printSweep(subject study.Subject, w study.Sweep) error {
	if a.json {
		return printJSON(&a.console, report.NewSweepJSON(w))
	}
	table, notes := report.Sweep(w)
	a.paragraphs(report.SweepCaption(subject, w))
	a.details([]format.Table{table}, notes)
	a.chart(plots.TradeOff(w))
	a.chart(plots.Sweep(w))
	return nil
}
