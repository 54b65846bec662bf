package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"driftscope/internal/language/setting"
	"driftscope/internal/language/syntax"
)

// Event is something that happens before a slot runs.
type Event struct {
	Slot   int64
	Kind   EventKind
	Change setting.Change // of SetEvent
	Text   string         // the view's name, or the words said
	ByHand bool           // it came from a key, not from the file or a flag
}

// EventKind is the verb of an Event.
type EventKind uint8

const (
	SetEvent EventKind = iota
	RestartEvent
	ViewEvent
	SayEvent
)

// ViewNames lists the screen's views in order.
var ViewNames = []string{"overview", "queues", "plane", "slot", "study", "network"}

// String returns the event as a statement.
func (e Event) String() string {
	words := [...]string{SetEvent: "set " + e.Change.String(), RestartEvent: "restart", ViewEvent: "view " + e.Text, SayEvent: "say " + e.Text}
	return fmt.Sprintf("at %d %s", e.Slot, words[e.Kind])
}

// readCommands applies the plain set statements, and makes a script of the rest.
func (p *Problem) readCommands() {
	p.Settings = setting.Defaults(p.Scope())
	for _, command := range p.file.Commands {
		e := p.event(p.file.Source, command)
		if e.Kind == SetEvent && !command.Timed && e.Change.Kind != setting.OfQueue {
			p.Settings = p.Settings.With(e.Change)
		} else {
			p.Script = append(p.Script, e)
		}
	}
	SortEvents(p.Script)
}

// SortEvents orders events by slot. Those of one slot keep their order.
func SortEvents(events []Event) {
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.Slot, b.Slot) })
}

func (p *Problem) event(source *syntax.Source, command syntax.Command) Event {
	e := Event{Slot: command.Slot, Text: command.Value.Text}
	switch command.Verb {
	case "restart":
		e.Kind = RestartEvent
	case "say":
		e.Kind = SayEvent
	case "view":
		e.Kind, e.Text = ViewEvent, ViewNames[valueOf(source, command.Value).Choice("view", ViewNames)]
	default:
		e.Change, e.Text = p.change(source, command), ""
	}
	return e
}

// ParseEvent reads a timed statement, such as "1000 set V = 400", from a flag.
func (p *Problem) ParseEvent(text string) (Event, error) { return p.parseCommand("at ", text) }

// ParseChange reads NAME = VALUE from a flag or the prompt.
func (p *Problem) ParseChange(text string) (setting.Change, error) {
	e, err := p.parseCommand("set ", text)
	return e.Change, err
}

func (p *Problem) parseCommand(keyword, text string) (_ Event, err error) {
	text = strings.TrimSpace(syntax.Printable(text))
	if !strings.HasPrefix(strings.ToLower(text), keyword) {
		text = keyword + text
	}
	file, err := syntax.Parse(&syntax.Source{Text: text})
	if err != nil {
		return Event{}, err
	}
	if len(file.Commands) != 1 || strings.Trim(text[file.Commands[0].At.End:], "; ") != "" {
		return Event{}, errors.New("give one setting at a time, like V = 200")
	}
	defer syntax.Catch(&err)
	return p.event(file.Source, file.Commands[0]), nil
}
