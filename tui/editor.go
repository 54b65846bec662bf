package tui

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	tea "charm.land/bubbletea/v2"

	"driftscope/internal/display/export"
	"driftscope/internal/language/model"
	"driftscope/internal/language/syntax"
	"driftscope/tui/internal/job"
)

// edit hands the terminal to the user's editor. Saving there reloads the file, as
// any save does. A preset is edited by way of a copy.
func (m *screen) edit() {
	path := m.session.Path()
	isCopy := path == ""
	if isCopy {
		var err error
		path, err = copyOf(m.session.Snapshot.Problem)
		if err != nil {
			m.session.Complain(err)
			return
		}
	}
	editor := editorName()
	back := func(err error) {
		m.held = false
		if err != nil {
			m.session.Complain(fmt.Errorf("the editor %s failed (%w); VISUAL or EDITOR names another. The problem is in %s",
				syntax.Printable(editor), err, syntax.Printable(path)))
		} else if isCopy { // even if it has not changed: an editor with a window of its own returns at once
			m.session.SwitchTo(path)
		}
	}
	m.held = true
	m.command = tea.ExecProcess(editorCommand(editor, path), func(err error) tea.Msg {
		return job.Outcome(func() { back(err) })
	})
}

// copyOf writes a preset to a new file, and returns its path.
func copyOf(problem *model.Problem) (string, error) {
	return writeSomewhere(problem, "copy", func(path string) error {
		return export.WriteFile(path, func(to io.Writer) error {
			_, err := io.WriteString(to, problem.Text(filepath.Dir(path)))
			return err
		})
	})
}

func editorName() string {
	return cmp.Or(strings.TrimSpace(os.Getenv("VISUAL")), strings.TrimSpace(os.Getenv("EDITOR")), usualEditor())
}

func usualEditor() string {
	if runtime.GOOS == "windows" {
		return "notepad"
	}
	if _, err := exec.LookPath("nano"); err == nil {
		return "nano" // it says how to leave it
	}
	return "vi"
}

// editorCommand reads the editor's name as git does: it may hold arguments, as in
// "code --wait".
func editorCommand(editor, path string) *exec.Cmd {
	whole, err := filepath.Abs(path)
	if err == nil {
		path = whole // so that a name such as -x.dpp is no flag
	}
	if _, err := exec.LookPath(editor); err == nil {
		return exec.Command(editor, path)
	}
	if runtime.GOOS == "windows" {
		words := append(strings.Fields(editor), path)
		return exec.Command(words[0], words[1:]...)
	}
	return exec.Command("sh", "-c", editor+` "$1"`, "sh", path)
}
