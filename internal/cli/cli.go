// Package cli is the program's commands.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"driftscope/internal/lab/launch"
	"driftscope/internal/lab/run"
	"driftscope/internal/language/syntax"
	"driftscope/presets"
)

// Main runs the program, and returns its exit code. manual holds docs/*.md.
func Main(args []string, manual fs.FS, stdin io.Reader, stdout, stderr io.Writer) int {
	if os.Getenv("GOMEMLIMIT") == "" { // garbage must not double the largest run that is allowed
		debug.SetMemoryLimit(run.MaxBytes + run.MaxBytes/4)
	}
	ctx, stop := heedSignals()
	defer stop()
	a := &app{ctx: ctx, manual: manual, console: console{stdin: stdin, stdout: stdout, stderr: stderr}}
	root := a.commands()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.Execute()
	if err == nil {
		err = failed(unlessReaderLeft(a.lost))
	}
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	a.warn("driftscope: %v", err)
	_, ours := errors.AsType[failure](err)
	if ours {
		return 1
	}
	return 2
}

// failure is an error that the user's input did not cause.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

type app struct {
	ctx    context.Context
	manual fs.FS
	console
	flags
}

func (a *app) commands() *cobra.Command {
	root := &cobra.Command{
		Use:   "driftscope [PROBLEM]",
		Short: "A terminal laboratory for drift-plus-penalty optimization",
		Long: `driftscope shows drift-plus-penalty (Lyapunov) optimization at work, live.
PROBLEM is a preset's name or the path of a .dpp file; grid by default.`,
		Example: `  driftscope                             watch the grid problem; ? for keys
  driftscope downlink -V 20              another preset, at another V
  driftscope --vary 'V = 50, 200, 800'   three runs on one chart
  driftscope mine.dpp                    your own problem, reloaded on saving
  driftscope learn                       guided lessons`,
		Args: atMost(1), ValidArgsFunction: completeProblem, Version: version(), SilenceUsage: true, SilenceErrors: true,
		RunE: func(cmd *cobra.Command, args []string) error { return a.watch(cmd, append(args, "grid")[0]) },
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%s\n  fix: see %s --help", syntax.Printable(err.Error()), cmd.CommandPath())
	})
	a.addCommonFlags(root)
	a.addVaryFlag(root)
	root.AddCommand(a.listCommand(), a.showCommand(), a.optimumCommand(), a.runCommand(), a.sweepCommand(), a.ratesCommand(), a.tuneCommand(), a.learnCommand())
	root.SetHelpCommand(a.helpCommand())
	return root
}

func version() string {
	info, ok := debug.ReadBuildInfo()
	if ok && info.Main.Version != "" {
		return strings.Trim(info.Main.Version, "()")
	}
	return "devel"
}

func atMost(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) <= n {
			return nil
		}
		nearest := syntax.Nearest(args[0], commandNames(cmd))
		if nearest != "" {
			return fmt.Errorf("unknown command %q\n  fix: did you mean %s?", args[0], nearest)
		}
		return fmt.Errorf("unexpected %q\n  fix: the form is: %s", args[n], cmd.UseLine())
	}
}

func oneProblem(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("%s needs a preset's name or a file\n  fix: try: %s grid", cmd.Name(), cmd.CommandPath())
	}
	return atMost(1)(cmd, args)
}

func completeProblem(_ *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	for _, name := range presets.Problems() {
		if len(args) == 0 && strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

// plan opens a problem and applies the flags.
func (a *app) plan(name string) (launch.Plan, error) {
	return await(a, func(bar *progress) (launch.Plan, error) { return a.statements().Open(a.ctx, name, bar.stage) })
}
