package batch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

func TestRunReportsInOrderAndSurvivesFailures(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	inputs := make([]Input, 6)
	inputs[4].Err = errors.New("unreadable")
	lastBegun := make(chan struct{})
	var got []int
	failed, err := Run(t.Context(), inputs, func(i int, _ func(float64)) (int, error) {
		switch i {
		case 0:
			<-lastBegun // which takes a second worker
		case 1:
			return 0, errors.New("bad")
		case 2:
			panic("worse")
		case 5:
			close(lastBegun)
		}
		return 10 + i, nil
	}, func(_, result int, _ error) { got = append(got, result) })
	if want := []int{10, 0, 0, 13, 0, 15}; failed != 3 || err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %d failed, %v; want %v, 3 failed", got, failed, err, want)
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports := 0
	failed, err := Run(ctx, make([]Input, 5), func(i int, _ func(float64)) (int, error) {
		if i == 1 {
			cancel()
		}
		return i, nil
	}, func(int, int, error) { reports++ })
	if reports != 2 || failed != 0 || !errors.Is(err, context.Canceled) {
		t.Errorf("%d reports, %d failed, %v; want 2, 0, cancelled", reports, failed, err)
	}
}

func TestExpand(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"in/b.WAV", "in/a.mp3", "in/._a.mp3", "in/notes.txt", "in/sub/c.flac", "in/out/d.wav", "empty/e.txt"} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, nil, 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	inputs := Expand([]string{"in", "./in/a.mp3", "in/notes.txt", "missing", "empty"}, "in/out")
	var names []string
	for _, in := range inputs {
		names = append(names, filepath.ToSlash(in.Name))
	}
	if want := []string{"a.mp3", "b.WAV", "sub/c.flac", "notes.txt", "missing", ""}; !slices.Equal(names, want) {
		t.Fatalf("names = %q, want %q", names, want)
	}
	if inputs[5].Err == nil {
		t.Error("a folder without sound is not an error")
	}
}
