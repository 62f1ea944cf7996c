package audiofile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// WAV's format tags.
const (
	tagPCM        = 0x0001
	tagFloat      = 0x0003
	tagALaw       = 0x0006
	tagMuLaw      = 0x0007
	tagExtensible = 0xFFFE
)

// An extensible file's sub-format is a format tag, then one of these.
const (
	ordinaryGUID  = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"
	ambisonicGUID = "\x00\x00\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\x00\x00\x00"
)

// openWAV reads RIFF, RIFX, RF64 and BW64 up to the first sample.
func (r *Reader) openWAV(s *source) error {
	r.metadata.container = WAV
	order := little
	if string(s.peek(4)) == "RIFX" {
		order = big
	}
	c, _, err := r.beginChunks(s, order)
	if err != nil {
		return err
	}
	c.formatID, c.soundID, c.parseFormat = "fmt ", "data", c.parseWAVFormat
	layout, size, err := c.findSound(s)
	if err != nil {
		return err
	}
	return c.openSound(s, layout, size)
}

// readLongSizes reads RF64's ds64 chunk. A program writing to a pipe leaves it zeros or ones.
func (c *chunkFile) readLongSizes(s *source, size int64) error {
	const plausible = 1 << 60
	b, err := c.body(s, size)
	if len(b) >= 16 {
		if whole, sound := little.Uint64(b), little.Uint64(b[8:]); max(whole, sound) < plausible {
			c.end, c.longSize = chunkHeaderBytes+int64(whole), int64(sound)
		}
	}
	return err
}

func (c *chunkFile) parseWAVFormat(b []byte) (_ pcmLayout, err error) {
	if len(b) < 16 {
		return pcmLayout{}, errors.New("damaged WAV header: the fmt chunk is too short")
	}
	tag, frameBytes, bits := c.order.Uint16(b), int(c.order.Uint16(b[12:])), int(c.order.Uint16(b[14:]))
	c.Channels, c.SampleRate = int(c.order.Uint16(b[2:])), int(c.order.Uint32(b[4:]))
	if err := c.check(); err != nil {
		return pcmLayout{}, err
	}
	if tag == tagExtensible {
		if len(b) < 26 {
			return pcmLayout{}, errors.New("damaged WAV header: the extensible fmt chunk is too short")
		}
		c.metadata.channelMask = c.order.Uint32(b[20:])
		c.metadata.ambisonic = bytes.HasPrefix(b[26:], []byte(ambisonicGUID))
		if tag = c.order.Uint16(b[24:]); tag == 0 && len(b) >= 28 {
			tag = c.order.Uint16(b[26:]) // A big-endian GUID has it in the second half of a word.
		}
	}
	layout := pcmLayout{order: c.order, width: (bits + 7) / 8}
	// Samples may sit in wider slots, as 24 bits do in 4 bytes.
	if slot := frameBytes / c.Channels; frameBytes%c.Channels == 0 && layout.width < slot && slot <= 4 && bits > 16 {
		layout.width = slot
	}
	switch tag {
	case tagPCM:
		if layout.width == 1 {
			layout.coding = unsigned
		}
	case tagFloat:
		layout.coding = floating
	case tagALaw:
		layout.coding = aLaw
	case tagMuLaw:
		layout.coding = muLaw
	default:
		return layout, foreignError("WAV with " + wavCodecName(tag))
	}
	c.Depth, err = layout.depth()
	return layout, err
}

func wavCodecName(tag uint16) string {
	switch tag {
	case 0x02, 0x11:
		return "ADPCM"
	case 0x31:
		return "GSM"
	case 0x50, 0x55:
		return "MPEG audio"
	}
	return fmt.Sprintf("codec 0x%04X", tag)
}

// wavHeader is all that comes before the samples, for a file with that many
// frames (or Unknown) and then trailerBytes of chunks. With room, it is as long
// for RIFF as for RF64, so that either can be written over the other.
func wavHeader(f Format, m *metadata, frames, trailerBytes int64, room bool) []byte {
	chunks := []chunk{{"fmt ", wavFormat(f, m)}}
	if f.Depth.isFloat() && (frames != Unknown || room) {
		chunks = append(chunks, chunk{"fact", little.AppendUint32(nil, uint32(min(max(frames, 0), math.MaxUint32)))})
	}
	if room {
		chunks = append([]chunk{{"JUNK", make([]byte, 28)}}, chunks...)
	}
	b := appendChunks([]byte("RIFF....WAVE"), little, append(chunks, m.before...)...)
	b = append(b, "data"...)

	sound := frames * int64(f.frameBytes())
	whole := int64(len(b)) - 4 + sound + sound%2 + trailerBytes
	if room && whole >= math.MaxUint32 {
		copy(b, "RF64")
		copy(b[12:], "ds64")
		for i, n := range []int64{whole, sound, frames} {
			little.PutUint64(b[20+8*i:], uint64(n))
		}
	}
	if frames == Unknown || whole >= math.MaxUint32 {
		whole, sound = math.MaxUint32, math.MaxUint32
	}
	little.PutUint32(b[4:], uint32(whole))
	return little.AppendUint32(b, uint32(sound))
}

// wavFormat is the body of a fmt chunk. It is extensible only where there is
// something to say about the channels, since more programs read the plain kind.
func wavFormat(f Format, m *metadata) []byte {
	tag := uint16(tagPCM)
	if f.Depth.isFloat() {
		tag = tagFloat
	}
	b := little.AppendUint16(nil, tag)
	b = little.AppendUint16(b, uint16(f.Channels))
	b = little.AppendUint32(b, uint32(f.SampleRate))
	b = little.AppendUint32(b, uint32(f.SampleRate*f.frameBytes()))
	b = little.AppendUint16(b, uint16(f.frameBytes()))
	b = little.AppendUint16(b, uint16(f.Depth.bits()))
	mask := m.channelMask
	if goesWithoutSaying(mask, f.Channels) && !m.ambisonic {
		if tag == tagFloat {
			b = little.AppendUint16(b, 0)
		}
		return b
	}
	little.PutUint16(b, tagExtensible)
	b = little.AppendUint16(b, 22)
	b = little.AppendUint16(b, uint16(f.Depth.bits()))
	b = little.AppendUint32(b, mask)
	b = little.AppendUint16(b, tag)
	if m.ambisonic {
		return append(b, ambisonicGUID...)
	}
	return append(b, ordinaryGUID...)
}
