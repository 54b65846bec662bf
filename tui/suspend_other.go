//go:build !unix

package tui

func (m *screen) suspend() {
	if m.session != nil {
		m.session.Tell("This system cannot suspend a program; space pauses.")
	}
}
