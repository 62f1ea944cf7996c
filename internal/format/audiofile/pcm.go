package audiofile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"unsafe"

	"github.com/go-audio/audio"
	"github.com/go-audio/wav"
)

// A coding tells what the bits of an uncompressed sample mean.
type coding int

const (
	signed coding = iota
	unsigned
	floating
	aLaw
	muLaw
)

// A pcmLayout tells how uncompressed samples lie in a file.
type pcmLayout struct {
	coding coding
	width  int // bytes a sample
	order  byteOrder
}

func (l pcmLayout) depth() (Depth, error) {
	switch {
	case l.coding == floating && l.width == 4:
		return Float32, nil
	case l.coding == floating && l.width == 8:
		return Float64, nil
	case (l.coding == aLaw || l.coding == muLaw) && l.width == 1:
		return Int16, nil
	case (l.coding == signed || l.coding == unsigned) && 1 <= l.width && l.width <= 4:
		return intDepth(8 * l.width), nil
	}
	return 0, fmt.Errorf("samples of %d bits are not supported: integers have 8 to 32 and floats 32 or 64", 8*l.width)
}

// isNative reports whether the samples lie as a []float32 does in memory.
func (l pcmLayout) isNative() bool {
	probe := []byte{1, 0}
	return l.coding == floating && l.width == 4 && l.order.Uint16(probe) == binary.NativeEndian.Uint16(probe)
}

// bytesOf views samples as the memory that holds them, so that float files are
// read and written with no pass over the samples.
func bytesOf(samples []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(samples))), 4*len(samples))
}

// A pcmDecoder reads the samples of WAV and AIFF.
type pcmDecoder struct {
	pcmLayout
	source     io.Reader
	frameBytes int
	left       int64 // bytes of samples

	// atEnd, if not nil, is called once when those are read or the source is
	// dry. It tells whether the sound goes on to the end of the source.
	atEnd func() (more bool, err error)

	raw     []byte
	library *wav.Decoder // for the layouts that it reads correctly
	feed    bytes.Reader
	ints    audio.IntBuffer
}

func newPCMDecoder(source io.Reader, layout pcmLayout, channels int) (*pcmDecoder, error) {
	d := &pcmDecoder{pcmLayout: layout, source: source, frameBytes: layout.width * channels}
	if layout.coding == signed && layout.order == little && layout.width > 1 {
		// go-audio/wav trusts a header's sizes and loses its place after a short
		// read, so it gets a header of ours, and then whole frames from memory.
		header := wavHeader(Format{minSampleRate, 1, intDepth(8 * layout.width)}, &metadata{}, 0, 0, false)
		d.library = wav.NewDecoder(bytes.NewReader(header))
		if err := d.library.FwdToPCM(); err != nil {
			return nil, err
		}
		d.library.PCMChunk.R = &d.feed
	}
	return d, nil
}

// readFrames fills the start of p with whole frames.
func (d *pcmDecoder) readFrames(p []byte) ([]byte, error) {
	frame := int64(d.frameBytes)
	n, err := io.ReadFull(d.source, p[:min(int64(len(p)), d.left-d.left%frame)])
	d.left -= int64(n)
	p = p[:n-n%d.frameBytes]
	if err == nil && d.left >= frame || err != nil && !ranOut(err) {
		return p, err
	}
	if atEnd := d.atEnd; atEnd != nil {
		d.atEnd, d.left = nil, math.MaxInt64
		if more, err := atEnd(); more || err != nil {
			return p, err
		}
	}
	return p, io.EOF
}

func (d *pcmDecoder) decode(dst []float32) (int, error) {
	if d.isNative() {
		p, err := d.readFrames(bytesOf(dst))
		return len(p) / d.width, err
	}
	return decodePCM(d, dst)
}

func (d *pcmDecoder) decodeWide(dst []float64) (int, error) { return decodePCM(d, dst) }

func decodePCM[T sample](d *pcmDecoder, dst []T) (int, error) {
	d.raw = resize(d.raw, len(dst)*d.width)
	raw, err := d.readFrames(d.raw)
	dst = dst[:len(raw)/d.width]
	if d.library == nil {
		unpack(dst, raw, d.pcmLayout)
		return len(dst), err
	}
	d.feed.Reset(raw)
	d.ints.Data = resize(d.ints.Data, len(dst))
	if _, err := d.library.PCMBuffer(&d.ints); err != nil {
		return 0, err
	}
	step := T(math.Ldexp(1, 1-8*d.width))
	for i, x := range d.ints.Data {
		dst[i] = T(x) * step
	}
	return len(dst), err
}

// unpack converts the samples that go-audio/wav misreads or refuses.
func unpack[T sample](dst []T, raw []byte, l pcmLayout) {
	switch {
	case l.coding == floating && l.width == 4:
		for i := range dst {
			dst[i] = T(math.Float32frombits(l.order.Uint32(raw[4*i:])))
		}
	case l.coding == floating:
		for i := range dst {
			dst[i] = T(math.Float64frombits(l.order.Uint64(raw[8*i:])))
		}
	case l.coding == aLaw:
		for i, b := range raw {
			dst[i] = T(expandALaw(b)) / (1 << 15)
		}
	case l.coding == muLaw:
		for i, b := range raw {
			dst[i] = T(expandMuLaw(b)) / (1 << 15)
		}
	default: // big-endian, or a single byte
		var flip uint32
		if l.coding == unsigned {
			flip = 1 << 31
		}
		for i := range dst {
			var word uint32
			for _, b := range raw[i*l.width:][:l.width] {
				word = word<<8 | uint32(b)
			}
			dst[i] = T(int32(word<<(32-8*l.width)^flip)) / (1 << 31)
		}
	}
}

// expandALaw decodes an ITU-T G.711 A-law byte to 16 bits.
func expandALaw(b byte) int {
	b ^= 0x55
	x := int(b&0x0F)<<4 + 8
	if segment := b >> 4 & 7; segment > 0 {
		x = (x + 0x100) << (segment - 1)
	}
	if b&0x80 == 0 {
		return -x
	}
	return x
}

// expandMuLaw decodes an ITU-T G.711 µ-law byte to 16 bits.
func expandMuLaw(b byte) int {
	const bias = 0x84
	b = ^b
	x := (int(b&0x0F)<<3+bias)<<(b>>4&7) - bias
	if b&0x80 != 0 {
		return -x
	}
	return x
}
