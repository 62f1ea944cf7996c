package singer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// Version 2 adds [Recording.Sustained], [Recording.Coupling] and the medians of a [Sample].
// Version 3 adds [Recording.Timbre].
var profilesHeader = userfile.Header{Format: "vibfx-singers", Version: 3}

const largestProfiles = 64 * userfile.MiB

// Profiles are the enrolled singers. They hold measurements and no fitted model,
// so either feature set can use them, and so can a better model in a later release.
type Profiles struct {
	userfile.Header
	Singers []Singer `json:"singers"`
}

// A Singer is a name and the recordings enrolled under it.
type Singer struct {
	Name       string      `json:"name"`
	Recordings []Recording `json:"recordings"`
}

// A Recording is the vibrato of one file.
type Recording struct {
	Name        string   `json:"name"`
	Fingerprint string   `json:"fingerprint"` // of the file; empty if it came through a pipe
	Samples     []Sample `json:"samples"`
	// Sustained are samples of [analysis.Result.Sustained]. In version 1, Samples were those.
	Sustained []Sample `json:"sustained,omitempty"`
	Coupling  Coupling `json:"coupling,omitzero"` // of all its vibrato; zero in version 1
	Timbre    Timbre   `json:"timbre,omitzero"`   // of all its held notes; zero before version 3, or if it cannot be measured

	// These are known only of a recording that was just measured.
	sections []sectionDetail // of each sample
	notes    []Timbre        // of each note; zero for one that was not measured
}

type sectionDetail struct {
	coupling Coupling
	note     int
}

// section is sample i as a recording of its own.
func (r *Recording) section(i int) Recording {
	one := Recording{Samples: r.Samples[i : i+1]}
	if i < len(r.sections) {
		one.Coupling = r.sections[i].coupling
		if note := r.sections[i].note; note < len(r.notes) {
			one.Timbre = r.notes[note]
		}
	}
	return one
}

// same reports a copy: the same bytes, or the same sound in another container.
func (r Recording) same(other Recording) bool {
	return r.Fingerprint != "" && r.Fingerprint == other.Fingerprint || len(r.Samples) > 0 && slices.Equal(r.Samples, other.Samples)
}

// Samples lists those of all the singer's recordings.
func (s Singer) Samples() (all []Sample) {
	for _, r := range s.Recordings {
		all = append(all, r.Samples...)
	}
	return all
}

// Enroll files a recording under a name, in place of any copy of it that is
// there, and returns that singer. Names that differ only in case are one.
func (p *Profiles) Enroll(name string, r Recording) Singer {
	i := slices.IndexFunc(p.Singers, func(s Singer) bool { return strings.EqualFold(s.Name, name) })
	if i < 0 {
		i, p.Singers = len(p.Singers), append(p.Singers, Singer{Name: name})
	}
	s := &p.Singers[i]
	s.Recordings = append(slices.DeleteFunc(s.Recordings, r.same), r)
	return *s
}

// Owners names the singers under whom a recording is enrolled.
func (p *Profiles) Owners(r Recording) (names []string) {
	for _, s := range p.Singers {
		if slices.ContainsFunc(s.Recordings, r.same) {
			names = append(names, s.Name)
		}
	}
	return names
}

// Save writes the profiles, whole or not at all.
func (p *Profiles) Save(path string) error {
	p.Header = profilesHeader
	return userfile.WriteJSON(path, p)
}

// Load reads profiles. Its errors name the file.
func Load(path string) (*Profiles, error) {
	text, err := userfile.ReadJSONText(path, largestProfiles)
	if err != nil {
		return nil, err
	}
	p, err := parseProfiles(text)
	return p, userfile.Blame(path, err)
}

func parseProfiles(text string) (*Profiles, error) {
	var p Profiles
	if err := userfile.DecodeJSON(text, profilesHeader, &p); err != nil {
		return nil, err
	}
	if p.Singers == nil {
		return nil, errors.New("damaged: it has no list of singers")
	}
	for _, s := range p.Singers {
		if s.Name == "" {
			return nil, errors.New("damaged: a singer has no name")
		}
		samples := s.Samples()
		for _, r := range s.Recordings {
			samples = append(samples, r.Sustained...)
			if !r.Coupling.inRange() {
				return nil, fmt.Errorf("damaged: recording %q of %q: its coupling is out of range", r.Name, s.Name)
			}
			if !r.Timbre.inRange() {
				return nil, fmt.Errorf("damaged: recording %q of %q: its timbre is out of range", r.Name, s.Name)
			}
		}
		for i, sample := range samples {
			if err := sample.check(); err != nil {
				return nil, fmt.Errorf("damaged: sample %d of %q: %w", i+1, s.Name, err)
			}
		}
	}
	return &p, nil
}
