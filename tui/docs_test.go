package tui

import (
	"fmt"
	"strings"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/tui/internal/dialog"
)

func TestTheKeyReferenceIsCurrent(t *testing.T) {
	p := sitDown(t, "grid")
	var keys, views, terms strings.Builder
	for _, group := range p.keyTable() {
		fmt.Fprintf(&keys, "\n## %s\n\n| Key | Does |\n|---|---|\n", group.title)
		for _, b := range group.bindings {
			fmt.Fprintf(&keys, "| `%s` | %s |\n", b.name(), b.help)
		}
	}
	views.WriteString("\n| View | Shows |\n|---|---|\n")
	for _, term := range p.viewTerms() {
		fmt.Fprintf(&views, "| %s | %s |\n", term.Name, term.Meaning)
	}
	terms.WriteString("\n| Symbol | Meaning |\n|---|---|\n")
	for _, term := range dialog.Glossary {
		fmt.Fprintf(&terms, "| `%s` | %s |\n", term.Name, strings.ReplaceAll(term.Meaning, "*", `\*`))
	}
	fixture.InDoc(t, "../docs/keys.md", "keys", keys.String()+"\n")
	fixture.InDoc(t, "../docs/keys.md", "views", views.String()+"\n")
	fixture.InDoc(t, "../docs/keys.md", "glossary", terms.String()+"\n")
}
