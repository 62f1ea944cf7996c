package audiofile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/vibfx/vibfx/internal/userfile"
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
	closers  []io.Closer
	position int64 // frames read
	err      error // what ended the stream
	narrow   []float32
}

// A decoder fills the start of dst with whole frames and counts the samples.
// It returns io.EOF at the end, with or after the last of them.
type decoder interface {
	decode(dst []float32) (int, error)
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
		return r.parse(fileSource(file, 0))
	}
	pipe := interruptible(r.ctx, f)
	r.closers = append(r.closers, pipe)
	return r.parse(pipeSource(pipe))
}

// parse reads the header of any format that needs no other program.
func (r *Reader) parse(s *source) error {
	r.Frames = Unknown
	switch string(s.peek(4)) {
	case "fLaC":
		return r.openFLAC(s)
	case "RIFF", "RIFX", "RF64", "BW64":
		return r.openWAV(s)
	}
	return errors.New("not WAV or FLAC")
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
	}
	switch {
	case r.ctx.Err() != nil || r.err != nil && !errors.Is(r.err, io.EOF):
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
	if ranOut(err) {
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
