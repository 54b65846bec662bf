package tui

import (
	"strings"

	"driftscope/tui/internal/dialog"
)

// openHelp leads with the keys that the hint line holds, and the view on show.
func (m *screen) openHelp() {
	help := &dialog.Help{}
	_, hints := m.hints()
	for hint := range strings.SplitSeq(hints, hintGap) {
		keys, does, _ := strings.Cut(hint, " ")
		key, _, _ := strings.Cut(keys, "/")
		if b, which := m.bindingOf(key); which >= 0 {
			does = b.help
		}
		if key != "?" {
			help.First = append(help.First, dialog.Term{Name: keys, Meaning: does})
		}
	}
	for _, group := range m.keyTable() {
		keys := dialog.KeyGroup{Title: group.title}
		for _, b := range group.bindings {
			keys.Keys = append(keys.Keys, dialog.Term{Name: b.name(), Meaning: b.help})
		}
		help.Groups = append(help.Groups, keys)
	}
	for place := range m.deck.Views {
		help.Views = append(help.Views, dialog.Term{Name: m.tabName(place), Meaning: m.deck.Views[place].About})
	}
	m.dialog = help
}
