package audiofile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
)

const (
	chunkHeaderBytes = 8
	// Less than a disk block beyond a stated length may be a copy's padding or
	// litter, which as sound would be a burst of noise.
	litterBytes = 4096
)

// byteOrder is binary.LittleEndian or binary.BigEndian.
type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

var (
	little byteOrder = binary.LittleEndian
	big    byteOrder = binary.BigEndian
)

// Chunks that are padding, that the writer makes anew, or that describe the old
// samples (peaks, loudness, checksums, waveform overviews) are not carried over.
var droppedChunks = []string{
	"fmt ", "fact", "ds64", "data", "COMM", "FVER", "SSND",
	"JUNK", "junk", "PAD ", "FLLR", "elm1",
	"PEAK", "rgad", "levl", "MD5 ", "LGWV", "ovwf",
}

// A chunkFile is the framing that WAV and AIFF share.
type chunkFile struct {
	*Reader
	order byteOrder
	end   int64 // the offset at which the header says that the file ends

	formatID, soundID string
	parseFormat       func(body []byte) (pcmLayout, error)
	longSize          int64 // of the samples, from RF64's ds64 chunk
}

// beginChunks reads the twelve bytes that open the file.
func (r *Reader) beginChunks(s *source, order byteOrder) (*chunkFile, []byte, error) {
	head, err := s.take(12)
	if err != nil {
		return nil, nil, err
	}
	return &chunkFile{Reader: r, order: order, end: s.offset - 4 + int64(order.Uint32(head[4:]))}, head, nil
}

// findSound reads up to the body of the chunk that holds the samples, and returns its size.
func (c *chunkFile) findSound(s *source) (layout pcmLayout, size int64, err error) {
	for err == nil {
		var id string
		if id, size, err = c.next(s); err != nil {
			break
		}
		switch id {
		case c.formatID:
			layout, err = c.readFormat(s, size)
		case "ds64":
			err = c.readLongSizes(s, size)
		case c.soundID:
			if size == math.MaxUint32 && c.longSize > 0 {
				size = c.longSize
			}
			if layout.width == 0 {
				layout, err = c.findLateFormat(s, size)
			}
			return layout, size, err
		default:
			err = c.keep(s, id, size, &c.metadata.before)
		}
	}
	if ranOut(err) {
		err = fmt.Errorf("the %s file ends before its sound begins", c.metadata.container)
	}
	return layout, 0, err
}

func (c *chunkFile) readFormat(s *source, size int64) (pcmLayout, error) {
	body, err := c.body(s, size)
	if err != nil {
		return pcmLayout{}, err
	}
	return c.parseFormat(body)
}

// findLateFormat looks for the format behind size bytes of samples, which a pipe does not allow.
func (c *chunkFile) findLateFormat(s *source, size int64) (pcmLayout, error) {
	if s.file != nil {
		s = fileSource(s.file, s.offset)
		for c.pass(s, size) == nil {
			var id string
			var err error
			if id, size, err = c.next(s); err != nil {
				break
			} else if id == c.formatID {
				return c.readFormat(s, size)
			}
		}
	}
	return pcmLayout{}, fmt.Errorf("damaged %s header: no %q chunk comes before the sound", c.metadata.container, c.formatID)
}

// next reads a chunk's header.
func (c *chunkFile) next(s *source) (id string, size int64, err error) {
	var header [chunkHeaderBytes]byte
	_, err = io.ReadFull(s, header[:])
	return string(header[:4]), int64(c.order.Uint32(header[4:])), err
}

// body reads a chunk that the parser needs or the writer carries over.
func (c *chunkFile) body(s *source, size int64) ([]byte, error) {
	if s.file != nil && size > s.file.Size()-s.offset {
		return nil, io.ErrUnexpectedEOF
	}
	if err := c.metadata.admit(size); err != nil {
		return nil, err
	}
	body, err := s.take(size)
	skipPad(s, size)
	return body, err
}

// skipPad passes the byte after a chunk of odd size, which some programs leave out.
func skipPad(s *source, size int64) {
	if size%2 == 0 {
		return
	}
	if p := s.peek(5); !startsWithID(p) || p[0] == ' ' {
		_ = s.skip(1) // It may be missing at the end of the file.
	}
}

// pass skips a chunk's body.
func (c *chunkFile) pass(s *source, size int64) error {
	if err := c.metadata.admit(0); err != nil {
		return err
	}
	defer skipPad(s, size)
	return s.skip(size)
}

// keep adds a chunk to list, if it is one to carry over.
func (c *chunkFile) keep(s *source, id string, size int64, list *[]chunk) error {
	if slices.Contains(droppedChunks, id) || !startsWithID([]byte(id)) {
		return c.pass(s, size)
	}
	body, err := c.body(s, size)
	if err != nil {
		return err
	}
	if c.metadata.container == WAV && c.order == big && !fromRIFX(chunk{id, body}) {
		c.warnf("its big-endian %q chunk is not carried over", id)
	} else {
		*list = append(*list, withoutReplayGain(chunk{id, body}))
	}
	return nil
}

