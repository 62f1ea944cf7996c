package audiofile

import (
	"bytes"
	"fmt"
	"io"

	"github.com/hajimehoshi/go-mp3"
)

// mp3DecoderDelay is the frames by which every layer III decoder lags, on top of the encoder's delay.
const mp3DecoderDelay = 529

// An mp3Decoder finds the frames itself and hands go-mp3 one at a time, so that
// tags and damage cost no more than the frames they touch.
type mp3Decoder struct {
	*Reader
	stream   mpegHeader
	repacker repacker
	library  *mp3.Decoder
	feed     bytes.Buffer // Given a Seeker, go-mp3 would index the whole file.
	pcm      []byte       // 16-bit stereo
	block    []float32
	torn     bool // the file ended inside a frame

	// In frames of samples as decoded: those before start and from end to coded are the encoder's own.
	decoded, start, end, coded int64
}

// openMP3 is given the start of the file's ID3 tag, if it has one.
func (r *Reader) openMP3(s *source, tag []byte) error {
	at := findMPEGFrame(s.peek(peekBytes))
	if at < 0 {
		return errUnknownFormat
	}
	if err := s.skip(int64(at)); err != nil {
		return err
	}
	h := mpegHeaderAt(s.peek(4))
	switch {
	case h.layer() != 3:
		return foreignError("MP2")
	case h.version() == mpeg25:
		return foreignError("MP3 below 16 kHz")
	case !canRepack(s.peek(peekBytes)):
		return foreignError("MP3 at 22.05 kHz and this bit rate")
	}
	g, isInfo := readInfoFrame(s.peek(h.bytes()))
	if isInfo {
		if err := s.skip(int64(h.bytes())); err != nil {
			return err
		}
		if next := mpegHeaderAt(s.peek(4)); next.matches(h) {
			h = next
		}
	}
	if apple := readITunesGapless(tag); apple.stated && !g.stated {
		g = apple
	}
	r.Format = Format{h.sampleRate(), h.channels(), Int16}
	d := &mp3Decoder{Reader: r, stream: h, pcm: make([]byte, 4*h.frames()), end: g.coded, coded: g.coded}
	if g.stated {
		d.start = g.delay + mp3DecoderDelay
		d.end = min(g.coded, g.coded-g.padding+mp3DecoderDelay)
	}
	if d.end > d.start {
		r.Frames = d.end - d.start
	}
	r.decoder = &blockDecoder{next: d.next}
	return nil
}

func (d *mp3Decoder) next() ([]float32, error) {
	if !d.nextFrame() {
		d.warnIfShort(d.torn)
		return nil, io.EOF
	}
	if err := d.decodeFrame(); err != nil {
		d.warnDamaged()
		clear(d.pcm)
		d.library = nil
	}
	d.block = d.block[:0]
	for p := d.pcm; len(p) > 0; p, d.decoded = p[4:], d.decoded+1 {
		if d.decoded < d.start || d.end <= d.decoded && d.decoded < d.coded {
			continue
		}
		d.block = append(d.block, float32(int16(p[0])|int16(p[1])<<8)/(1<<15))
		if d.Channels == 2 {
			d.block = append(d.block, float32(int16(p[2])|int16(p[3])<<8)/(1<<15))
		}
	}
	return d.block, nil
}

// nextFrame puts the next whole frame in feed, and reports false at the end.
func (d *mp3Decoder) nextFrame() bool {
	s := d.source
	for skipped := false; ; {
		if _, err := skipID3(s); err != nil {
			return false
		}
		if h := mpegHeaderAt(s.peek(4)); h.matches(d.stream) {
			if skipped && d.decoded != d.coded {
				d.warnDamaged()
			}
			d.feed.Reset()
			frame := s.peek(h.bytes())
			if d.torn = len(frame) < h.bytes(); d.torn {
				return false
			}
			d.feed.Write(d.repacker.repack(frame))
			return s.skip(int64(len(frame))) == nil
		}
		ahead := s.peek(peekBytes)
		at := findMPEGFrame(ahead)
		switch {
		case at == 0:
			d.warnf("the MP3 changes its sample rate at %.3f s, and what follows is left out", d.seconds(d.position))
			return false
		case at < 0 && len(ahead) < peekBytes:
			return false
		case at < 0:
			at = peekBytes - 3*maxMPEGFrameBytes
		}
		if s.skip(int64(at)) != nil {
			return false
		}
		skipped = true
	}
}

func (d *mp3Decoder) decodeFrame() (err error) {
	defer catch(&err)
	if d.library == nil {
		if d.library, err = mp3.NewDecoder(&d.feed); err != nil {
			return err
		}
	}
	_, err = io.ReadFull(d.library, d.pcm)
	return err
}

// catch, when deferred, turns a library's panic over damaged data into an error.
func catch(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("damaged data: %v", fault)
	}
}
