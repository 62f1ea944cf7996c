package audiofile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// tone is a noisy sine on each channel, in whole steps of an integer depth.
func tone(frames, channels int, d Depth) []float64 {
	noise, scale := rand.New(rand.NewPCG(1, 2)), math.Ldexp(1, d.bits()-1)
	samples := make([]float64, frames*channels)
	for i := range samples {
		x := 0.6*math.Sin(float64(i/channels)*0.05*float64(1+i%channels)) + 0.01*noise.Float64()
		switch d {
		case Float32:
			x = float64(float32(x))
		case Float64:
		default:
			x = math.Round(x*scale) / scale
		}
		samples[i] = x
	}
	return samples
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stored writes samples to a new file with this extension.
func stored(t testing.TB, ext string, f Format, samples []float64, o Options) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "sound."+ext)
	w, err := CreateWith(path, f, o)
	check(t, err)
	defer w.Discard()
	for part := range slices.Chunk(samples, 1001*f.Channels) {
		check(t, w.WriteWide(part))
	}
	check(t, w.Close())
	return path
}

func encoded(t testing.TB, ext string, f Format, samples []float64) []byte {
	t.Helper()
	return must(os.ReadFile(stored(t, ext, f, samples, Options{})))
}

// A reading is all that came of reading a file.
type reading struct {
	*Reader
	samples []float64
	err     error
}

func drain(r *Reader, err error) reading {
	got := reading{Reader: r, err: err}
	const most = 1 << 21 // A few bytes of FLAC can be hours of silence.
	for block := make([]float64, 5000); got.err == nil && len(got.samples) < most; {
		var n int
		n, got.err = r.ReadWide(block)
		got.samples = append(got.samples, block[:n]...)
	}
	if errors.Is(got.err, io.EOF) {
		got.err = nil
	}
	return got
}

func load(t testing.TB, path string) reading {
	t.Helper()
	got := drain(Open(t.Context(), path))
	if got.Reader != nil {
		got.Close()
	}
	return got
}

func parsed(s *source) reading {
	r := &Reader{Name: "test", ctx: context.Background()}
	if err := r.parse(s); err != nil {
		return reading{Reader: r, err: r.blame(err)}
	}
	return drain(r, nil)
}

func asFile(data []byte) reading {
	return parsed(fileSource(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), 0))
}

func asPipe(data []byte) reading { return parsed(pipeSource(iotest.HalfReader(bytes.NewReader(data)))) }

// expect checks the samples, and that there is a warning with this text, or none for "".
func (got reading) expect(t *testing.T, want []float64, warning string) {
	t.Helper()
	check(t, got.err)
	if !slices.Equal(got.samples, want) {
		t.Errorf("the %d samples differ from the %d wanted", len(got.samples), len(want))
	}
	if all := strings.Join(got.Warnings(), "\n"); !strings.Contains(all, warning) || warning == "" && all != "" {
		t.Errorf("warnings %q, want %q", all, warning)
	}
}

func (got reading) expectError(t *testing.T, want string) {
	t.Helper()
	if got.err == nil || !strings.Contains(got.err.Error(), want) {
		t.Errorf("error %v, want %q", got.err, want)
	}
}

// riff builds a WAV from chunks.
func riff(order byteOrder, chunks ...chunk) []byte {
	b := appendChunks([]byte("RIFF....WAVE"), order, chunks...)
	if order == big {
		b[3] = 'X'
	}
	order.PutUint32(b[4:], uint32(len(b)-8))
	return b
}

// run calls another program, or skips the test without it.
func run(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(err)
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}

// doubles reads raw little-endian samples.
func doubles(raw []byte) []float64 {
	samples := make([]float64, len(raw)/8)
	unpack(samples, raw, pcmLayout{floating, 8, little})
	return samples
}

func largestDifference(a, b []float64) float64 {
	if len(a) != len(b) {
		return math.Inf(1)
	}
	worst := 0.0
	for i := range a {
		worst = max(worst, math.Abs(a[i]-b[i]))
	}
	return worst
}
