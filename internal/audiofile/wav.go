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
	head, err := s.take(12)
	if err != nil {
		return err
	}
	c := &chunkFile{Reader: r, order: little}
	if string(head[:4]) == "RIFX" {
		c.order = big
	}
	c.end = s.offset - 4 + int64(c.order.Uint32(head[4:]))
	r.metadata.container = WAV

	var layout pcmLayout
	var longSize int64
	for {
		id, size, err := c.next(s)
		if ranOut(err) {
			return errors.New("the WAV file ends before its sound begins")
		} else if err != nil {
			return err
		}
		switch id {
		case "fmt ":
			layout, err = c.readWAVFormat(s, size)
		case "ds64":
			longSize, err = c.readLongSizes(s, size)
		case "data":
			if size == math.MaxUint32 && longSize > 0 {
				size = longSize
			}
			if layout.width == 0 {
				if layout, err = c.findLateFormat(s, size); err != nil {
					return err
				}
			}
			return c.openSound(s, layout, size)
		default:
			err = c.keep(s, id, size, &r.metadata.before)
		}
		if err != nil {
			return err
		}
	}
}

// readLongSizes reads RF64's ds64 chunk and returns the size of the samples.
func (c *chunkFile) readLongSizes(s *source, size int64) (int64, error) {
	b, err := c.body(s, size)
	if err != nil {
		return 0, err
	}
	if len(b) < 16 {
		return 0, errors.New("damaged RF64 header: the ds64 chunk is too short")
	}
	const plausible = 1 << 60
	whole, sound := little.Uint64(b), little.Uint64(b[8:])
	if whole >= plausible || sound >= plausible {
		return 0, nil
	}
	c.end = chunkHeaderBytes + int64(whole)
	return int64(sound), nil
}

// findLateFormat looks for a fmt chunk behind size bytes of samples.
func (c *chunkFile) findLateFormat(s *source, size int64) (pcmLayout, error) {
	if s.file != nil {
		s = fileSource(s.file, s.offset)
		for c.keep(s, "data", size, nil) == nil {
			var id string
			var err error
			if id, size, err = c.next(s); err != nil {
				break
			} else if id == "fmt " {
				return c.readWAVFormat(s, size)
			}
		}
	}
	return pcmLayout{}, errors.New("damaged WAV header: no fmt chunk comes before the sound")
}

func (c *chunkFile) readWAVFormat(s *source, size int64) (pcmLayout, error) {
	b, err := c.body(s, size)
	if err != nil {
		return pcmLayout{}, err
	}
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
	if f.Depth.isFloat() && frames != Unknown || f.Depth.isFloat() && room {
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
	const frontCentre, frontPair = 0x4, 0x3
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
	if f.Channels == 1 && (mask == 0 || mask == frontCentre) || f.Channels == 2 && (mask == 0 || mask == frontPair) {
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
