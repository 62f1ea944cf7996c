// Package score reads the melody of a Standard MIDI File or of a list of note
// names, and writes a MIDI file back with pitch bend on that melody.
//
// A file's tracks stay in memory as the bytes that were read, and each job is a
// pass over their events, so that memory is a small multiple of the file's size.
// The package frames those events itself, because gomidi v1 panics on running
// status after a lyric and on stray bytes, and rewrites the note-offs that it reads.
package score

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

const (
	largestFile = 16 * userfile.MiB
	// chunkHeader is the bytes of a chunk's name and length.
	chunkHeader = 8
)

// A File is a Standard MIDI File.
type File struct {
	format, division uint16
	tracks           []track
	foreign          []byte // chunks of other kinds, whole
	riff             riffChunks
}

type track struct {
	events iter.Seq[event] // in order, without the end of the track
	size   int             // about how many bytes they take
	end    int64
	name   string
	// port names the output that the track plays on. Each has 16 channels of its own.
	port string
	// A bit for each channel on which the track has notes, and any message at all.
	played, used uint16
}

// IsMIDI reports whether the regular file at path starts as a MIDI file does.
func IsMIDI(path string) bool {
	if !userfile.IsRegular(path) {
		return false
	}
	head, _ := readStart(path, riffHeader)
	return bytes.HasPrefix(head, []byte("MThd")) || isRIFF(head)
}

// Read loads a MIDI file. Its errors name the file.
func Read(path string) (*File, error) {
	data, err := readStart(path, largestFile+1)
	if err != nil {
		return nil, userfile.Blame(path, err)
	}
	if len(data) > largestFile {
		return nil, fmt.Errorf("%s: over %d MiB, too large for a MIDI file", path, largestFile/userfile.MiB)
	}
	f, err := Parse(data)
	return f, userfile.Blame(path, err)
}

func readStart(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var data bytes.Buffer
	if info, err := f.Stat(); err == nil {
		data.Grow(int(min(info.Size(), limit)) + bytes.MinRead)
	}
	_, err = data.ReadFrom(io.LimitReader(f, limit))
	return data.Bytes(), err
}

// Parse decodes a MIDI file, bare or in RIFF, which goes on sharing data.
func Parse(data []byte) (*File, error) {
	data, riff := unwrap(data)
	if !bytes.HasPrefix(data, []byte("MThd")) {
		return nil, errors.New("not a MIDI file")
	}
	header, data, ok := cutChunk(data, binary.BigEndian)
	if !ok || len(header) < 14 {
		return nil, fmt.Errorf("damaged MIDI header: %w", errCutShort)
	}
	f := &File{format: binary.BigEndian.Uint16(header[8:]), division: binary.BigEndian.Uint16(header[12:]), riff: riff}
	if f.format > 2 {
		return nil, fmt.Errorf("MIDI format %d is unknown", f.format)
	}
	if f.division == 0 || f.division&0x80FF == 0x8000 {
		return nil, errors.New("damaged MIDI header: its time division is 0")
	}
	promised := int(binary.BigEndian.Uint16(header[10:]))
	for len(f.tracks) < promised || len(data) > 0 {
		chunk, rest, ok := cutChunk(data, binary.BigEndian)
		switch {
		case !ok && len(f.tracks) < promised:
			return nil, fmt.Errorf("damaged MIDI track %d: %w", len(f.tracks)+1, errCutShort)
		case !ok || chunk[0] == 0 || len(f.tracks) == 0xFFFF:
			return f, nil // padding
		case string(chunk[:4]) == "MTrk":
			t, err := parseTrack(chunk[chunkHeader:])
			if err != nil {
				return nil, fmt.Errorf("damaged MIDI track %d: %w", len(f.tracks)+1, err)
			}
			f.tracks = append(f.tracks, t)
		default:
			f.foreign = append(f.foreign, chunk...)
		}
		data = rest
	}
	return f, nil
}

// cutChunk splits off one chunk, with its header.
func cutChunk(data []byte, order binary.ByteOrder) (chunk, rest []byte, ok bool) {
	if len(data) < chunkHeader || int64(order.Uint32(data[4:])) > int64(len(data)-chunkHeader) {
		return nil, nil, false
	}
	size := chunkHeader + int(order.Uint32(data[4:]))
	return data[:size], data[size:], true
}

// parseTrack checks every event, so that later passes meet no error.
func parseTrack(data []byte) (track, error) {
	const longestName = 200 // bytes
	t := track{size: len(data), events: func(yield func(event) bool) { (&cursor{data: data}).events(yield) }}
	first := map[byte][]byte{} // of each type of meta event
	c := cursor{data: data}
	for e := range c.events {
		if e.status < sysex {
			if t.used |= 1 << e.channel(); e.startsNote() {
				t.played |= 1 << e.channel()
			}
		} else if e.status == meta && len(first[e.metaType]) == 0 {
			first[e.metaType] = e.body[:min(len(e.body), longestName)]
		}
	}
	text := func(metaType byte) string {
		s, _ := userfile.DecodeText(first[metaType]) // a name that is not text is no name
		return strings.TrimSpace(s)
	}
	t.end, t.name = c.tick, cmp.Or(text(metaTrackName), text(metaInstrument))
	t.port = cmp.Or(string(first[metaPort]), string(first[metaDevice]), "\x00")
	return t, c.err
}

// together reports whether two tracks play at once on the same channels.
func (f *File) together(a, b int) bool {
	return a == b || f.format != 2 && f.tracks[a].port == f.tracks[b].port
}

// Bytes encodes the file, bare.
func (f *File) Bytes() []byte {
	size := len(f.foreign)
	for _, t := range f.tracks {
		size += t.size*3/2 + 2*chunkHeader // running status is written out
	}
	out := append(make([]byte, 0, size), "MThd\x00\x00\x00\x06"...)
	for _, field := range []uint16{f.format, uint16(len(f.tracks)), f.division} {
		out = binary.BigEndian.AppendUint16(out, field)
	}
	for _, t := range f.tracks {
		start := len(out) + chunkHeader
		out = appendEvents(append(out, "MTrk...."...), t.events, t.end)
		binary.BigEndian.PutUint32(out[start-4:], uint32(len(out)-start))
	}
	return append(out, f.foreign...)
}
