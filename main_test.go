//go:build unix

package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/term"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"driftscope/internal/fixture"
)

var workspace string

var program = sync.OnceValue(func() string {
	path := filepath.Join(workspace, "driftscope")
	if out, err := exec.Command("go", "build", "-o", path, ".").CombinedOutput(); err != nil {
		panic(string(out))
	}
	return path
})

func TestMain(m *testing.M) {
	workspace = fixture.Must(os.MkdirTemp("", "driftscope"))
	defer os.RemoveAll(workspace)
	m.Run()
}

// terminal is the built program on a real pseudo-terminal, read by an emulator.
type terminal struct {
	testing.TB
	*exec.Cmd
	master, slave *os.File
	settings      string // of the terminal, before the program ran
	mutex         sync.Mutex
	emulator      *vt.Emulator
	changed       chan struct{}
}

func open(t testing.TB, width, height int, args ...string) *terminal {
	master, slave, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	// Only a file that does not block can be closed while it is being read.
	fd := fixture.Must(syscall.Dup(int(master.Fd())))
	syscall.CloseOnExec(fd)
	pty.Setsize(master, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	master.Close()
	syscall.SetNonblock(fd, true)
	s := &terminal{TB: t, Cmd: exec.Command(program(), args...), master: os.NewFile(uintptr(fd), "pty"), slave: slave, emulator: vt.NewEmulator(width, height), changed: make(chan struct{}, 1)}
	s.settings, s.Stdin, s.Stdout, s.Stderr = s.modes(), slave, slave, slave
	s.Env, s.Dir = []string{"TERM=xterm-256color", "LC_ALL=C.UTF-8"}, t.TempDir()
	s.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	go io.Copy(io.Discard, s.emulator) // a terminal that never answers a query
	go io.Copy(s, s.master)
	t.Cleanup(func() { s.Process.Kill(); s.master.Close(); slave.Close() })
	return s
}

func (s *terminal) modes() string { return fmt.Sprint(fixture.Must(term.GetState(s.slave.Fd()))) }

func (s *terminal) Write(output []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	select {
	case s.changed <- struct{}{}:
	default:
	}
	return s.emulator.Write(output)
}

func (s *terminal) shows(pattern string) *terminal {
	s.Helper()
	for wanted := regexp.MustCompile(pattern); ; {
		s.mutex.Lock()
		text := s.emulator.String()
		s.mutex.Unlock()
		if wanted.MatchString(text) {
			return s
		}
		select {
		case <-s.changed:
		case <-time.After(time.Minute):
			s.Fatalf("the screen never showed %s:\n%s", pattern, text)
		}
	}
}

func (s *terminal) hits(keys string) *terminal {
	s.master.WriteString(keys)
	return s
}

func (s *terminal) endsCleanly() {
	s.Helper()
	s.shows("To repeat this run")
	modes := s.modes()
	if err := s.Wait(); err != nil || modes != s.settings || s.emulator.IsAltScreen() {
		s.Errorf("ended with %v; terminal restored: %v", err, modes == s.settings)
	}
}

func TestOnARealTerminal(t *testing.T) {
	s := open(t, 80, 24).shows(`V 200 +objective polyhedral`).hits(">>").shows("STEADY").shows("[⠁-⣿]")
	s.hits(" ").shows("PAUSED").hits("+o").shows(`TRANSIENT(?s:.*)V 400 +objective quadratic`)
	// With no shell above it, a suspended program comes back by itself.
	s.hits("\x1a").shows(`^\s*$`).shows("PAUSED").hits("4").shows("See the state")
	s.hits("q").shows(`--at '\d+ set V = 400'`).endsCleanly()
}

func TestEveryWayOutRestoresTheTerminal(t *testing.T) {
	for _, signal := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		s := open(t, 80, 24, "random-sets", "--runs", "4").shows("V 400").hits(">>").shows("STEADY")
		s.Process.Signal(signal)
		s.endsCleanly()
	}
	open(t, 80, 24).shows("V 200").hits(">>5").shows("STEADY").hits("\x03").endsCleanly()
}

func TestAClosedTerminalEndsTheProgram(t *testing.T) {
	s := open(t, 80, 24).shows("V 200")
	s.master.Close()
	if s.Wait(); !s.ProcessState.Exited() || s.ProcessState.ExitCode() > 1 {
		t.Errorf("it ended with %v", s.ProcessState)
	}
}

func TestInterruptingLongWorkGivesWhatThereIs(t *testing.T) {
	s := open(t, 100, 50, "run", "grid", "--slots", "1e12").shows(`slot [\d,]+`)
	if s.hits("\x03").shows("Interrupted after").shows("adaptive").Wait() != nil {
		t.Errorf("it ended with %v", s.ProcessState)
	}
}

func TestAClosedPipeIsQuiet(t *testing.T) {
	reader, writer, _ := os.Pipe()
	reader.Close()
	var complaints strings.Builder
	cmd := exec.Command(program(), "run", "grid")
	cmd.Stdout, cmd.Stderr = writer, &complaints
	if cmd.Run(); complaints.Len() > 0 || cmd.ProcessState.ExitCode() > 0 {
		t.Errorf("%v: %s", cmd.ProcessState, &complaints)
	}
}

func TestAnotherModuleRunsTheReadmeExample(t *testing.T) {
	dir, here := t.TempDir(), fixture.Must(os.Getwd())
	read := func(name string) string { return string(fixture.Must(os.ReadFile(name))) }
	example := regexp.MustCompile("(?s)```go\n(.*?)```\n.*?```text\n(.*?)```").FindStringSubmatch(read("README.md"))
	fixture.Write(t, dir, "main.go", example[1])
	fixture.Write(t, dir, "go.sum", read("go.sum"))
	fixture.Write(t, dir, "go.mod", strings.Replace(read("go.mod"), "module driftscope", "module example", 1)+
		fmt.Sprintf("\nrequire driftscope v0.0.0\nreplace driftscope => %q\n", here))
	cmd := exec.Command("go", "run", ".")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil || string(out) != example[2] {
		t.Errorf("%v:\n%s", err, out)
	}
}
