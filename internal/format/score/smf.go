// Package score reads the melody of a Standard MIDI File or of a list of note
// names, and writes a MIDI file back with pitch bend on that melody.
//
// It frames MIDI events itself, because gomidi v1 panics on running status
// after a lyric and on stray bytes, and rewrites the note-offs that it reads.
package score

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// Status bytes, without their channel, and types of meta event.
const (
	noteOff         = 0x80
	noteOn          = 0x90
	controlChange   = 0xB0
	programChange   = 0xC0
	channelPressure = 0xD0
	pitchBend       = 0xE0
	sysex           = 0xF0
	sysexEscape     = 0xF7
	meta            = 0xFF

	metaTrackName = 0x03
	metaLyric     = 0x05
	metaEnd       = 0x2F
	metaTempo     = 0x51
)

const largestFile = 16 * userfile.MiB

// An event keeps its bytes as they were read.
type event struct {
	tick     int64
	status   byte
	metaType byte
	data     []byte
}

func (e event) kind() byte        { return e.status & 0xF0 }
func (e event) channel() int      { return int(e.status & 0x0F) }
func (e event) on(ch int) bool    { return e.status < sysex && e.channel() == ch }
func (e event) is(what byte) bool { return e.status == meta && e.metaType == what }
func (e event) startsNote() bool  { return e.kind() == noteOn && e.data[1] > 0 }
func (e event) endsNote() bool    { return e.kind() == noteOff || e.kind() == noteOn && e.data[1] == 0 }

type track struct {
	events []event // in order, without the end of the track
	end    int64
}

// A File is a Standard MIDI File.
type File struct {
	format, division uint16
	tracks           []track
	foreign          []byte // chunks of other kinds, whole
}

// IsMIDI reports whether the regular file at path starts as a MIDI file does.
func IsMIDI(path string) bool {
	if !userfile.IsRegular(path) {
		return false
	}
	head, _ := readStart(path, 24)
	return bytes.HasPrefix(unwrap(head), []byte("MThd"))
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
	return io.ReadAll(io.LimitReader(f, limit))
}

// unwrap takes off the RIFF header that Windows puts on an .rmi file.
func unwrap(data []byte) []byte {
	if len(data) >= 20 && string(data[:4]) == "RIFF" && string(data[8:16]) == "RMIDdata" {
		return data[20:]
	}
	return data
}

var errCutShort = errors.New("it is cut short")

// Parse decodes a MIDI file, which goes on sharing data.
func Parse(data []byte) (*File, error) {
	data = unwrap(data)
	if !bytes.HasPrefix(data, []byte("MThd")) {
		return nil, errors.New("not a MIDI file")
	}
	header, data, ok := cutChunk(data)
	if !ok || len(header) < 14 {
		return nil, fmt.Errorf("damaged MIDI header: %w", errCutShort)
	}
	f := &File{format: binary.BigEndian.Uint16(header[8:]), division: binary.BigEndian.Uint16(header[12:])}
	if f.format > 2 {
		return nil, fmt.Errorf("MIDI format %d is unknown", f.format)
	}
	if f.division == 0 || f.division&0x80FF == 0x8000 {
		return nil, errors.New("damaged MIDI header: its time division is 0")
	}
	promised := int(binary.BigEndian.Uint16(header[10:]))
	for len(f.tracks) < promised || len(data) > 0 {
		chunk, rest, ok := cutChunk(data)
		switch {
		case !ok && len(f.tracks) < promised:
			return nil, fmt.Errorf("damaged MIDI track %d: %w", len(f.tracks)+1, errCutShort)
		case !ok || chunk[0] == 0 || len(f.tracks) == 0xFFFF:
			return f, nil // padding
		case string(chunk[:4]) == "MTrk":
			t, err := parseTrack(chunk[8:])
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

// cutChunk splits off one chunk, with its eight bytes of name and length.
func cutChunk(data []byte) (chunk, rest []byte, ok bool) {
	if len(data) < 8 || int64(binary.BigEndian.Uint32(data[4:])) > int64(len(data)-8) {
		return nil, nil, false
	}
	size := 8 + int(binary.BigEndian.Uint32(data[4:]))
	return data[:size], data[size:], true
}

// A cursor reads a track. Past its end it gives zeros, and notes the error.
type cursor struct {
	data []byte
	err  error
}

func (c *cursor) take(n int) []byte {
	if n > len(c.data) {
		c.data, c.err = nil, errCutShort
		return []byte{0}
	}
	taken := c.data[:n:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) quantity() (n int) {
	for range 4 {
		b := c.take(1)[0]
		if n = n<<7 | int(b&0x7F); b < 0x80 {
			return n
		}
	}
	c.err = errors.New("a number runs over four bytes")
	return 0
}

// parseTrack lets running status outlive meta and system events. The standard
// says otherwise, but karaoke files rely on it.
func parseTrack(data []byte) (track, error) {
	var t track
	var running byte
	for c := (cursor{data: data}); len(c.data) > 0; {
		t.end += int64(c.quantity())
		e := event{tick: t.end, status: running}
		if len(c.data) == 0 || c.data[0] >= 0x80 {
			e.status = c.take(1)[0]
		}
		switch {
		case c.err != nil:
		case e.status == meta:
			e.metaType = c.take(1)[0]
			e.data = c.take(c.quantity())
		case e.status == sysex || e.status == sysexEscape:
			e.data = c.take(c.quantity())
		case e.status == 0 || e.status > sysex:
			c.err = fmt.Errorf("no event starts as the one at tick %d does", e.tick)
		default:
			size := 2
			if running = e.status; e.kind() == programChange || e.kind() == channelPressure {
				size = 1
			}
			if e.data = c.take(size); e.data[0]|e.data[len(e.data)-1] >= 0x80 {
				c.err = fmt.Errorf("the event at tick %d has a value over 127", e.tick)
			}
		}
		if c.err != nil || e.is(metaEnd) {
			return t, c.err
		}
		t.events = append(t.events, e)
	}
	return t, nil
}

// Bytes encodes the file.
func (f *File) Bytes() []byte {
	out := []byte("MThd\x00\x00\x00\x06")
	for _, field := range []uint16{f.format, uint16(len(f.tracks)), f.division} {
		out = binary.BigEndian.AppendUint16(out, field)
	}
	for _, t := range f.tracks {
		body := t.encode()
		out = append(binary.BigEndian.AppendUint32(append(out, "MTrk"...), uint32(len(body))), body...)
	}
	return append(out, f.foreign...)
}

func (t track) encode() (out []byte) {
	var tick int64
	for _, e := range t.events {
		out = append(appendQuantity(out, e.tick-tick), e.status)
		if e.status == meta {
			out = append(out, e.metaType)
		}
		if e.status >= sysex {
			out = appendQuantity(out, int64(len(e.data)))
		}
		out, tick = append(out, e.data...), e.tick
	}
	return append(appendQuantity(out, max(0, t.end-tick)), meta, metaEnd, 0)
}

func appendQuantity(out []byte, n int64) []byte {
	n = min(n, 1<<28-1)
	for shift := 21; shift > 0; shift -= 7 {
		if n>>shift > 0 {
			out = append(out, byte(n>>shift)|0x80)
		}
	}
	return append(out, byte(n)&0x7F)
}
