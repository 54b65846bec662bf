package chart

import (
	"image/color"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
)

// Ink is a role that text or a line plays.
type Ink uint8

const (
	Plain Ink = iota
	Strong
	Dim
	Faint
	Blue
	Orange
	Green
	Purple
	Cyan
	Red
	Selected
	OrangeBadge
	GreenBadge
	RedBadge
	inks
)

// SeriesInks tells up to five series apart.
var SeriesInks = []Ink{Blue, Orange, Green, Purple, Cyan}

func (i Ink) fills() bool { return i >= Selected }

// hue is one colour for each kind of terminal. They follow the palette of Okabe
// and Ito, "Color Universal Design", which colour-blind eyes can tell apart.
type hue struct{ basic, onDark, onLight string }

var hues = [inks]hue{
	Dim: {"8", "247", "241"}, Faint: {"8", "240", "249"},
	Blue: {"12", "75", "26"}, Orange: {"3", "214", "166"}, Green: {"2", "42", "29"},
	Purple: {"5", "176", "127"}, Cyan: {"6", "187", "94"}, Red: {"9", "203", "160"},
}

// Paper returns an ink's colour on white.
func (i Ink) Paper() color.Color {
	if hues[i].onLight == "" {
		return color.Black
	}
	return lipgloss.Color(hues[i].onLight)
}

// Theme is the escape codes around each ink. The zero Theme is plain text.
type Theme struct{ open, close [inks]string }

// NewTheme returns the theme for a terminal.
func NewTheme(profile colorprofile.Profile, dark bool) *Theme {
	var styles [inks]lipgloss.Style
	for ink, h := range hues {
		switch {
		case h.basic == "" || profile <= colorprofile.ASCII:
		case profile == colorprofile.ANSI:
			styles[ink] = styles[ink].Foreground(lipgloss.Color(h.basic))
		default:
			styles[ink] = styles[ink].Foreground(lipgloss.LightDark(dark)(lipgloss.Color(h.onLight), lipgloss.Color(h.onDark)))
		}
	}
	styles[Strong] = styles[Plain].Bold(true)
	for badge, base := range map[Ink]Ink{Selected: Plain, OrangeBadge: Orange, GreenBadge: Green, RedBadge: Red} {
		styles[badge] = styles[base].Reverse(true).Bold(true)
	}
	theme := &Theme{}
	for ink := 0; ink < len(styles) && profile > colorprofile.NoTTY; ink++ {
		theme.open[ink], theme.close[ink], _ = strings.Cut(styles[ink].Render("x"), "x")
	}
	return theme
}
