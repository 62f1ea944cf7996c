package render

import (
	"errors"
	"io"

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
	monitor  *monitor

	channels int
	latency  int64 // of the effect
	delay    int64 // of the whole stream
	block    int   // frames per call; 0 for as many as lie between two readings of the meter
	buffer   []float32
	dry      *dryPath // nil where the effect's output is all that is needed

	read, fed int64 // frames from the file, and into the effect
}

func newStream(j Job, in *audiofile.Reader, out *audiofile.Writer, p processor) *stream {
	s := &stream{in: in, out: out, process: p.process, progress: j.Progress, channels: in.Channels, latency: int64(p.latency), block: j.Block}
	s.delay = s.latency
	frames := bufferSamples / in.Channels
	if s.block > 0 {
		frames = max(1, frames/s.block) * s.block
	}
	s.buffer = make([]float32, frames*in.Channels)
	span := j.Span.window(in.SampleRate)
	s.monitor = newMonitor(p.meter, in.SampleRate, s.latency, span, j.Plot != "")
	if in.Depth.Wide() || j.Span != (Span{}) {
		s.dry = newDryPath(span, in.Format, p.latency, len(s.buffer))
		s.delay += int64(s.dry.delay)
	}
	return s
}

// run feeds the file and then silence, and leaves out the first delay frames.
func (s *stream) run() error {
	for {
		samples, err := s.fill()
		if err != nil || len(samples) == 0 {
			return err
		}
		first := s.fed - s.delay // the place in the file of the first frame to come out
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
	owed := (s.read + s.delay - s.fed) * int64(s.channels)
	return s.buffer[:min(owed, int64(len(s.buffer)))], nil
}

// apply runs the effect over samples in place.
func (s *stream) apply(samples []float32) {
	for len(samples) > 0 {
		frames := int64(s.block)
		if frames == 0 {
			frames = max(s.monitor.due+s.latency-s.fed, 0)
		}
		if frames == 0 { // past the file's end, where there is nothing to measure
			frames = int64(len(samples))
		}
		part := samples[:min(frames*int64(s.channels), int64(len(samples)))]
		s.process(part, part)
		samples, s.fed = samples[len(part):], s.fed+int64(len(part)/s.channels)
		s.monitor.reach(min(s.fed-s.latency, s.read))
	}
}
