package tui

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"driftscope/internal/fixture"
)

func TestTheKeyReferenceIsCurrent(t *testing.T) {
	var keys, terms strings.Builder
	for _, group := range keyTable() {
		fmt.Fprintf(&keys, "\n## %s\n\n| Key | Does |\n|---|---|\n", group.title)
		for _, b := range group.bindings {
			fmt.Fprintf(&keys, "| `%s` | %s |\n", b.name(), b.help)
		}
	}
	terms.WriteString("\n| Symbol | Meaning |\n|---|---|\n")
	for _, term := range glossary {
		fmt.Fprintf(&terms, "| `%s` | %s |\n", term[0], strings.ReplaceAll(term[1], "*", `\*`))
	}
	fixture.InDoc(t, "../docs/keys.md", "keys", keys.String()+"\n")
	fixture.InDoc(t, "../docs/keys.md", "glossary", terms.String()+"\n")
}

func TestTheReadmeShowsTheRealScreen(t *testing.T) {
	for name, p := range map[string]*person{
		"overview": sitDown(t, "grid").waits(90_000),
		"pin":      sitDown(t, "grid").waits(9000).hits("c + +").waits(9000).hits("z"),
		"slot":     sitDown(t, "downlink", "V = 5").waits(43).hits("4"),
		"study":    sitDown(t, "grid").waits(1000).hits("5"),
	} {
		text := regexp.MustCompile(` +\n`).ReplaceAllString(p.text(), "\n")
		fixture.InDoc(t, "../README.md", name, "```\n"+text+"\n```\n")
	}
}
