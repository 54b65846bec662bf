package export

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"driftscope/internal/fixture"
)

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := fixture.Write(t, dir, "a.csv", "old")
	err := WriteFile(path, func(to io.Writer) error {
		io.WriteString(to, strings.Repeat("new", 10_000))
		return errors.New("the disk is full")
	})
	if got := string(fixture.Must(os.ReadFile(path))); got != "old" || err == nil || len(fixture.Must(os.ReadDir(dir))) != 1 {
		t.Errorf("%v, and the file holds %.20q", err, got)
	}
}