func startsWithID(p []byte) bool {
	return len(p) >= 4 && !slices.ContainsFunc(p[:4], func(b byte) bool { return b < ' ' || b > '~' })
}

// isPlaceholder reports whether a size is one that programs write into a pipe,
// give or take a header and a frame: sox's for AIFF and WAV, and ffmpeg's.
func isPlaceholder(size int64) bool {
	const slack = 8 << 10
	return slices.ContainsFunc([]int64{0x7F000000, 1 << 31, 1 << 32},
		func(p int64) bool { return p-slack < size && size < p+slack })
}

// openSound makes the decoder for size bytes of samples at s.
func (c *chunkFile) openSound(s *source, layout pcmLayout, size int64) error {
	d, err := newPCMDecoder(s, layout, c.Channels)
	if err != nil {
		return err
	}
	c.decoder, d.left = d, size
	frame := int64(d.frameBytes)
	cutShort := func(found int64) {
		if !isPlaceholder(size) && found/frame < size/frame {
			c.warnCutShort(found/frame, size/frame)
		}
	}
	start := s.offset
	if s.file == nil {
		if size > 0 && !isPlaceholder(size) {
			c.Frames = size / frame
		}
		d.left -= size % frame
		d.atEnd = func() (more bool, err error) {
			if s.offset < start+size-size%frame {
				cutShort(s.offset - start)
				return false, nil
			}
			return c.afterSound(s, size, size%frame)
		}
		return nil
	}
	found := s.file.Size() - start
	if found < size {
		cutShort(found)
	} else if more, err := c.afterSound(fileSource(s.file, start+size), size, 0); err != nil {
		return err
	} else if !more {
		found = size
	}
	c.Frames, d.left = found/frame, found
	return nil
}

// afterSound looks at what follows size bytes of samples, of which rest are
// still unread. That is more chunks, which it keeps, or more sound, as when a
// recorder died before it could update the header.
func (c *chunkFile) afterSound(s *source, size, rest int64) (moreSound bool, err error) {
	ahead := s.peek(peekBytes)
	if c.isSound(ahead[min(int(rest), len(ahead)):], s.offset+rest, size) {
		if size > 0 && !isPlaceholder(size) {
			c.warnf("the sound goes on past the length in the header, as after a crash; all of it was read")
		}
		return true, nil
	}
	_ = s.skip(rest) // What is missing is less than a frame.
	skipPad(s, size)
	if p := s.peek(litterBytes); c.end <= s.offset && !startsWithID(p) && !isTag(p) && len(bytes.Trim(p, "\x00")) > 0 {
		c.warnf("the %d bytes past the length in its header are left out: they are litter, or the end of the sound", len(p))
	}
	for startsWithID(s.peek(4)) && !isTag(s.peek(4)) {
		id, size, err := c.next(s)
		if err == nil {
			err = c.keep(s, id, size, &c.metadata.after)
		}
		if ranOut(err) {
			c.warnf("the file is cut short after its sound: its %q chunk is left out", id)
			break
		} else if err != nil {
			return false, err
		}
	}
	return false, nil
}

// isSound judges the bytes found at an offset, after a stated size of samples.
func (c *chunkFile) isSound(p []byte, offset, size int64) bool {
	if len(p) == 0 || size > 0 && len(p) < litterBytes {
		return false
	}
	if size > 0 && len(p) < peekBytes-1 && len(bytes.Trim(p, "\x00")) == 0 {
		return false
	}
	for _, q := range [][]byte{p, p[size%2:]} {
		if size > 0 && isTag(q) {
			return false
		}
		if len(q) >= chunkHeaderBytes && startsWithID(q) {
			length := int64(c.order.Uint32(q[4:]))
			if length <= maxMetadataBytes || !isPlaceholder(c.end) && offset+length < c.end {
				return false
			}
		}
	}
	// A header that counts these bytes and not as samples was finished, and is right.
	return size == 0 || isPlaceholder(size) || isPlaceholder(c.end) || c.end <= offset+chunkHeaderBytes
}

// isTag reports whether p starts a tag that was stuck on the end of a file.
func isTag(p []byte) bool {
	return bytes.HasPrefix(p, []byte("TAG")) || bytes.HasPrefix(p, []byte("APET")) ||
		bytes.HasPrefix(p, []byte("ID3")) && !bytes.HasPrefix(p, []byte("ID3 "))
}

// appendChunks frames each chunk, padded to an even length.
func appendChunks(b []byte, order byteOrder, chunks ...chunk) []byte {
	for _, c := range chunks {
		b = order.AppendUint32(append(b, c.id...), uint32(len(c.body)))
		b = append(b, c.body...)
		if len(c.body)%2 == 1 {
			b = append(b, 0)
		}
	}
	return b
}
