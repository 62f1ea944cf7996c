package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	heldOutEvery = 5 // performers, in order of name
	roomsEach    = 2 // in which each recording is also played
	pieceSeconds = 40
)

// A recording is a piece of a file, with the labels that it has dry.
type recording struct {
	path     string
	dry      take
	rooms    []take
	contour  pitch.Contour
	sections []section
}

// A corpus has the recordings of each performer.
type corpus map[string][]recording

// parallel calls work for 0 to n-1 on all cores, each with a chance of its own.
func parallel(n int, seed uint64, work func(i int, c chance)) {
	var group sync.WaitGroup
	workers := runtime.GOMAXPROCS(0)
	for w := range workers {
		group.Go(func() {
			for i := w; i < n; i += workers {
				work(i, chance{rand.New(rand.NewPCG(seed, uint64(i)))})
			}
		})
	}
	group.Wait()
}

// loadCorpus reads and labels every sound file under a folder.
func loadCorpus(folder string, seed uint64) (corpus, error) {
	var paths []string
	err := filepath.WalkDir(folder+string(filepath.Separator), func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && slices.Contains([]string{".wav", ".flac", ".aif", ".aiff", ".mp3"}, strings.ToLower(filepath.Ext(path))) {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s: no WAV, FLAC, AIFF or MP3 file is in it", folder)
	}
	pieces, errs := make([][]recording, len(paths)), make([]error, len(paths))
	parallel(len(paths), seed, func(i int, c chance) { pieces[i], errs[i] = loadRecording(paths[i], c) })
	credits, all := readCredits(folder), corpus{}
	for i, path := range paths {
		if errs[i] != nil {
			return nil, errs[i]
		}
		name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if before, _, ok := strings.Cut(name, "-"); ok {
			name = before
		}
		if name = cmp.Or(credits[path], name); len(pieces[i]) > 0 {
			all[name] = append(all[name], pieces[i]...)
		}
	}
	return all, nil
}

// readCredits returns each file's performer, from the first two columns of the folder's CREDITS.tsv if it has one.
func readCredits(folder string) map[string]string {
	text, _ := os.ReadFile(filepath.Join(folder, "CREDITS.tsv")) // without it, names tell the performers
	credits := map[string]string{}
	for line := range strings.Lines(string(text)) {
		if cells := strings.Split(strings.TrimSpace(line), "\t"); len(cells) > 1 {
			credits[filepath.Join(folder, cells[0])] = cells[1]
		}
	}
	return credits
}

func loadRecording(path string, c chance) (pieces []recording, _ error) {
	clip, err := audiofile.ReadMono(context.Background(), path)
	if err != nil {
		return nil, err
	}
	dsp.Sanitize(clip.Samples, clip.Samples)
	for x := range slices.Chunk(clip.Samples, pieceSeconds*clip.SampleRate) {
		if len(x) < clip.SampleRate/2 {
			continue
		}
		r := recording{path: path, contour: pitch.Track(x, clip.SampleRate, pitch.Auto)}
		var labels score
		labels, r.sections = labelRecording(r.contour)
		r.dry = track(x, clip.SampleRate).labelled(labels)
		for range roomsEach {
			r.rooms = append(r.rooms, track(inRoom(c, x, clip.SampleRate), clip.SampleRate).labelled(labels))
		}
		pieces = append(pieces, r)
	}
	return pieces, nil
}

// split sets some performers aside, whom the fit never sees.
func (c corpus) split() (fitted, heldOut corpus) {
	fitted, heldOut = corpus{}, corpus{}
	for i, name := range c.performers() {
		if i%heldOutEvery == heldOutEvery-1 {
			heldOut[name] = c[name]
		} else {
			fitted[name] = c[name]
		}
	}
	return fitted, heldOut
}

func (c corpus) performers() []string { return slices.Sorted(maps.Keys(c)) }
