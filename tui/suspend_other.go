//go:build !unix

package tui

func (m *screen) suspend() { m.tell("This system cannot suspend a program; space pauses.") }
