package audiofile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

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
			r.metadata.before = append(r.metadata.before, chunk{string(kind), body})
		}
	}
	if len(info) < streamInfoBytes {
		return errors.New("damaged FLAC header: it has no stream info")
	}
	fields := big.Uint64(info[10:])
	bits := int(fields>>36&0x1F) + 1
	r.Format = Format{int(fields >> 44), int(fields>>41&7) + 1, intDepth(bits)}
	if frames := int64(fields & (1<<36 - 1)); frames > 0 {
		r.Frames = frames
	}
	if err := r.check(); err != nil {
		return err
	}
	if bits > 24 {
		return foreignError(fmt.Sprintf("%d-bit FLAC", bits))
	}
	r.decoder = &flacDecoder{Reader: r, source: s, bits: uint8(bits)}
	return nil
}

type flacDecoder struct {
	*Reader
	source  *source
	bits    uint8
	block   []float32
	pending []float32 // what is left of block
}

func (d *flacDecoder) decode(dst []float32) (int, error) {
	if len(d.pending) == 0 {
		if err := d.nextBlock(); err != nil {
			return 0, err
		}
	}
	n := copy(dst, d.pending)
	d.pending = d.pending[n:]
	return n, nil
}

func (d *flacDecoder) nextBlock() error {
	f, err := d.parseFrame()
	if err != nil {
		if d.position < d.Frames {
			d.warnCutShort(d.position, d.Frames)
		}
		return io.EOF
	}
	d.block = resize(d.block, int(f.BlockSize)*d.Channels)
	step := float32(math.Ldexp(1, 1-int(f.BitsPerSample)))
	for c, sub := range f.Subframes {
		for i, x := range sub.Samples {
			d.block[i*d.Channels+c] = float32(x) * step
		}
	}
	d.pending = d.block
	return nil
}

func (d *flacDecoder) parseFrame() (*frame.Frame, error) {
	f, err := frame.New(d.source)
	if err != nil {
		return nil, err
	}
	if f.Channels.Count() != d.Channels {
		return nil, errors.New("the number of channels changes")
	}
	f.BitsPerSample = cmp.Or(f.BitsPerSample, d.bits)
	return f, f.Parse()
}
