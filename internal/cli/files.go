package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"driftscope/internal/display/export"
)

// files are the flags that export a result.
type files struct {
	csv, figure string
	force       bool
}

// toStdout is the name under which --csv prints its table.
const toStdout = "-"

func (a *app) addExportFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.files.csv, "csv", "", "write the numbers to a CSV `FILE`; with -, print them alone")
	cmd.Flags().StringVar(&a.files.figure, "figure", "", "write a figure to a .svg, .png or .pdf `FILE`")
	cmd.Flags().BoolVar(&a.files.force, "force", false, "replace files that exist without asking")
}

// paths lists the files to be written.
func (f files) paths() (paths []string) {
	if f.csv != "" && f.csv != toStdout {
		paths = append(paths, f.csv)
	}
	if f.figure != "" {
		paths = append(paths, f.figure)
	}
	return paths
}

// checkFiles refuses a bad export before the work that it would waste.
func (a *app) checkFiles() error {
	if _, err := export.FigureKind(a.files.figure); err != nil && a.files.figure != "" {
		return err
	}
	if a.files.csv == toStdout && a.json {
		return errors.New("--csv - and --json would both print to standard output\n  fix: give --csv a file")
	}
	paths := a.files.paths()
	if len(paths) == 2 && (paths[0] == paths[1] || export.IsSameFile(paths[0], paths[1])) {
		return errors.New("--csv and --figure name the same file")
	}
	for _, path := range paths {
		if err := export.CheckWritable(path); err != nil {
			return failed(err)
		}
	}
	for _, path := range paths {
		if export.WouldReplace(path) && !a.files.force && !a.confirm(a.ctx, fmt.Sprintf("Replace %q?", path)) {
			return fmt.Errorf("%q exists, and was left as it is\n  fix: choose another name, or add --force to replace it", path)
		}
	}
	return nil
}

// deliver prints a result, and writes the files that were asked for. It makes the
// result to export only if there are any.
func (a *app) deliver(print func() error, exported func() export.Result) error {
	var err error
	if a.files.csv != toStdout {
		err = print()
	}
	if a.files.csv == "" && a.files.figure == "" {
		return err
	}
	result := exported()
	return failed(errors.Join(err, a.writeCSV(result), a.writeFigure(result)))
}

func (a *app) writeCSV(result export.Result) error {
	switch a.files.csv {
	case "":
		return nil
	case toStdout:
		return unlessReaderLeft(result.PrintCSV(a.stdout))
	}
	return unlessReaderLeft(result.WriteCSV(a.files.csv))
}

func (a *app) writeFigure(result export.Result) error {
	if a.files.figure == "" {
		return nil
	}
	warning := result.Warning(a.files.figure)
	if warning != "" {
		a.warn("%s", warning)
	}
	return result.WriteFigure(a.files.figure)
}
