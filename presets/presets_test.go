package presets_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/presets"
)

func TestPresetsNameTheirSource(t *testing.T) {
	for _, name := range presets.Problems() {
		if !slices.ContainsFunc(fixture.Named(name).About, func(line string) bool { return strings.HasPrefix(line, "Source: ") }) {
			t.Errorf("%s names no source", name)
		}
	}
}

func TestEveryFileIsListedOnce(t *testing.T) {
	var files []string
	for _, path := range fixture.Must(filepath.Glob("*/*.dpp")) {
		files = append(files, strings.TrimSuffix(filepath.Base(path), ".dpp"))
	}
	listed := slices.Sorted(slices.Values(slices.Concat(presets.Problems(), presets.Lessons())))
	if files = slices.Compact(slices.Sorted(slices.Values(files))); !slices.Equal(listed, files) {
		t.Errorf("listed are %v, but the files are %v", listed, files)
	}
}

func TestALessonIsShort(t *testing.T) {
	for _, name := range presets.Lessons() {
		if minutes := presets.Minutes(name); minutes < 2 || minutes > 8 {
			t.Errorf("%s takes %d minutes", name, minutes)
		}
	}
}
