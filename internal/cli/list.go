package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"driftscope/internal/lab/launch"
	"driftscope/internal/language/syntax"
	"driftscope/presets"
)

type entryJSON struct {
	Name       string   `json:"name"`
	Title      string   `json:"title"`
	About      []string `json:"about"`
	Objectives []string `json:"objectives"`
}

func entries(names []string) (all []entryJSON, err error) {
	for _, name := range names {
		p, err := launch.Open(context.TODO(), name)
		if err != nil {
			return nil, failed(err)
		}
		all = append(all, entryJSON{name, p.Title, p.About, p.Objectives})
	}
	return all, nil
}

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List the presets and lessons", Example: "  driftscope list", Args: atMost(0),
		RunE: func(*cobra.Command, []string) error { return a.list(presets.Problems()) },
	}
}

func (a *app) list(problemNames []string) error {
	all, err := entries(append(problemNames, presets.Lessons()...))
	if err != nil {
		return err
	}
	problems, lessons := all[:len(problemNames)], all[len(problemNames):]
	if a.json {
		return printJSON(&a.console, struct {
			Presets []entryJSON `json:"presets"`
			Lessons []entryJSON `json:"lessons"`
		}{problems, lessons})
	}
	var sections []string
	for i, section := range [][]entryJSON{problems, lessons} {
		text := []string{"Presets (driftscope NAME)\n", "Lessons (driftscope learn NAME)\n"}[i]
		for _, entry := range section {
			text += fmt.Sprintf("  %-18s %s\n", entry.Name, entry.Title)
		}
		if len(section) > 0 {
			sections = append(sections, text)
		}
	}
	a.write(a.spell(strings.Join(sections, "\n")))
	return nil
}

func (a *app) showCommand() *cobra.Command {
	return &cobra.Command{
		Use: "show NAME", Short: "Print a preset or lesson, to copy and edit", Example: "  driftscope show grid > mine.dpp",
		Args: oneProblem, ValidArgs: launch.BuiltIn(),
		RunE: func(_ *cobra.Command, args []string) error {
			p, err := launch.Open(context.TODO(), args[0])
			if err != nil {
				return err
			}
			if a.json {
				return printJSON(&a.console, struct {
					Name   string `json:"name"`
					Source string `json:"source"`
				}{p.Name, p.Text(".")})
			}
			a.write(printableLines(p.Text(".")))
			return nil
		},
	}
}

func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = syntax.Printable(line)
	}
	return strings.Join(lines, "\n")
}
