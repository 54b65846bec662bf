// Package export writes results to files: CSV tables, figures and saved runs.
package export

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"driftscope/internal/language/syntax"
)

// WouldReplace reports whether writing to path would lose something.
func WouldReplace(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// WriteFile writes a file whole or not at all: a failure leaves what was there.
func WriteFile(path string, write func(io.Writer) error) error {
	err := writeFile(path, write)
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err // its path is the draft's
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", syntax.Printable(path), err)
	}
	return nil
}

func writeFile(path string, write func(io.Writer) error) error {
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(path); err == nil {
		// Opening it shows whether it may be written. A device or pipe is written in place.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if !info.Mode().IsRegular() {
			return errors.Join(write(file), file.Close())
		}
		file.Close()
		mode = info.Mode().Perm()
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".driftscope-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	buffer := bufio.NewWriter(draft)
	if err := errors.Join(write(buffer), buffer.Flush(), draft.Sync(), draft.Close(), os.Chmod(draft.Name(), mode)); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
