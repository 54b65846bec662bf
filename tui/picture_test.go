package tui

import (
	"bytes"
	"flag"
	"image/png"
	"os"
	"testing"

	"driftscope/internal/display/chart"
	"driftscope/internal/display/export"
)

var picturePath = flag.String("picture", "", "write the README's picture to this file")

// TestThePicture draws the README's picture from the cells of the real screen.
func TestThePicture(t *testing.T) {
	p := sitDown(t, "grid").resizes(100, 30).inColour().waits(900_000).sees("minimize 1.5 x1", "STEADY")
	var picture bytes.Buffer
	if err := export.Picture(&picture, p.frame(), chart.Dark); err != nil {
		t.Fatal(err)
	}
	size, err := png.DecodeConfig(bytes.NewReader(picture.Bytes()))
	if err != nil || size.Width < 800 {
		t.Fatalf("the picture is %d wide: %v", size.Width, err)
	}
	if *picturePath == "" {
		return
	}
	if err := os.WriteFile(*picturePath, picture.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
}
