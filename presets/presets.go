// Package presets holds the built-in problems and lessons. They are ordinary
// .dpp files, and take the same path as a user's own.
package presets

import (
	"embed"
	"io/fs"
	"path"
	"slices"
)

//go:embed problems lessons
var files embed.FS

// Problems returns the names of the built-in problems, simplest first.
func Problems() []string {
	return []string{
		"grid", "grid-degenerate", "random-sets", "random-sets-extra", "num", "lp", "equality", "infeasible",
		"downlink", "waterfill", "admission", "coupled", "energy", "consensus", "budget", "aggregate",
	}
}

// Lessons returns the names of the lessons, in the order to take them.
func Lessons() []string {
	return []string{"price", "averaging", "tradeoff", "transient", "restarts", "duals", "shifted", "agreement"}
}

// ReadFile returns a preset or a lesson by its name with ".dpp" added, or a CSV
// file by the name that a preset gives it.
func ReadFile(name string) ([]byte, error) {
	if slices.Contains(Lessons(), name[:len(name)-len(path.Ext(name))]) {
		return fs.ReadFile(files, "lessons/"+name)
	}
	return fs.ReadFile(files, "problems/"+name)
}
