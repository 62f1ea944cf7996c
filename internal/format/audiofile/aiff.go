package audiofile

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
)

const (
	// aiffPipeBytes stands for an unknown length, as sox has it.
	aiffPipeBytes = 0x7F000000
	// maxAIFFBytes of samples leave room for the metadata within a 32-bit size.
	maxAIFFBytes = math.MaxUint32 - 2*maxMetadataBytes

	extendedBias = 16383 // of the exponent of the 80-bit float that holds the sample rate
)

var errAIFFTooLong = errors.New("AIFF cannot hold more than 4 GiB: write WAV or FLAC")

// openAIFF reads AIFF and AIFF-C up to the first sample.
func (r *Reader) openAIFF(s *source) error {
	r.metadata.container = AIFF
	c, head, err := r.beginChunks(s, big)
	if err != nil {
		return err
	}
	c.formatID, c.soundID = "COMM", "SSND"
	c.parseFormat = func(b []byte) (pcmLayout, error) { return r.parseAIFFFormat(b, string(head[8:]) == "AIFC") }
	layout, size, err := c.findSound(s)
	if err != nil {
		return err
	}
	prefix, err := s.take(8)
	if err != nil {
		return err
	}
	offset := int64(big.Uint32(prefix))
	if err := s.skip(offset); err != nil {
		return err
	}
	return c.openSound(s, layout, max(0, size-8-offset))
}

func (r *Reader) parseAIFFFormat(b []byte, compressed bool) (layout pcmLayout, err error) {
	if len(b) < 18 {
		return layout, errors.New("damaged AIFF header: the COMM chunk is too short")
	}
	rate := math.Ldexp(float64(big.Uint64(b[10:])), int(big.Uint16(b[8:]))-extendedBias-63)
	r.Channels, r.SampleRate = int(big.Uint16(b)), int(math.Round(min(rate, math.MaxInt32)))
	if err := r.check(); err != nil {
		return layout, err
	}
	layout = pcmLayout{signed, (int(big.Uint16(b[6:])) + 7) / 8, big}
	codec := "NONE"
	if compressed && len(b) >= 22 {
		codec = string(b[18:22])
	}
	switch codec {
	case "NONE", "twos", "in24", "in32":
	case "sowt", "42ni", "42n1", "23ni":
		layout.order = little
	case "raw ":
		layout.coding = unsigned
	case "fl32", "FL32":
		layout.coding, layout.width = floating, 4
	case "fl64", "FL64":
		layout.coding, layout.width = floating, 8
	case "alaw", "ALAW":
		layout.coding, layout.width = aLaw, 1
	case "ulaw", "ULAW":
		layout.coding, layout.width = muLaw, 1
	case "ima4":
		return layout, foreignError("AIFF-C with ADPCM")
	default:
		return layout, foreignError(fmt.Sprintf("AIFF-C with codec %q", codec))
	}
	r.Depth, err = layout.depth()
	return layout, err
}

// aiffHeader is the counterpart of wavHeader. Floats make it AIFF-C.
func aiffHeader(f Format, m *metadata, frames, trailerBytes int64) []byte {
	if frames == Unknown {
		frames = aiffPipeBytes / int64(f.frameBytes())
	}
	exponent := bits.Len(uint(f.SampleRate)) - 1
	common := big.AppendUint16(nil, uint16(f.Channels))
	common = big.AppendUint32(common, uint32(frames))
	common = big.AppendUint16(common, uint16(f.Depth.bits()))
	common = big.AppendUint16(common, uint16(extendedBias+exponent))
	common = big.AppendUint64(common, uint64(f.SampleRate)<<(63-exponent))

	b := []byte("FORM....AIFF")
	if f.Depth.isFloat() {
		const onlyVersion = 0xA2805140
		b = appendChunks([]byte("FORM....AIFC"), big, chunk{"FVER", big.AppendUint32(nil, onlyVersion)})
		common = fmt.Appendf(common, "fl%d\x00\x00", f.Depth.bits())
	}
	b = appendChunks(b, big, chunk{"COMM", common})
	b = appendChunks(b, big, m.before...)
	sound := frames * int64(f.frameBytes())
	b = big.AppendUint32(append(b, "SSND"...), uint32(8+sound))
	b = append(b, make([]byte, 8)...)
	big.PutUint32(b[4:], uint32(int64(len(b))-chunkHeaderBytes+sound+sound%2+trailerBytes))
	return b
}
