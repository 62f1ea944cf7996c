package audiofile

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	for _, ext := range []string{"wav", "aiff", "flac"} {
		for depth := Int8; depth <= must(ParseContainer(ext)).Nearest(Float64); depth++ {
			for i, frames := range []int{0, 1, 3, flacBlockFrames, 2*flacBlockFrames + 5} {
				f := Format{[]int{8000, 384000, 44100, 24000, 88201}[i], []int{1, 1, 3, 8, 2}[i], depth}
				want := tone(frames, f.Channels, depth)
				file := encoded(t, ext, f, want)
				for _, got := range []reading{asFile(file), asPipe(file)} {
					if got.expect(t, want, ""); got.Format != f || t.Failed() {
						t.Fatalf("%s: wrote %+v, read %+v", ext, f, got.Format)
					}
				}
			}
		}
	}
}

func TestIntegersAreClippedNotWrapped(t *testing.T) {
	for depth := Int8; depth <= Int32; depth++ {
		path := filepath.Join(t.TempDir(), "a.wav")
		w := must(Create(path, Format{8000, 1, depth}))
		check(t, w.Write([]float32{2, -1.5, 1, -1, float32(math.NaN())}))
		check(t, w.Close())
		top := 1 - math.Ldexp(1, 1-depth.bits())
		load(t, path).expect(t, []float64{top, -1, top, -1, 0}, "")
		if got := strings.Join(w.Warnings(), ""); !strings.Contains(got, "2 samples") || !strings.Contains(got, "+6.02 dBFS") {
			t.Errorf("%v: warning %q", depth, got)
		}
	}
}

// Triangular dither leaves an error with no bias and a quarter step squared of power, whatever the signal.
func TestDither(t *testing.T) {
	for _, steps := range []float64{0.1, 0.5, -7.75} {
		q := newQuantizer(Int16)
		const n = 100_000
		var mean, power float64
		for _, x := range quantize(&q, slices.Repeat([]float64{steps / (1 << 15)}, n)) {
			miss := float64(x) - steps
			mean, power = mean+miss/n, power+miss*miss/n
		}
		if math.Abs(mean) > 0.01 || math.Abs(power-0.25) > 0.01 {
			t.Errorf("at %g steps the error has mean %.3f and power %.3f", steps, mean, power)
		}
	}
}

func TestMetadataSurvives(t *testing.T) {
	for ext, m := range map[string]metadata{
		"wav": {container: WAV, channelMask: 0x30, ambisonic: true,
			before: []chunk{{"bext", make([]byte, 603)}}, after: []chunk{{"cue ", make([]byte, 28)}, {"iXML", []byte("<a>")}}},
		"aiff": {container: AIFF, before: []chunk{{"MARK", []byte{0, 0}}}, after: []chunk{{"ID3 ", []byte("ID3")}}},
		"flac": {container: FLAC, before: []chunk{{"\x04", make([]byte, 8)}, {"\x06", []byte("picture")}}},
	} {
		f, samples := Format{8000, 1, Int24}, tone(7, 1, Int24) // an odd number of bytes
		file := must(os.ReadFile(stored(t, ext, f, samples, Options{Original: &Reader{metadata: m}})))
		for _, got := range []reading{asFile(file), asPipe(file)} {
			got.expect(t, samples, "")
			if got.metadata.bytes, got.metadata.seen = 0, 0; !reflect.DeepEqual(got.metadata, m) {
				t.Errorf("%s: read %+v, want %+v", ext, got.metadata, m)
			}
		}
	}
}

func bigEndianWAV() []byte {
	return riff(big,
		chunk{"fmt ", []byte("\x00\x01\x00\x01\x00\x00\x1F\x40\x00\x00\x3E\x80\x00\x02\x00\x10")},
		chunk{"data", []byte{0x40, 0, 0xC0, 0}},
		chunk{"cue ", []byte("\x00\x00\x00\x01abcdefghdataijklmnopqrst")},
		chunk{"LIST", []byte("adtllabl\x00\x00\x00\x06abcdx\x00")},
		chunk{"what", nil})
}

func TestRIFXMetadataIsTurnedAround(t *testing.T) {
	got := asFile(bigEndianWAV())
	got.expect(t, []float64{0.5, -0.5}, `"what"`)
	want := []chunk{{"cue ", []byte("\x01\x00\x00\x00dcbahgfedatalkjiponmtsrq")}, {"LIST", []byte("adtllabl\x06\x00\x00\x00dcbax\x00")}}
	if !reflect.DeepEqual(got.metadata.after, want) {
		t.Errorf("chunks %q, want %q", got.metadata.after, want)
	}
}

// sparse is a header followed by any number of zeros.
type sparse []byte

func (s sparse) ReadAt(p []byte, offset int64) (int, error) {
	clear(p)
	copy(p, s[min(offset, int64(len(s))):])
	return len(p), nil
}

func TestPast4GiB(t *testing.T) {
	small := wavHeader(mono16, &metadata{}, 0, 0, true)
	for frames, magic := range map[int64]string{1<<31 - 100: "RIFF", 1<<31 - 10: "RF64", 1 << 33: "RF64"} {
		header := wavHeader(mono16, &metadata{}, frames, 0, true)
		r := &Reader{ctx: t.Context()}
		check(t, r.parse(fileSource(io.NewSectionReader(sparse(header), 0, int64(len(header))+2*frames+100), 0)))
		if !bytes.HasPrefix(header, []byte(magic)) || len(header) != len(small) || magic == "RF64" && r.Frames != frames {
			t.Errorf("%d frames: %q, %d bytes, read as %d frames", frames, header[:4], len(header), r.Frames)
		}
	}
	_, err := CreateWith(filepath.Join(t.TempDir(), "a.aiff"), mono16, Options{Original: &Reader{Frames: 1 << 31}})
	if !errors.Is(err, errAIFFTooLong) {
		t.Errorf("AIFF: error %v", err)
	}
}

func TestOnlyCloseMakesTheFile(t *testing.T) {
	dir := t.TempDir()
	w := must(Create(filepath.Join(dir, "a.wav"), mono16))
	check(t, w.Write(make([]float32, 100)))
	if _, err := os.Stat(w.Name); err == nil {
		t.Error("the file appeared early")
	}
	w.Discard()
	if left := must(os.ReadDir(dir)); len(left) > 0 {
		t.Errorf("Discard left %v", left)
	}
}

func TestTakeIsReadableBeforeClose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "take.wav")
	w := must(CreateTake(path, Format{48000, 1, Float32}))
	defer w.Discard()
	var want []float64
	for range 3 {
		check(t, w.Write([]float32{0.5, -0.25}))
		want = append(want, 0.5, -0.25)
		load(t, path).expect(t, want, "")
	}
	if _, err := CreateTake(path, mono16); !errors.Is(err, os.ErrExist) {
		t.Errorf("a second take: error %v", err)
	}
}
