package render

import (
	"errors"
	"io"
	"math"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
)

// bufferSamples makes system calls rare, and still stays in a core's own cache.
const bufferSamples = 1 << 15

// A stream carries a file through the effect, a buffer at a time.
type stream struct {
	in       *audiofile.Reader
	out      *audiofile.Writer
	process  func(out, in []float32)
	progress func(share float64)
	watch    *watch

	channels int
	latency  int64
	block    int // frames per call; 0 for as many as lie between two looks at the meter
	buffer   []float32
	dry      *dryPath // nil where the effect's output is all that is needed

	read, fed int64 // frames from the file, and into the effect
}

func newStream(j Job, in *audiofile.Reader, out *audiofile.Writer, p *effect.Processor) *stream {
	s := &stream{in: in, out: out, process: p.Process, progress: j.Progress, channels: in.Channels, latency: int64(p.Latency()), block: j.Block}
	if j.Automation != nil {
		s.process = j.Automation.Play(p)
	}
	frames := bufferSamples / in.Channels
	if s.block > 0 {
		frames = max(1, frames/s.block) * s.block
	}
	s.buffer = make([]float32, frames*in.Channels)
	span := j.Span.window(in.SampleRate)
	s.watch = newWatch(p, in.SampleRate, span, j.Plot != "")
	if in.Depth.Wide() || j.Span != (Span{}) {
		s.dry = &dryPath{span: span, channels: in.Channels, fresh: make([]float64, len(s.buffer)), line: make([]float64, p.Latency()*in.Channels)}
	}
	return s
}

// run feeds the file and then silence, and leaves out the effect's first Latency frames.
func (s *stream) run() error {
	for {
		samples, err := s.fill()
		if err != nil || len(samples) == 0 {
			return err
		}
		first := s.fed - s.latency // the place in the file of the first frame to come out
		s.apply(samples)
		early := min(int(max(0, -first))*s.channels, len(samples))
		if s.dry == nil {
			err = s.out.Write(samples[early:])
		} else {
			err = s.out.WriteWide(s.dry.merge(samples, first)[early:])
		}
		if err != nil {
			return err
		}
		if s.progress != nil {
			s.progress(s.in.Progress())
		}
	}
}

// fill returns the next samples for the effect, or none when all of the file has come out of it.
func (s *stream) fill() ([]float32, error) {
	var n int
	var err error
	if s.dry == nil {
		n, err = s.in.Read(s.buffer)
	} else {
		n, err = s.dry.read(s.in, s.buffer)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	s.read += int64(n / s.channels)
	clear(s.buffer[n:])
	owed := (s.read + s.latency - s.fed) * int64(s.channels)
	return s.buffer[:min(owed, int64(len(s.buffer)))], nil
}

// apply runs the effect over samples in place.
func (s *stream) apply(samples []float32) {
	for len(samples) > 0 {
		frames := int64(s.block)
		if frames == 0 {
			frames = s.watch.due + s.latency - s.fed
		}
		part := samples[:min(frames*int64(s.channels), int64(len(samples)))]
		s.process(part, part)
		samples, s.fed = samples[len(part):], s.fed+int64(len(part)/s.channels)
		s.watch.reach(s.fed - s.latency)
	}
}

// A dryPath carries the input around the effect at its full precision, for the
// sound outside the span and for the bits that a float32 does not have.
type dryPath struct {
	span     window
	channels int
	fresh    []float64 // the samples last read
	line     []float64 // a delay as long as the effect's
	at       int
}

func (d *dryPath) read(in *audiofile.Reader, dst []float32) (int, error) {
	n, err := in.ReadWide(d.fresh)
	for i, x := range d.fresh[:n] {
		dst[i] = float32(x)
	}
	return n, err
}

// merge is given the effect's answer to the samples last read, and the place in the file of its first frame.
func (d *dryPath) merge(wet []float32, frame int64) []float64 {
	out := d.fresh[:len(wet)]
	for start := 0; start < len(out); start, frame = start+d.channels, frame+1 {
		share := d.span.wet(frame)
		for i := start; i < start+d.channels; i++ {
			dry := d.line[d.at]
			d.line[d.at] = out[i]
			if d.at++; d.at == len(d.line) {
				d.at = 0
			}
			switch {
			case share == 0 || wet[i] == float32(dry):
				out[i] = dry
			case share == 1 || math.IsNaN(dry) || math.IsInf(dry, 0):
				out[i] = float64(wet[i])
			default:
				out[i] = dry + share*(float64(wet[i])-dry)
			}
		}
	}
	return out
}
