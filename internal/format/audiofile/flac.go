package audiofile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"sync"

	"github.com/mewkiz/flac/frame"
)

// FLAC's metadata blocks.
const (
	blockStreamInfo = 0
	blockPadding    = 1
	blockSeekTable  = 3
	blockIsLast     = 0x80

	streamInfoBytes = 34
)

// openFLAC reads the metadata itself, so as to keep the blocks byte for byte and under the cap.
func (r *Reader) openFLAC(s *source) error {
	r.metadata.container = FLAC
	if err := s.skip(4); err != nil {
		return err
	}
	var info []byte
	for last := false; !last; {
		header, err := s.take(4)
		if err != nil {
			return err
		}
		kind, size := header[0]&^blockIsLast, int64(big.Uint32(header)&0xFFFFFF)
		last = header[0]&blockIsLast != 0
		if err := r.metadata.admit(size); err != nil {
			return err
		}
		body, err := s.take(size)
		if err != nil {
			return err
		}
		switch kind {
		case blockStreamInfo:
			info = body
		case blockPadding, blockSeekTable: // The old frames' offsets would mislead.
		default:
			r.metadata.before = append(r.metadata.before, withoutReplayGain(chunk{string(kind), body}))
		}
	}
	if len(info) < streamInfoBytes {
		return errors.New("damaged FLAC header: it has no stream info")
	}
	fields := big.Uint64(info[10:])
	bits := int(fields>>36&0x1F) + 1
	r.Format = Format{int(fields >> 44), int(fields>>41&7) + 1, intDepth(bits)}
	r.metadata.channelMask = flacMask(r.Channels)
	if frames := int64(fields & (1<<36 - 1)); frames > 0 {
		r.Frames = frames
	}
	if err := r.check(); err != nil {
		return err
	}
	if bits > 24 {
		return foreignError(fmt.Sprintf("%d-bit FLAC", bits))
	}
	silenceFLACLog.Do(func() { log.SetOutput(flacLogFilter{log.Writer()}) })
	d := &flacDecoder{Reader: r, bits: uint8(bits), blockFrames: int64(big.Uint16(info[2:]))}
	r.decoder = &blockDecoder{next: d.next}
	return nil
}

// The library logs a plea for sample files with every frame at 24 and 176.4 kHz.
var silenceFLACLog sync.Once

type flacLogFilter struct{ io.Writer }

func (f flacLogFilter) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("The flac library test cases")) {
		return len(line), nil
	}
	return f.Writer.Write(line)
}

type flacDecoder struct {
	*Reader
	bits        uint8
	torn        bool  // the file ended inside a frame
	blockFrames int64 // of every block but the last, where frames are numbered by block
	block       []float32
	found       *frame.Frame // the next to give out
	gap         int64        // frames of silence that come before it
}

func (d *flacDecoder) next() ([]float32, error) {
	if d.found == nil && !d.findFrame() {
		d.warnIfShort(d.torn)
		return nil, io.EOF
	}
	if change := d.formatChange(d.found); change != "" {
		return nil, fmt.Errorf("the FLAC stream changes from %s at %.3f s; split it there, or convert it to one format", change, d.seconds(d.position))
	}
	if n := min(d.gap, flacBlockFrames); n > 0 {
		d.gap -= n
		d.block = resize(d.block, int(n)*d.Channels)
		clear(d.block)
		return d.block, nil
	}
	f := d.found
	d.found, d.block = nil, resize(d.block, int(f.BlockSize)*d.Channels)
	step := float32(math.Ldexp(1, 1-int(f.BitsPerSample)))
	for c, sub := range f.Subframes {
		for i, x := range sub.Samples {
			d.block[i*d.Channels+c] = float32(x) * step
		}
	}
	return d.block, nil
}

// findFrame decodes the next sound frame, and reports false at the end. Silence
// takes the place of damaged ones, so that what follows keeps its time.
func (d *flacDecoder) findFrame() bool {
	const longestGapSeconds = 60 // A frame's number is only a claim.
	s := d.source
	for start := s.offset; len(s.peek(2)) == 2 && d.ctx.Err() == nil; {
		at := s.offset
		if p := s.peek(2); p[0] != 0xFF || p[1]&^1 != 0xF8 {
			_ = s.skip(1) // It was just seen.
			continue
		}
		f, err := d.parseFrame()
		if err != nil {
			d.torn = ranOut(err)
			continue
		}
		if d.found = f; at > start {
			d.warnDamaged()
			first := int64(f.Num)
			if f.HasFixedBlockSize {
				first *= d.blockFrames
			}
			d.gap = min(first-d.position, longestGapSeconds*int64(d.SampleRate))
		}
		return true
	}
	return false
}

func (d *flacDecoder) parseFrame() (f *frame.Frame, err error) {
	defer catch(&err)
	if f, err = frame.New(d.source); err != nil {
		return nil, err
	}
	f.BitsPerSample = cmp.Or(f.BitsPerSample, d.bits)
	return f, f.Parse()
}

// formatChange words how a frame, whose checksums were right, differs from the
// stream's header. The format allows that, but one output file cannot follow it.
func (d *flacDecoder) formatChange(f *frame.Frame) string {
	switch {
	case f.Channels.Count() != d.Channels:
		return fmt.Sprintf("%d to %d channels", d.Channels, f.Channels.Count())
	case f.SampleRate != 0 && int(f.SampleRate) != d.SampleRate: // 0 refers to the header
		return fmt.Sprintf("%d to %d Hz", d.SampleRate, f.SampleRate)
	case f.BitsPerSample != d.bits:
		return fmt.Sprintf("%d to %d bits", d.bits, f.BitsPerSample)
	}
	return ""
}
