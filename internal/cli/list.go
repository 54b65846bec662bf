package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"driftscope/internal/lab/launch"
	"driftscope/internal/language/format"
	"driftscope/presets"
)

// catalogue is the output of list --json. Its fields are promised to users.
type catalogue struct {
	Presets []entry `json:"presets"`
	Lessons []entry `json:"lessons"`
}

type entry struct {
	Name       string   `json:"name"`
	Title      string   `json:"title"`
	About      []string `json:"about"`
	Objectives []string `json:"objectives"`
	Theme      string   `json:"theme,omitempty"`
	Minutes    int      `json:"minutes,omitempty"`
}

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List the presets by theme, and the lessons in order", Example: "  driftscope list", Args: atMost(0),
		RunE: func(*cobra.Command, []string) error {
			a.warnOfUnusedSettings("list")
			return a.list(presets.Themes())
		},
	}
}

// list prints the presets of some themes, and all lessons.
func (a *app) list(themes []presets.Theme) error {
	all := catalogue{Presets: []entry{}}
	for _, theme := range themes {
		own, err := a.entries(theme.Title, theme.Names)
		if err != nil {
			return err
		}
		all.Presets = append(all.Presets, own...)
	}
	var err error
	all.Lessons, err = a.entries("", presets.Lessons())
	switch {
	case err != nil:
		return err
	case a.json:
		return printJSON(&a.console, all)
	}
	a.listPresets(all.Presets)
	a.listLessons(all.Lessons)
	return nil
}

func (a *app) entries(theme string, names []string) (all []entry, err error) {
	for _, name := range names {
		p, err := launch.Open(a.ctx, name)
		if err != nil {
			return nil, failed(err)
		}
		all = append(all, entry{name, p.Title, p.About, p.Objectives, theme, presets.Minutes(name)})
	}
	return all, nil
}

func (a *app) listPresets(entries []entry) {
	if len(entries) == 0 {
		return
	}
	a.paragraphs("Presets (driftscope NAME)")
	for i, e := range entries {
		if i == 0 || e.Theme != entries[i-1].Theme {
			a.paragraphs("", e.Theme)
		}
		a.item(fmt.Sprintf("  %-18s ", e.Name), e.Title)
	}
	a.paragraphs("")
}

func (a *app) listLessons(entries []entry) {
	a.paragraphs("Lessons, in order (driftscope learn NAME)", "")
	for i, e := range entries {
		a.item(fmt.Sprintf("  %2d  %-14s %2d min  ", 1+i, e.Name, e.Minutes), e.Title)
	}
}

// item prints text after a label, and wraps it in its own column.
func (c *console) item(label, text string) {
	lines := format.Wrap(c.spell(text), c.width()-len(label))
	c.write(label + strings.Join(lines, "\n"+strings.Repeat(" ", len(label))) + "\n")
}
