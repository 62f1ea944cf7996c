package audiofile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// pieceBytes is how much of a new file is written at a time. Linux takes a third
// less time over pieces that begin at a multiple of their size.
const pieceBytes = 128 << 10

// A Writer streams samples into a file. A pipe or a take has no buffer, so give it
// thousands of frames at a time. It serves one goroutine at a time.
type Writer struct {
	Format
	Name string // the path, or "standard output"

	container Container
	metadata  *metadata // to write
	original  *metadata // nil without Options.Original
	out       io.Writer
	patch     io.WriterAt // the same file; nil for a pipe
	flush     func() error
	finish    func() error
	discard   func()

	layout    pcmLayout
	quantizer quantizer
	raw       []byte
	flac      *flacEncoder // nil for the other containers

	promised int64 // frames in the first header, or Unknown
	frames   int64
	take     bool // keep the header up to date
}

// Options are the less usual settings of a [Writer].
type Options struct {
	Container Container // in place of the one that the path's extension names
	Original  *Reader   // the file whose length and metadata the new one has
}

// Create starts a file of the kind that the path's extension names. It appears
// only on Close, in place of any that is there; callers defer Discard. The path
// [Stdio] is standard output.
func Create(path string, f Format) (*Writer, error) { return CreateWith(path, f, Options{}) }

// CreateWith is Create with options.
func CreateWith(path string, f Format, o Options) (_ *Writer, err error) {
	if o.Container == "" {
		if o.Container, err = ContainerFor(path); err != nil {
			return nil, err
		}
	}
	w, err := newWriter(path, f, o)
	if err != nil {
		return nil, err
	}
	if path == Stdio {
		w.Name, w.out = "standard output", os.Stdout
		if canPatch(os.Stdout) {
			w.patch = os.Stdout
		}
	} else {
		draft, err := userfile.Create(path)
		if err != nil {
			return nil, err
		}
		pieces := bufio.NewWriterSize(draft, pieceBytes)
		w.out, w.flush = pieces, pieces.Flush
		w.patch, w.finish, w.discard = draft, draft.Commit, draft.Discard
	}
	return w.begin()
}

// CreateTake starts a WAV file for a live recording, and fails if path exists.
// The file has its name at once and its header follows every Write, so all that
// was written can be read even if the process dies before Close.
func CreateTake(path string, f Format) (*Writer, error) {
	w, err := newWriter(path, f, Options{Container: WAV})
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, userfile.Blame(path, err)
	}
	w.out, w.patch, w.take, w.promised = file, file, true, 0
	w.finish = func() error { return userfile.Blame(path, errors.Join(file.Sync(), file.Close())) }
	w.discard = func() { _ = file.Close() }
	return w.begin()
}

// WriteFile stores interleaved samples at path, whole or not at all.
func WriteFile(path string, f Format, samples []float32) error {
	w, err := Create(path, f)
	if err != nil {
		return err
	}
	defer w.Discard()
	if err := w.Write(samples); err != nil {
		return err
	}
	return w.Close()
}

// canPatch reports whether f is an empty file whose start can be written again.
func canPatch(f *os.File) bool {
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() > 0 {
		return false
	}
	_, err = f.WriteAt(nil, 0) // It fails on a file opened for appending.
	return err == nil
}

func newWriter(name string, f Format, o Options) (*Writer, error) {
	f.Depth = cmp.Or(f.Depth, o.Container.Nearest(Float32))
	if err := f.check(); err != nil {
		return nil, userfile.Blame(name, err)
	}
	w := &Writer{Format: f, Name: name, container: o.Container, metadata: &metadata{}, promised: Unknown}
	done := func() error { return nil }
	w.flush, w.finish, w.discard = done, done, func() {}
	w.quantizer = newQuantizer(f.Depth)
	w.layout = pcmLayout{width: f.Depth.bytes(), order: little}
	if f.Depth.isFloat() {
		w.layout.coding = floating
	} else if f.Depth == Int8 && o.Container == WAV {
		w.layout.coding = unsigned
	}
	if r := o.Original; r != nil {
		w.original, w.promised = &r.metadata, r.Frames
		if w.metadata = &r.metadata; r.metadata.container != o.Container {
			w.metadata = r.metadata.speakersIn(o.Container, f.Channels)
		}
	}
	return w, userfile.Blame(name, w.prepare())
}

// prepare sets up what is particular to the container.
func (w *Writer) prepare() (err error) {
	switch {
	case w.container == AIFF:
		w.layout.order = big
		return w.checkLength(w.promised)
	case w.container != FLAC:
		return nil
	case w.Channels > maxFLACChannels:
		return fmt.Errorf("FLAC holds at most %d channels, not %d: write WAV or AIFF", maxFLACChannels, w.Channels)
	case FLAC.Nearest(w.Depth) != w.Depth:
		return fmt.Errorf("FLAC is written with at most 24 bits, not %v: write WAV or AIFF", w.Depth)
	}
	w.flac, err = newFLACEncoder(w.Format)
	return err
}

func (w *Writer) checkLength(frames int64) error {
	if w.container == AIFF && frames > maxAIFFBytes/int64(w.frameBytes()) {
		return errAIFFTooLong
	}
	return nil
}

