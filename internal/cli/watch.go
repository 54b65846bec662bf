package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"driftscope/internal/language/syntax"
	"driftscope/presets"
	"driftscope/tui"
)

// watch opens the live screen, or does what run would if there is no terminal.
func (a *app) watch(cmd *cobra.Command, name string) error {
	plan, err := a.plan(name)
	if err != nil {
		return a.suggestCommand(cmd, name, err)
	}
	if a.json {
		return a.run(plan)
	}
	if !a.hasScreen() {
		a.warn("There is no terminal for the live screen, so this is what driftscope run prints.")
		return a.run(plan)
	}
	return a.screen(tui.Config{Plan: plan})
}

func (a *app) hasScreen() bool { return isTerminal(a.stdin) && isTerminal(a.stdout) }

func (a *app) screen(config tui.Config) error {
	config.Flags, config.ASCII = a.statements(), a.ascii
	summary, err := tui.Run(a.ctx, config)
	if err == nil {
		fmt.Fprint(a.stdout, a.spell(summary)) // the terminal may be gone, which is no failure
	}
	return failed(err)
}

func (a *app) learnCommand() *cobra.Command {
	return &cobra.Command{
		Use: "learn [LESSON]", Short: "Take a guided lesson on the live screen",
		Example: "  driftscope learn\n  driftscope learn restarts", Args: atMost(1), ValidArgs: presets.Lessons(),
		RunE: func(_ *cobra.Command, args []string) error {
			name := append(args, presets.Lessons()[0])[0]
			plan, err := a.plan(name)
			switch {
			case err != nil:
				return err
			case a.hasScreen() && !a.json:
				return a.screen(tui.Config{Plan: plan, ChooseLesson: len(args) == 0})
			case len(args) == 0:
				return a.list(nil)
			}
			a.warn("There is no terminal for the lesson, so this is what driftscope run prints. To read its text: driftscope show %s", syntax.Printable(name))
			return a.run(plan)
		},
	}
}

// suggestCommand improves the error for a word that is more likely a command.
func (a *app) suggestCommand(root *cobra.Command, word string, err error) error {
	if _, isInFile := err.(*syntax.Error); isInFile || slices.Contains(presets.Problems(), word) {
		return err
	}
	if nearest := syntax.Nearest(word, commandNames(root)); nearest != "" && syntax.Nearest(word, presets.Problems()) == "" {
		return fmt.Errorf("there is no command, preset or file called %s\n  fix: did you mean %s?", syntax.Printable(word), nearest)
	}
	return err
}

func commandNames(parent *cobra.Command) (names []string) {
	for _, sub := range parent.Commands() {
		names = append(names, sub.Name())
	}
	return names
}
