package expression

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

var libraryHeader = userfile.Header{Format: "vibfx-style", Version: 1}

// The bounds of what a library may hold. They are far beyond any singing, and
// keep a damaged number from reaching the engine.
const (
	largestLibrary           = 64 * userfile.MiB
	slowestRate, fastestRate = 1, 30
	widestCents              = 4800
	longestSeconds           = 24 * 3600
)

// A Library is a singer's expressions, by the recording that they came from.
type Library struct {
	userfile.Header
	Recordings []Recording `json:"recordings"`
}

// A Recording is what was learned from one file.
type Recording struct {
	Name        string       `json:"name"`
	Fingerprint string       `json:"fingerprint"` // of the file; empty if it came through a pipe
	Expressions []Expression `json:"expressions"`
}

// Add adds a recording, in place of what was learned from the same file before.
func (l *Library) Add(r Recording) {
	r.Expressions = append([]Expression{}, r.Expressions...)
	l.Recordings = append(slices.DeleteFunc(l.Recordings, func(old Recording) bool {
		return r.Fingerprint != "" && old.Fingerprint == r.Fingerprint
	}), r)
}

// Expressions lists those of every recording.
func (l *Library) Expressions() (all []Expression) {
	for _, r := range l.Recordings {
		all = append(all, r.Expressions...)
	}
	return all
}

// Save writes the library, whole or not at all.
func (l *Library) Save(path string) error {
	l.Header = libraryHeader
	return userfile.WriteJSON(path, l)
}

// Load reads a library. Its errors name the file.
func Load(path string) (*Library, error) {
	text, err := userfile.ReadJSONText(path, largestLibrary)
	if err != nil {
		return nil, err
	}
	l, err := parseLibrary(text)
	return l, userfile.Blame(path, err)
}

func parseLibrary(text string) (*Library, error) {
	var l Library
	if err := userfile.DecodeJSON(text, libraryHeader, &l); err != nil {
		return nil, err
	}
	if l.Recordings == nil {
		return nil, errors.New("damaged: it has no list of recordings")
	}
	for _, r := range l.Recordings {
		for i, e := range r.Expressions {
			if err := e.check(); err != nil {
				return nil, fmt.Errorf("damaged: expression %d of %q: %w", i+1, r.Name, err)
			}
		}
	}
	return &l, nil
}

func (e Expression) check() error {
	n := e.Note
	switch {
	case n.Key < -128 || n.Key > 255 || n.Length <= 0 || n.Length > longestSeconds || e.Delay < 0 || e.Delay > longestSeconds:
		return errors.New("its note's key or length, or its delay, is out of range")
	case !slices.Contains([]Place{Beginning, Middle, End, Alone}, n.Place):
		return fmt.Errorf("place %q is unknown", n.Place)
	case e.Kind == KindVibrato && e.Vibrato != nil:
		return e.Vibrato.check()
	case (e.Kind == KindGlissup || e.Kind == KindGlissdown) && e.Glissando != nil:
		return e.Glissando.check()
	case e.Kind == KindKobushi:
		return e.Kobushi.check()
	}
	return fmt.Errorf("kind %q is unknown, or its parameters are missing", e.Kind)
}

func (v *Vibrato) check() error {
	if len(v.Peaks) == 0 {
		return errors.New("the vibrato has no peaks")
	}
	for _, p := range v.Peaks {
		if !(p.Rate >= slowestRate && p.Rate <= fastestRate && p.Extent >= 0 && p.Extent <= widestCents) {
			return fmt.Errorf("a peak of %g Hz and %g cents is out of range", p.Rate, p.Extent)
		}
	}
	return nil
}

func (g Glissando) check() error {
	if !(g.Length > 0 && g.Length <= longestSeconds && g.Depth > 0 && g.Depth <= widestCents) {
		return fmt.Errorf("a glissando of %g s and %g cents is out of range", g.Length, g.Depth)
	}
	return nil
}

func (k Kobushi) check() error {
	if len(k) != 5 || k[0] != (Point{}) || k[4].Cents != 0 || k[2].Time <= 0 || k[2].Time >= k[4].Time {
		return errors.New("a kobushi is five points, from time 0, that start and end at 0 cents")
	}
	for i, p := range k[1:] {
		if p.Time < k[i].Time || p.Time > longestSeconds || math.Abs(p.Cents) > widestCents {
			return errors.New("a kobushi's points are out of order or out of range")
		}
	}
	return nil
}
