package audiofile

import (
	"fmt"
	"slices"
)

// The caps on what a file holds beside its sound, which is kept in memory.
const (
	maxMetadataBytes  = 16 << 20
	maxMetadataChunks = 4096
)

var errTooMuchMetadata = fmt.Errorf("its metadata is beyond the limit of %d MiB or %d chunks",
	maxMetadataBytes>>20, maxMetadataChunks)

// metadata is what a file holds beside its sound, as its container stores it.
type metadata struct {
	container   Container
	channelMask uint32 // WAV's speaker positions
	ambisonic   bool   // WAV's B-format
	before      []chunk
	after       []chunk // from a pipe these come only once the sound is read
	bytes, seen int64
}

// A chunk is a WAV or AIFF chunk, or a FLAC block whose id is its type's one byte.
type chunk struct {
	id   string
	body []byte
}

// admit counts a chunk of this size against the caps.
func (m *metadata) admit(size int64) error {
	m.bytes += size
	m.seen++
	if m.bytes > maxMetadataBytes || m.seen > maxMetadataChunks {
		return errTooMuchMetadata
	}
	return nil
}

// holdsPlaces reports whether there are time stamps, cues or loops, which a project may rely on.
func (m *metadata) holdsPlaces() bool {
	const flacCueSheet = "\x05"
	return slices.ContainsFunc(slices.Concat(m.before, m.after), func(c chunk) bool {
		return slices.Contains([]string{"bext", "iXML", "cue ", "smpl", "MARK", flacCueSheet}, c.id)
	})
}
