//go:build unix

package export

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"

	"driftscope/internal/fixture"
)

func writeNew(t *testing.T, path string) {
	t.Helper()
	err := WriteFile(path, func(to io.Writer) error {
		_, err := io.WriteString(to, "new")
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func contentOf(path string) string { return string(fixture.Must(os.ReadFile(path))) }

// withLinks moves to a new folder that has real/deep in it, and some links.
func withLinks(t *testing.T, targets map[string]string) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("real/deep", 0o700); err != nil {
		t.Fatal(err)
	}
	for link, target := range targets {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
}

func TestANewFileKeepsToTheUmaskAndAnOldOneToItsMode(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	fixture.Write(t, ".", "old", "old")
	for path, want := range map[string]fs.FileMode{"new": 0o640, "old": 0o600} {
		writeNew(t, path)
		if got := fixture.Must(os.Stat(path)).Mode().Perm(); got != want {
			t.Errorf("%s has the mode %v", path, got)
		}
	}
}

func TestLinksAreFollowedEvenToAFileThatIsNotThereYet(t *testing.T) {
	withLinks(t, map[string]string{"folder": "real/deep", "real/deep/up": "../a.csv", "link": "folder/up"})
	for range 2 {
		writeNew(t, "link")
		if contentOf("real/a.csv") != "new" || fixture.Must(os.Readlink("link")) != "folder/up" {
			t.Error("the link was replaced")
		}
	}
}

func TestOneFileIsKnownUnderTwoNames(t *testing.T) {
	withLinks(t, map[string]string{"folder": "real", "link": "real/a"})
	if err := os.Link(fixture.Write(t, ".", "b", "old"), "hard"); err != nil {
		t.Fatal(err)
	}
	for pair, want := range map[[2]string]bool{
		{"a", "./a"}: true, {"folder/a", "real/a"}: true, {"link", "real/deep/../a"}: true, {"b", "hard"}: true,
		{"a", "real/a"}: false, {"a", "b"}: false,
	} {
		if IsSameFile(pair[0], pair[1]) != want {
			t.Errorf("%v: want %v", pair, want)
		}
	}
}

func TestAnOpenDescriptorIsWrittenThrough(t *testing.T) {
	log := fixture.Write(t, t.TempDir(), "log", "kept ")
	file := fixture.Must(os.OpenFile(log, os.O_WRONLY|os.O_APPEND, 0))
	defer file.Close()
	path := fmt.Sprint("/dev/fd/", file.Fd())
	writeNew(t, path)
	if contentOf(log) != "kept new" || WouldReplace(path) {
		t.Errorf("the log holds %q", contentOf(log))
	}
}

func TestAnUnwritablePathIsFoundWithoutWriting(t *testing.T) {
	withLinks(t, map[string]string{"loop": "loop", "astray": "gone/a.csv"})
	for path, want := range map[string]string{"real": "is a directory", "gone/a.csv": "no folder gone", "astray": "no folder", "loop": "links", "a.csv": "<nil>"} {
		if err := CheckWritable(path); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: %v", path, err)
		}
	}
	if left := fixture.Must(os.ReadDir(".")); len(left) != 3 {
		t.Errorf("the folder holds %v", left)
	}
}
