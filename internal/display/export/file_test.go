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

func TestTextNeverBecomesAFormula(t *testing.T) {
	for text, want := range map[string]string{"=1+1": "'=1+1", "@x": "'@x", "-x": "'-x", "+x": "'+x", "cost": "cost"} {
		if got := inert(text); got != want {
			t.Errorf("%q is written %q", text, got)
		}
	}
}
