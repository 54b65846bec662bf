package model_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"driftscope/internal/fixture"
	"driftscope/internal/language/model"
)

const traced = "random price from \"t.csv\"\nvar x in [0, 1]\nminimize mean(price * x)\n"

func folder(t *testing.T, parts ...string) string {
	path := filepath.Join(parts...)
	if err := os.MkdirAll(path, 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func link(t *testing.T, target, name string) string {
	if err := os.Symlink(target, name); err != nil {
		t.Skip("links cannot be made here:", err)
	}
	return name
}

func firstPrice(t *testing.T, path string) float64 {
	t.Helper()
	p, err := model.Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return fixture.Must(p.Build(t.Context(), p.Settings)).Streams[0].Columns[0][0]
}

func TestTracesAreFoundThroughLinks(t *testing.T) {
	root := t.TempDir()
	home := folder(t, root, "home")
	fixture.Write(t, home, "t.csv", "price\n7\n")
	original := fixture.Write(t, home, "p.dpp", traced)
	linkedFile := link(t, original, filepath.Join(root, "p.dpp"))
	linkedFolder := link(t, folder(t, root, "far", "away"), filepath.Join(root, "out"))
	for _, path := range []string{original, linkedFile} {
		p := fixture.Must(model.Load(t.Context(), path))
		saved := fixture.Write(t, linkedFolder, "saved.dpp", p.Save(linkedFolder, p.Settings, nil))
		for _, name := range []string{path, saved, filepath.Join(root, "far", "away", "saved.dpp")} {
			got := firstPrice(t, name)
			if got != 7 {
				t.Errorf("%s reads %v", name, got)
			}
		}
	}
	fixture.Write(t, root, "t.csv", "price\n8\n")
	got := firstPrice(t, linkedFile)
	if got != 8 {
		t.Errorf("a trace beside the link comes first, but it reads %v", got)
	}
}

func TestAFailedLoadNamesTheTracesItWanted(t *testing.T) {
	dir := t.TempDir()
	_, err := model.Load(t.Context(), fixture.Write(t, dir, "p.dpp", traced))
	if failed, ok := errors.AsType[*model.LoadError](err); !ok || !slices.Contains(failed.TracePaths, filepath.Join(dir, "t.csv")) {
		t.Errorf("%#v", err)
	}
}

func TestParseReturnsWhileAStepIsStuck(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := model.Parse(ctx, "f.dpp", []byte(traced), func(string) ([]byte, error) {
		cancel()
		<-t.Context().Done()
		return nil, os.ErrClosed
	})
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
