// Package export writes results to files: CSV tables, figures and saved runs.
package export

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"driftscope/internal/language/syntax"
)

// WouldReplace reports whether writing to path would lose something.
func WouldReplace(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0 && !isStream(path)
}

// IsSameFile reports whether two paths lead to one file, which need not exist yet.
func IsSameFile(a, b string) bool {
	if areSame(a, b) {
		return true
	}
	a, b = followLinks(a), followLinks(b)
	return filepath.Base(a) == filepath.Base(b) && areSame(filepath.Dir(a), filepath.Dir(b))
}

func areSame(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// CheckWritable returns the error that WriteFile would, as far as that can be
// known without writing.
func CheckWritable(path string) error {
	if isStream(path) { // closing a pipe would end its reader
		return nil
	}
	draft, err := newDraft(followLinks(path))
	if err != nil {
		return cannotWrite(path, err)
	}
	return cannotWrite(path, errors.Join(draft.Close(), os.Remove(draft.Name())))
}

// WriteFile writes a file whole or not at all: a failure leaves what was there.
// It follows links. A device, a pipe or an open descriptor is added to in place.
func WriteFile(path string, write func(io.Writer) error) error {
	if isStream(path) {
		return cannotWrite(path, writeThrough(path, write))
	}
	return cannotWrite(path, replace(followLinks(path), write))
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	// The path in these is the draft's.
	ofPath, isOfPath := errors.AsType[*fs.PathError](err)
	ofLink, isOfLink := errors.AsType[*os.LinkError](err)
	switch {
	case isOfPath:
		err = ofPath.Err
	case isOfLink:
		err = ofLink.Err
	}
	return fmt.Errorf("cannot write %s: %w", syntax.Printable(path), err)
}

// isStream reports whether a path is something to write through and not to replace.
func isStream(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return false
	}
	return !info.Mode().IsRegular() || ownOutput(path) != nil || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

// ownOutput returns the standard output or error, if a path leads there.
func ownOutput(path string) *os.File {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	for _, output := range []*os.File{os.Stdout, os.Stderr} {
		own, err := output.Stat()
		if err == nil && os.SameFile(info, own) {
			return output
		}
	}
	return nil
}

func writeThrough(path string, write func(io.Writer) error) error {
	output := ownOutput(path)
	if output != nil { // opened again, it would have an offset of its own
		return write(output)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

func replace(path string, write func(io.Writer) error) error {
	draft, err := newDraft(path)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	buffer := bufio.NewWriter(draft)
	if err := errors.Join(write(buffer), buffer.Flush(), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

// newDraft creates the file that will take the place of path. It has the
// permissions of the file that is there, or else those that the umask allows.
func newDraft(path string) (*os.File, error) {
	old, err := replaceable(path)
	if err != nil {
		return nil, err
	}
	folder := filepath.Dir(path)
	draft, err := os.OpenFile(filepath.Join(folder, ".driftscope-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no folder %s", syntax.Printable(folder))
	}
	if err == nil && old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return draft, err
}

// replaceable returns what is at path, or nil if nothing is. It fails if that may not be written.
func replaceable(path string) (fs.FileInfo, error) {
	old, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	defer old.Close()
	return old.Stat()
}

// followLinks returns the path that links lead to, even if no file is there yet.
func followLinks(path string) string {
	const most = 40 // after which the system reports a loop
	for range most {
		folder, name := filepath.Split(path)
		real, err := filepath.EvalSymlinks(folder + ".")
		if err == nil && name != "" {
			folder = real + string(filepath.Separator)
			path = filepath.Join(real, name)
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + target
		}
	}
	return path
}
