package audiofile

import (
	"bytes"
	"fmt"
	"math"
)

// An mpegHeader is the four bytes that start a frame of MPEG audio (ISO 11172-3 and 13818-3).
type mpegHeader uint32

// The values of an mpegHeader's version field.
const (
	mpeg25 = 0
	mpeg2  = 2
	mpeg1  = 3
)

// maxMPEGFrameBytes is a little over the longest frame: layer II, 160 kbit/s, 8 kHz.
const maxMPEGFrameBytes = 2900

func (h mpegHeader) version() int { return int(h >> 19 & 3) }
func (h mpegHeader) layer() int   { return 4 - int(h>>17&3) }
func (h mpegHeader) padded() int  { return int(h >> 9 & 1) }

func (h mpegHeader) channels() int {
	if h>>6&3 == 3 {
		return 1
	}
	return 2
}

func (h mpegHeader) sampleRate() int {
	return [4]int{44100, 48000, 32000, 0}[h>>10&3] >> [4]int{mpeg25: 2, mpeg2: 1}[h.version()]
}

// frames is the number of samples in each channel.
func (h mpegHeader) frames() int {
	if h.version() != mpeg1 && h.layer() == 3 {
		return 576
	}
	return 1152
}

func (h mpegHeader) bitRate() int {
	kilobits := [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
	if h.version() == mpeg1 && h.layer() == 3 {
		kilobits = [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	} else if h.version() == mpeg1 {
		kilobits = [16]int{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384}
	}
	return 1000 * kilobits[h>>12&15]
}

func (h mpegHeader) bytes() int { return h.frames()/8*h.bitRate()/h.sampleRate() + h.padded() }

// mpegHeaderAt reads a header of layer II or III, or returns 0.
func mpegHeaderAt(p []byte) mpegHeader {
	if len(p) < 4 || p[0] != 0xFF || p[1] < 0xE0 {
		return 0
	}
	h := mpegHeader(big.Uint32(p))
	if h.version() == 1 || h.layer() != 2 && h.layer() != 3 || h.sampleRate() == 0 || h.bitRate() == 0 {
		return 0
	}
	return h
}

// matches reports whether two headers can belong to one stream.
func (h mpegHeader) matches(other mpegHeader) bool {
	const syncVersionLayerRate = 0xFFFE0C00
	return h != 0 && (h^other)&syncVersionLayerRate == 0
}

// findMPEGFrame looks in p for three frames in a row, since other data often
// looks like one header, or for fewer that fill p exactly. It returns -1 for none.
func findMPEGFrame(p []byte) (offset int) {
	for offset := range p {
		first, at := mpegHeaderAt(p[offset:]), offset
		for count := 1; at < len(p); count++ {
			h := mpegHeaderAt(p[at:])
			if !h.matches(first) {
				break
			}
			if at += h.bytes(); count == 3 || at == len(p) && len(p) < peekBytes {
				return offset
			}
		}
	}
	return -1
}

// gapless is what a file states about the true extent of its sound, in frames of samples.
type gapless struct {
	delay, padding int64 // that the encoder put before and after
	coded          int64 // with both; 0 if not stated
	stated         bool  // whether delay and padding are
}

// readInfoFrame reads the Xing, LAME or VBRI header that takes the place of a
// file's first frame, and reports whether the frame is one.
func readInfoFrame(frame []byte) (g gapless, ok bool) {
	h := mpegHeaderAt(frame)
	const vbriAt, lastXingAt = 36, 38
	if len(frame) >= vbriAt+4 && string(frame[vbriAt:][:4]) == "VBRI" {
		return g, true
	}
	start := frame[:min(len(frame), lastXingAt+4)]
	at := max(bytes.Index(start, []byte("Xing")), bytes.Index(start, []byte("Info")))
	if at < 0 || len(frame) < at+12 {
		return g, false
	}
	flags, p := frame[at+7], frame[at+8:]
	if flags&1 != 0 {
		g.coded = int64(big.Uint32(p)) * int64(h.frames())
	}
	for bit, size := range []int{4, 4, 100, 4} {
		if flags>>bit&1 != 0 {
			p = p[min(size, len(p)):]
		}
	}
	if len(p) >= 24 && (string(p[:4]) == "LAME" || string(p[:3]) == "Lav" || string(p[:2]) == "L3") {
		both := int64(big.Uint32(p[20:]))
		g.delay, g.padding, g.stated = both>>12&0xFFF, both&0xFFF, true
	}
	return g, true
}

// readITunesGapless looks in an ID3 tag for the comment in which iTunes states the same.
func readITunesGapless(tag []byte) (g gapless) {
	const longest = 1 << 14 // Any real delay or padding is a few frames.
	_, text, found := bytes.Cut(tag, []byte("iTunSMPB\x00"))
	var unused, delay, padding, length uint64
	if _, err := fmt.Sscanf(string(text), "%x %x %x %x", &unused, &delay, &padding, &length); !found || err != nil ||
		max(delay, padding) > longest || length == 0 || length > math.MaxUint32 {
		return g
	}
	return gapless{int64(delay), int64(padding), int64(delay + length + padding), true}
}