func (w *Writer) begin() (*Writer, error) {
	if w.patch == nil && w.metadata.after != nil {
		// A pipe's header cannot be put right later, and its reader may stop with the sound.
		m := *w.metadata
		m.before, m.after = slices.Concat(m.before, m.after), nil
		w.metadata = &m
	}
	if _, err := w.out.Write(w.header(w.promised, 0)); err != nil {
		w.Discard()
		return nil, userfile.Blame(w.Name, err)
	}
	return w, nil
}

func (w *Writer) header(frames, trailerBytes int64) []byte {
	switch w.container {
	case FLAC:
		return w.flac.header(w.metadata, frames)
	case AIFF:
		return aiffHeader(w.Format, w.metadata, frames, trailerBytes)
	default:
		return wavHeader(w.Format, w.metadata, frames, trailerBytes, w.patch != nil)
	}
}

// Write adds whole interleaved frames. Integer output is clipped, and dithered
// at 16 bits and below; a sample that the depth holds exactly is stored exactly.
func (w *Writer) Write(samples []float32) error {
	if w.layout.isNative() {
		return w.put(bytesOf(samples), len(samples))
	}
	return encode(w, samples)
}

// WriteWide is like Write, for samples that a float32 cannot hold.
func (w *Writer) WriteWide(samples []float64) error { return encode(w, samples) }

func encode[T sample](w *Writer, samples []T) error {
	if w.flac != nil {
		blocks, err := w.flac.encode(quantize(&w.quantizer, samples))
		if err != nil {
			return userfile.Blame(w.Name, err)
		}
		return w.put(blocks, len(samples))
	}
	w.raw = resize(w.raw, len(samples)*w.layout.width)
	if w.Depth.isFloat() {
		packFloats(w.raw, samples, w.layout)
	} else {
		packInts(w.raw, quantize(&w.quantizer, samples), w.layout)
	}
	return w.put(w.raw, len(samples))
}

func (w *Writer) put(raw []byte, samples int) error {
	if samples%w.Channels != 0 {
		return fmt.Errorf("%s: %d samples are not whole frames of %d channels", w.Name, samples, w.Channels)
	}
	frames := w.frames + int64(samples/w.Channels)
	if err := w.checkLength(frames); err != nil || samples == 0 {
		return userfile.Blame(w.Name, err)
	}
	if _, err := w.out.Write(raw); err != nil {
		return userfile.Blame(w.Name, err)
	}
	if w.frames = frames; !w.take {
		return nil
	}
	_, err := w.patch.WriteAt(w.header(frames, 0), 0)
	return userfile.Blame(w.Name, err)
}

// Close completes the file and puts it in its place.
func (w *Writer) Close() error {
	if err := w.end(); err != nil {
		w.Discard()
		return userfile.Blame(w.Name, err)
	}
	return w.finish()
}

func (w *Writer) end() (err error) {
	var tail, trailer []byte
	if w.flac != nil {
		if tail, err = w.flac.flush(); err != nil {
			return err
		}
	} else if w.sized() {
		tail = make([]byte, w.frames*int64(w.frameBytes())%2)
		trailer = appendChunks(nil, w.layout.order, w.metadata.after...)
	}
	if tail = append(tail, trailer...); len(tail) > 0 {
		_, err = w.out.Write(tail)
	}
	if err = cmp.Or(err, w.flush()); err == nil && w.patch != nil {
		_, err = w.patch.WriteAt(w.header(w.frames, int64(len(trailer))), 0)
	}
	return err
}

// sized reports whether the header has the true length. If not, whatever
// followed the samples would be taken for more of them.
func (w *Writer) sized() bool {
	return w.patch != nil || w.promised == w.frames && w.frames*int64(w.frameBytes()) < maxAIFFBytes
}

// Discard abandons a file from Create, and leaves a take as far as it got.
// After Close it does nothing.
func (w *Writer) Discard() { w.discard() }

// Warnings tells what the file could not hold. They do not name the file, and
// are complete after Close.
func (w *Writer) Warnings() []string {
	var warnings []string
	if m := w.original; m != nil && m.container != w.container && m.holdsPlaces() {
		warnings = append(warnings, fmt.Sprintf("time stamps, cues and loops are not carried from %s to %s", m.container, w.container))
	}
	if m := w.original; m != nil && m.ambisonic && w.container != WAV {
		warnings = append(warnings, fmt.Sprintf("%s cannot mark the channels as Ambisonic B-format", w.container))
	}
	if !w.sized() && len(w.metadata.after) > 0 {
		warnings = append(warnings, "the metadata behind the sound is left out, as the pipe's header could not give the length")
	}
	if w.patch == nil && w.promised != Unknown && w.frames > w.promised {
		warnings = append(warnings, "the sound is longer than the header sent ahead of it states, and the next program may cut it short")
	}
	if q := &w.quantizer; q.clipped > 0 {
		over := 20 * math.Log10(q.peak/q.scale)
		warnings = append(warnings, fmt.Sprintf("%d samples were clipped: the peak was %+.2f dBFS; lower --gain, or write --bits float", q.clipped, over))
	}
	return warnings
}
