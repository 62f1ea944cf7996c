// Package editor is the note editor: a page, served on loopback, on which the
// vibrato of a take is changed note by note.
//
// A take goes in, and is decoded and analysed once. The page draws its notes and
// sends back the edited ones, which are saved beside the take in the format of
// package edits. The page has no sound code: it plays what the program renders
// for it, by the same player that writes the export. No request names a file.
package editor

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/offline/follow"
	"github.com/vibfx/vibfx/internal/pitch"
)

// Options say what to edit. Only Take must be given.
type Options struct {
	Take  string
	Edits string      // in place of the take's path and ".edits.toml"
	Range pitch.Range // in place of that in the edits

	// Lead is a recording for notes to follow. If the edits had none, every
	// note that is not in them yet is set to follow it.
	Lead   string
	Amount *float64 // if not nil, for every note that follows

	Progress func(share float64)
}

// An Editor is an open take and its edits. Its methods may be called from any goroutine.
type Editor struct {
	takePath, editsPath string
	fingerprint         string
	take                *take
	lead                follow.Curve // empty without one
	notices             []string

	mu       sync.Mutex // guards what follows
	file     edits.File // its notes are replaced, never changed
	revision int
	written  []byte // the text of the file, if saving over it would lose nothing

	playing sync.Mutex // guards what follows
	player  *edits.Player
	played  int // its revision
}

// Open reads a take, and its edits if it has any.
func Open(ctx context.Context, o Options) (_ *Editor, err error) {
	if info, err := os.Stat(o.Take); err != nil {
		return nil, userfile.Blame(o.Take, err)
	} else if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file", o.Take)
	}
	e := &Editor{takePath: o.Take, editsPath: cmp.Or(o.Edits, o.Take+".edits.toml")}
	stored, err := edits.Read(e.editsPath)
	if errors.Is(err, fs.ErrNotExist) {
		stored = edits.File{Range: pitch.Auto}
	} else if err != nil {
		return nil, err
	}
	e.file = stored
	e.file.Range = cmp.Or(o.Range, stored.Range)
	if o.Lead != "" {
		e.file.SetLead(o.Lead, e.editsPath)
	} else if o.Amount != nil && stored.Lead == "" {
		return nil, fmt.Errorf("%s: --follow-amount needs --follow, for its edits name no lead", o.Take)
	}
	if err := e.read(ctx, o); err != nil {
		return nil, err
	}
	for _, warning := range slices.Concat(e.take.warnings, stored.Warnings(e.fingerprint, e.take.seconds())) {
		e.notices = append(e.notices, filepath.Base(e.takePath)+": "+warning)
	}
	if stored.Fingerprint == e.fingerprint {
		e.written, _ = stored.Text() // without it, the file is only copied once too often
	}
	if e.file.Lead != stored.Lead || e.file.Range != stored.Range || o.Amount != nil {
		if _, err := e.update(e.revision, e.following(stored, o)); err != nil {
			e.Close()
			return nil, err
		}
	}
	return e, nil
}

// read loads the take, and meanwhile its fingerprint and the lead.
func (e *Editor) read(ctx context.Context, o Options) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		beside       sync.WaitGroup
		leadErr      error
		leadWarnings []string
	)
	beside.Go(func() { e.fingerprint = userfile.Fingerprint(e.takePath) })
	if e.file.Lead != "" {
		beside.Go(func() {
			e.lead, leadWarnings, leadErr = follow.ReadFile(ctx, e.file.LeadPath(e.editsPath), e.file.Range)
		})
	}
	if e.take, err = openTake(ctx, e.takePath, e.file.Range, o.Progress); err != nil {
		cancel()
	}
	if beside.Wait(); err != nil {
		return err
	}
	if leadErr != nil && o.Lead != "" {
		e.Close()
		return leadErr
	} else if leadErr != nil && e.file.Follows() {
		e.Close()
		return edits.MissingLead(e.editsPath, leadErr)
	}
	for _, warning := range leadWarnings {
		e.notices = append(e.notices, filepath.Base(e.file.Lead)+": "+warning)
	}
	if len(e.take.notes) == 0 {
		e.notices = append(e.notices, filepath.Base(e.takePath)+": no notes were found: it may be noise, a chord, a mix, or outside --range")
	}
	return nil
}

// following returns the stored notes, changed as Options.Lead and Options.Amount ask.
func (e *Editor) following(stored edits.File, o Options) []edits.Note {
	notes := slices.Clone(stored.Notes)
	if stored.Lead == "" && o.Lead != "" {
		for _, n := range e.take.notes {
			if !slices.ContainsFunc(stored.Notes, func(s edits.Note) bool { return s.Start < n.End && n.Start < s.End }) {
				n.Vibrato = edits.Follow
				notes = append(notes, n)
			}
		}
		slices.SortFunc(notes, func(a, b edits.Note) int { return cmp.Compare(a.Start, b.Start) })
	}
	for i := range notes {
		if notes[i].Vibrato == edits.Follow && o.Amount != nil {
			notes[i].Amount = *o.Amount
		}
	}
	return notes
}

// Notices are what the user should know about the take and its edits. Each names its file.
func (e *Editor) Notices() []string { return e.notices }

// EditsPath is where the edits are saved.
func (e *Editor) EditsPath() string { return e.editsPath }

// Close releases the decoded take. The edits have been saved already.
func (e *Editor) Close() { e.take.close() }

func (e *Editor) current() (edits.File, int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.file, e.revision
}

var errStale = errors.New("the edits were changed in another window")

// update saves new notes in place of those of a revision, and returns the new revision. If it fails, nothing has changed.
func (e *Editor) update(revision int, notes []edits.Note) (int, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if revision != e.revision {
		return 0, errStale
	}
	file := e.file
	file.Notes, file.Fingerprint = notes, e.fingerprint
	if err := file.Check(); err != nil {
		return 0, err
	}
	text, err := file.Text()
	if err != nil {
		return 0, err
	}
	// What is there may hold someone's comments, the edits of an earlier take, or those of another editor.
	if old, err := os.ReadFile(e.editsPath); err == nil && !bytes.Equal(old, e.written) {
		if err := userfile.Write(freePath(e.editsPath, ".old"), old); err != nil {
			return 0, err
		}
		e.written = old
	}
	if err := userfile.Write(e.editsPath, text); err != nil {
		return 0, err
	}
	e.file, e.written, e.revision = file, text, e.revision+1
	return e.revision, nil
}

// freePath puts a suffix before a path's extension, and after it a number if that name is taken.
func freePath(path, suffix string) string {
	ext := filepath.Ext(path)
	stem := strings.TrimSuffix(path, ext) + suffix
	path = stem + ext
	for n := 2; userfile.CheckFree(path, false) != nil; n++ {
		path = fmt.Sprintf("%s-%d%s", stem, n, ext)
	}
	return path
}
