// Package style does the file work for package expression, which has the method
// of Ikemiya, Itoyama and Okuno (2014). A [Transcriber] turns a recording, with
// its score if there is one, into the entries of a library. A [Job] lays a library
// on a recording or a MIDI file, and writes sound, pitch bends or a contour.
package style

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/expression"
	"github.com/vibfx/vibfx/internal/study/report"
)

const (
	// scoreMargin is how far outside its score the paper looks for a voice, in cents.
	scoreMargin = 400
	// Under poorFit a score is taken for another song's. Under goodFit an accompanied voice is sought in other keys too.
	poorFit, goodFit = 0.65, 0.8
)

// A Score is written notes, and where they came from.
type Score struct {
	Name  string
	Notes []score.Note
}

// ReadScore reads the melody of a MIDI file, or a text file of note names.
func ReadScore(path string, part score.Part) (*Score, error) {
	if isMIDI(path) {
		m, err := readMelody(path, part)
		if err != nil {
			return nil, err
		}
		return &Score{path + ", " + m.Choice(), m.Notes}, nil
	}
	text, err := userfile.ReadText(path, userfile.MiB)
	if err != nil {
		return nil, err
	}
	notes, err := score.ParseList(text)
	return &Score{path, notes}, userfile.Blame(path, err)
}

func readMelody(path string, part score.Part) (*score.Melody, error) {
	f, err := score.Read(path)
	if err != nil {
		return nil, err
	}
	m, err := f.Melody(part)
	return m, userfile.Blame(path, err)
}

var midiExtensions = []string{".mid", ".midi", ".kar", ".rmi"}

func hasMIDIName(path string) bool {
	return slices.Contains(midiExtensions, strings.ToLower(filepath.Ext(path)))
}

func isMIDI(path string) bool { return hasMIDIName(path) || score.IsMIDI(path) }

// beside is the MIDI file that has a recording's name, or "".
func beside(path string) string {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	for _, ext := range midiExtensions {
		for _, name := range []string{stem + ext, stem + strings.ToUpper(ext)} {
			if userfile.IsRegular(name) {
				return name
			}
		}
	}
	return ""
}

// A Transcriber finds the pitch and the notes of recordings. Goroutines may share one.
type Transcriber struct {
	Range       pitch.Range
	Accompanied bool
	Score       *Score     // nil takes a MIDI file beside the recording, if there is one
	NoScore     bool       // but not even that
	Part        score.Part // of such a file
}

// A Performance is a recording, analysed and parted into notes.
type Performance struct {
	Path     string
	Analysis *analysis.Result
	Notes    []expression.Note
	Source   string   // where the notes came from, in words
	Warnings []string // they do not name the recording
}

// Read reads a recording, and calls progress with the share done.
func (tr Transcriber) Read(ctx context.Context, path string, progress func(share float64)) (*Performance, error) {
	if isMIDI(path) {
		return nil, fmt.Errorf("%s: is a MIDI file, not a recording; give it with --score", path)
	}
	var warnings []string
	written := tr.Score
	if midi := beside(path); written == nil && !tr.NoScore && midi != "" {
		var err error
		if written, err = ReadScore(midi, tr.Part); err != nil {
			written, warnings = nil, []string{fmt.Sprintf("the score beside it is not used: %v", err)}
		}
	}
	h, err := tr.bestPass(ctx, path, written, progress)
	if err != nil {
		return nil, err
	}
	p := &Performance{Path: path, Analysis: h.result, Warnings: append(warnings, h.warnings...)}
	if written != nil && h.Fit >= poorFit {
		p.Notes, p.Source = h.Notes, written.Name
		if h.Semitones != 0 {
			p.Source += fmt.Sprintf(", sung %+d semitones from it", h.Semitones)
		}
		return p, nil
	}
	if written != nil && len(h.result.Notes) > 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the score (%s) is not used: it fits only %.0f %% of the singing", written.Name, 100*h.Fit))
	}
	p.Notes, p.Source = expression.SungNotes(h.result, h.levelDB), "the recording itself"
	return p, nil
}

// A pass is one pass over a recording.
type pass struct {
	expression.Alignment
	result   *analysis.Result
	levelDB  []float64
	warnings []string
}

// bestPass searches an accompanied recording in its score's range, unless a
// range was asked for. If the score fits badly there, the voice may be in
// another key or octave, so the whole range is tried as well.
func (tr Transcriber) bestPass(ctx context.Context, path string, written *Score, progress func(float64)) (pass, error) {
	if !tr.Accompanied || written == nil || tr.Range != pitch.Auto {
		return tr.track(ctx, path, tr.Range, written, progress)
	}
	narrow, err := tr.track(ctx, path, rangeOf(written.Notes), written, progress)
	if err != nil || narrow.Fit >= goodFit && narrow.Semitones == 0 || !userfile.IsRegular(path) {
		return narrow, err
	}
	wide, err := tr.track(ctx, path, tr.Range, written, progress)
	if wide.Fit > narrow.Fit || narrow.Fit < poorFit || narrow.Semitones != 0 {
		return wide, err
	}
	return narrow, err
}

func (tr Transcriber) track(ctx context.Context, path string, r pitch.Range, written *Score, progress func(float64)) (h pass, err error) {
	contour, warnings, err := report.Job{Range: r, Accompanied: tr.Accompanied}.Contour(ctx, path, progress)
	if err != nil {
		return h, err
	}
	h.levelDB, h.warnings = contour.LevelDB, warnings
	expression.FoldEdges(contour.Cents)
	if h.result, err = (analysis.Options{}).Analyze(ctx, contour); err != nil {
		return h, err
	}
	expression.Unbridge(h.result, contour.Cents)
	if written != nil {
		h.Alignment = expression.Align(h.result, contour.LevelDB, written.Notes)
	}
	return h, nil
}

func rangeOf(notes []score.Note) pitch.Range {
	byKey := func(a, b score.Note) int { return cmp.Compare(a.Key, b.Key) }
	r := pitch.Range{
		Low:  pitch.Hz(pitch.KeyCents(float64(slices.MinFunc(notes, byKey).Key)) - scoreMargin),
		High: pitch.Hz(pitch.KeyCents(float64(slices.MaxFunc(notes, byKey).Key)) + scoreMargin),
	}
	if r.Check() != nil {
		return pitch.Auto
	}
	return r
}
