package audiofile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// Unknown is the length of a stream that does not state one.
const Unknown = -1

// A Reader streams the samples of a file. It serves one goroutine at a time.
type Reader struct {
	Format
	Name   string // the path, or "standard input"
	Frames int64  // the length to expect, or Unknown; a damaged stream may differ

	ctx      context.Context
	decoder  decoder
	metadata metadata
	warnings []string
	damaged  bool
	closers  []io.Closer
	position int64 // frames read
	err      error // what ended the stream
	narrow   []float32

	source      *source
	roughFrames float64 // for Progress, where Frames is Unknown
	atEnd       func()  // if not nil, adds the last warnings
}

// A decoder fills the start of dst with whole frames and counts the samples.
// It returns io.EOF at the end, with or after the last of them.
type decoder interface {
	decode(dst []float32) (int, error)
}

// A blockDecoder serves a codec that gives its frames a block at a time.
type blockDecoder struct {
	next    func() ([]float32, error)
	pending []float32
}

func (d *blockDecoder) decode(dst []float32) (n int, err error) {
	if len(d.pending) == 0 {
		d.pending, err = d.next()
	}
	n = copy(dst, d.pending)
	d.pending = d.pending[n:]
	return n, err
}

// Open reads a file's header, telling its format from its content. The path
// [Stdio] is standard input. Reading fails once ctx is done.
func Open(ctx context.Context, path string) (*Reader, error) {
	r := &Reader{Name: path, ctx: ctx}
	if err := r.open(path); err != nil {
		r.Close()
		return nil, r.blame(err)
	}
	return r, nil
}

func (r *Reader) open(path string) (err error) {
	f := os.Stdin
	if path == Stdio {
		r.Name = "standard input"
	} else {
		if f, err = os.Open(path); err != nil {
			return err
		}
		r.closers = append(r.closers, f)
	}
	file, err := regularPart(f)
	if err != nil {
		return err
	}
	if file != nil {
		if err = r.parse(fileSource(file, 0)); !isForeign(err) && !errors.Is(err, errUnknownFormat) {
			return err
		}
		return r.openForeign(err, func() (string, error) {
			if path == Stdio {
				return r.spool(&recording{}, io.NewSectionReader(file, 0, file.Size()))
			}
			return path, nil
		})
	}
	pipe := interruptible(r.ctx, f)
	r.closers = append(r.closers, pipe)
	start := &recording{limit: maxMetadataBytes}
	defer func() { *start = recording{} }()
	// A stream of nothing known may never end, so it is not copied for ffmpeg.
	if err = r.parse(pipeSource(io.TeeReader(pipe, start))); !isForeign(err) {
		return err
	}
	return r.openForeign(err, func() (string, error) { return r.spool(start, pipe) })
}

// Progress is the share of the file that has been read, or 0 if that cannot be told.
func (r *Reader) Progress() float64 {
	if s := r.source; s.file != nil {
		return float64(s.offset) / float64(s.file.Size())
	}
	if frames := max(float64(r.Frames), r.roughFrames); frames > 0 {
		return min(float64(r.position)/frames, 1)
	}
	return 0
}

// Read fills dst with as many whole frames as fit, and returns the number of
// samples (frames times channels). That is fewer only at the end of the file,
// after which Read returns 0 and io.EOF. A file that is cut short ends in the
// same way, with a warning.
func (r *Reader) Read(dst []float32) (int, error) { return fill(r, dst, r.decoder.decode) }

// ReadWide is like Read, and exact for a [Depth.Wide] file too.
func (r *Reader) ReadWide(dst []float64) (int, error) {
	if pcm, ok := r.decoder.(*pcmDecoder); ok {
		return fill(r, dst, pcm.decodeWide)
	}
	r.narrow = resize(r.narrow, len(dst))
	n, err := r.Read(r.narrow)
	for i, x := range r.narrow[:n] {
		dst[i] = float64(x)
	}
	return n, err
}

func fill[T sample](r *Reader, dst []T, decode func([]T) (int, error)) (int, error) {
	if len(dst) < r.Channels {
		return 0, r.blame(io.ErrShortBuffer)
	}
	dst = dst[:len(dst)-len(dst)%r.Channels]
	filled := 0
	for filled < len(dst) && r.err == nil {
		var n int
		n, r.err = decode(dst[filled:])
		filled += n
		r.position += int64(n / r.Channels)
		if r.err != nil && r.atEnd != nil && r.source.failure == nil {
			r.atEnd()
		}
	}
	switch {
	case r.ctx.Err() != nil || r.source.failure != nil || r.err != nil && !errors.Is(r.err, io.EOF):
		return 0, r.blame(r.err)
	case filled == 0:
		return 0, io.EOF
	}
	return filled, nil
}

// blame names the file in err. An interruption is the cause of whatever follows it.
func (r *Reader) blame(err error) error {
	if r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	if r.source != nil && r.source.failure != nil && r.decoder != nil {
		err = r.source.failure
	} else if ranOut(err) {
		err = errors.New("the file ends inside its header")
	}
	return userfile.Blame(r.Name, err)
}

// Warnings tells what was wrong with the file without stopping the reading,
// such as a missing end. They do not name the file, and are complete after io.EOF.
func (r *Reader) Warnings() []string { return slices.Clone(r.warnings) }

func (r *Reader) warnf(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.warnings, text) {
		r.warnings = append(r.warnings, text)
	}
}

// warnCutShort notes that there are fewer frames than the header states.
func (r *Reader) warnCutShort(found, stated int64) {
	r.warnf("the file is cut short: it holds %.3f s of the %.3f s that its header states", r.seconds(found), r.seconds(stated))
}

// warnIfShort is called at the end of a compressed stream, which may be known to lack its end.
func (r *Reader) warnIfShort(torn bool) {
	if r.position < r.Frames {
		r.warnCutShort(r.position, r.Frames)
	} else if torn && r.Frames == Unknown {
		r.warnf("the file is cut short: it holds %.3f s", r.seconds(r.position))
	}
}

// warnDamaged notes, for the first such place only, that sound is lost here.
func (r *Reader) warnDamaged() {
	if !r.damaged {
		r.damaged = true
		r.warnf("the file is damaged, first at %.3f s: what could not be decoded is silent or missing", r.seconds(r.position))
	}
}

func (r *Reader) seconds(frames int64) float64 { return float64(frames) / float64(r.SampleRate) }

// Close releases the file.
func (r *Reader) Close() {
	for _, c := range slices.Backward(r.closers) {
		_ = c.Close() // Nothing was written, so nothing can be lost.
	}
	r.closers = nil
}

type sample interface{ float32 | float64 }

// resize returns a scratch slice of length n, reusing s if it can.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
