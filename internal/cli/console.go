package cli

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"charm.land/bubbles/v2/progress"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"

	"driftscope/internal/display/chart"
	"driftscope/internal/language/format"
)

// console is where commands print.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	ascii          bool
	lost           error // the first failure to print
}

// isLocaleLimited reports whether the locale is set and is not UTF-8.
func isLocaleLimited() bool {
	locale := strings.ToLower(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")))
	return locale != "" && !strings.Contains(strings.ReplaceAll(locale, "-", ""), "utf8")
}

func isTerminal[Stream any](stream Stream) bool {
	file, isFile := any(stream).(*os.File)
	return isFile && term.IsTerminal(file.Fd())
}

func (c *console) spell(text string) string {
	if c.ascii {
		return format.ASCII(text)
	}
	return text
}

func (c *console) width() int {
	if file, isFile := c.stdout.(*os.File); isFile {
		if width, _, err := term.GetSize(file.Fd()); err == nil && width >= 40 {
			return min(width, 110)
		}
	}
	return 80
}

func (c *console) write(text string) {
	_, err := io.WriteString(c.stdout, text)
	c.lost = cmp.Or(c.lost, err)
}

func (c *console) paragraphs(texts ...string) {
	for _, text := range texts {
		c.write(strings.Join(format.Wrap(c.spell(text), c.width()), "\n") + "\n")
	}
}

func (c *console) table(t format.Table) { c.write("\n" + strings.Join(t.Lines(c.spell), "\n") + "\n") }

// details prints tables, and remarks below them.
func (c *console) details(tables []format.Table, remarks []string) {
	for _, t := range tables {
		c.table(t)
	}
	if len(remarks) > 0 {
		c.write("\n")
		c.paragraphs(remarks...)
	}
}

func (c *console) chart(drawn chart.Chart) {
	if drawn.IsEmpty() {
		return
	}
	canvas := chart.NewCanvas(c.width(), 16, c.ascii)
	drawn.Draw(canvas)
	// Asking for the background could stall, and these colours read on both.
	c.write("\n" + canvas.Render(chart.NewTheme(colorprofile.Detect(c.stdout, os.Environ()), false)) + "\n")
}

func printJSON[Object any](c *console, object Object) error {
	text, err := json.MarshalIndent(object, "", "  ")
	c.write(string(text) + "\n")
	return failed(err)
}

func (c *console) warn(text string, args ...any) {
	fmt.Fprintln(c.stderr, c.spell(fmt.Sprintf(text, args...)))
}

// confirm asks a question, if there is somebody to answer.
func (c *console) confirm(question string) bool {
	if !isTerminal(c.stdin) || !isTerminal(c.stderr) {
		return false
	}
	fmt.Fprint(c.stderr, c.spell(question), " [y/N] ")
	answer, _ := bufio.NewReader(c.stdin).ReadString('\n')
	return strings.HasPrefix(strings.ToLower(strings.TrimSpace(answer)), "y")
}

// showProgress draws a bar on a terminal while work runs, unless that is quick.
func (c *console) showProgress(ctx context.Context, work func(update func(share float64, label string)) error) error {
	// One slot of a huge problem cannot be cut short, and must not outlast an interrupt.
	stuck := time.AfterFunc(time.Hour, func() { c.warn("Interrupted in the middle of a slow slot."); os.Exit(1) })
	stuck.Stop()
	defer stuck.Stop()
	defer context.AfterFunc(ctx, func() { stuck.Reset(3 * time.Second) })()
	if !isTerminal(c.stderr) {
		return work(func(float64, string) {})
	}
	var mutex sync.Mutex
	share, label, began, done := 0.0, "", time.Now(), make(chan error)
	go func() {
		done <- work(func(newShare float64, newLabel string) {
			mutex.Lock()
			defer mutex.Unlock()
			share, label = newShare, newLabel
		})
	}()
	bar := progress.New(progress.WithWidth(24), progress.WithFillCharacters('█', '·'))
	for erase := ""; ; erase = "\r" + ansi.EraseEntireLine {
		select {
		case err := <-done:
			fmt.Fprint(c.stderr, erase)
			return err
		case <-time.After(200 * time.Millisecond):
			mutex.Lock()
			line := fmt.Sprintf("%s  %s  %.0f s", ansi.Strip(bar.ViewAs(share)), label, time.Since(began).Seconds())
			mutex.Unlock()
			fmt.Fprint(c.stderr, erase, format.Shorten(c.spell(line), c.width()-1))
		}
	}
}
