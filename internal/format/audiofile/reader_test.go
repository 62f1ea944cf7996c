package audiofile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"testing"
	"testing/iotest"
)

var mono16 = Format{8000, 1, Int16}

// plainWAV is a 16-bit file with a 44-byte header, and its samples.
func plainWAV(frames int) (format, data chunk, samples []float64) {
	samples = tone(frames, 1, Int16)
	data.id = "data"
	for _, x := range samples {
		data.body = little.AppendUint16(data.body, uint16(int16(x*(1<<15))))
	}
	return chunk{"fmt ", wavFormat(mono16, &metadata{})}, data, samples
}

func TestSizesThatPipesAndCrashesLeave(t *testing.T) {
	format, data, samples := plainWAV(20000)
	whole := riff(little, format, data)
	sized := func(riffSize, dataSize uint32) []byte {
		b := slices.Clone(whole)
		little.PutUint32(b[4:], riffSize)
		little.PutUint32(b[40:], dataSize)
		return b
	}
	id3 := append([]byte("ID3\x04\x00\x00\x00\x02\x00\x00"), make([]byte, 1<<15)...)
	noPad := riff(little, format, chunk{"odd ", []byte("abc")}, data)
	for name, c := range map[string]struct {
		file    []byte
		frames  int
		warning string
	}{
		"whole":               {whole, 20000, ""},
		"ffmpeg's pipe":       {sized(math.MaxUint32, math.MaxUint32), 20000, ""},
		"sox's pipe":          {sized(0x7FFFF024, 0x7FFFF000), 20000, ""},
		"never finished":      {sized(36, 0), 20000, ""},
		"all zeros":           {sized(0, 0), 20000, ""},
		"stale":               {sized(36+8000, 8000), 20000, "goes on past"},
		"stale within frame":  {sized(36+8001, 8001), 20000, "goes on past"},
		"cut":                 {whole[:44+5001], 2500, "cut short"},
		"cut at the start":    {whole[:44], 0, "cut short"},
		"empty, then a chunk": {riff(little, format, chunk{"data", nil}, chunk{"LIST", []byte("INFO")}), 0, ""},
		"ID3 before":          {slices.Concat(id3, whole), 20000, ""},
		"ID3 behind":          {slices.Concat(whole, id3), 20000, ""},
		"litter behind":       {slices.Concat(whole, []byte{1, 2, 3, 4, 5, 6, 7, 8, 9}), 20000, "9 bytes past"},
		"slightly stale":      {sized(36+39000, 39000), 19500, "1000 bytes past"},
		"zeros behind":        {slices.Concat(whole, make([]byte, 6000)), 20000, ""},
		"odd chunk":           {noPad, 20000, ""},
		"odd chunk, no pad":   {slices.Concat(noPad[:47], noPad[48:]), 20000, ""},
		"cut in a last chunk": {riff(little, format, data, chunk{"iXML", make([]byte, 99)})[:len(whole)+20], 20000, "iXML"},
	} {
		t.Run(name, func(t *testing.T) {
			file := asFile(c.file)
			file.expect(t, samples[:c.frames], c.warning)
			if file.Frames != int64(c.frames) {
				t.Errorf("Frames = %d, want %d", file.Frames, c.frames)
			}
			asPipe(c.file).expect(t, samples[:c.frames], c.warning)
		})
	}
	late := riff(little, data, format)
	asFile(late).expect(t, samples, "")
	asPipe(late).expectError(t, "no \"fmt \" chunk")
}

func TestLimits(t *testing.T) {
	format, data, _ := plainWAV(10)
	with := func(f Format) []byte { return riff(little, chunk{"fmt ", wavFormat(f, &metadata{})}, data) }
	for want, file := range map[string][]byte{
		"65 channels":            with(Format{8000, 65, Int16}),
		"0 channels":             with(Format{8000, 0, Int16}),
		"7999 Hz":                with(Format{7999, 1, Int16}),
		"384001 Hz":              with(Format{384001, 1, Int16}),
		"16 MiB":                 riff(little, format, chunk{"iXML", make([]byte, maxMetadataBytes)}, data),
		"4096 chunks":            riff(little, slices.Repeat([]chunk{{"JUNK", nil}}, 5000)...),
		"is empty":               nil,
		"ends before its sound":  riff(little, format),
		"ends inside its header": []byte("fLaC\x00"),
		"known format":           []byte("time,parameter,value\n"),
	} {
		asFile(file).expectError(t, want)
		asPipe(file).expectError(t, want)
	}
}

func TestClaimedSizesAreNotAllocated(t *testing.T) {
	for _, file := range []string{
		"RIFF\xFF\xFF\xFF\xFFWAVELIST\x00\x00\xF0\x00INFO",
		"RIFF\xFF\xFF\xFF\xFFWAVEfmt \x00\x00\x00\xF0",
		"FORM\xFF\xFF\xFF\xFFAIFFANNO\x00\xF0\x00\x00",
		"fLaC\x06\xF0\x00\x00",
		"ID3\x04\x00\x00\x7F\x7F\x7F\x7F",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		a, b := asFile([]byte(file)), asPipe([]byte(file))
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 || a.err == nil || b.err == nil {
			t.Errorf("%q took %d bytes; errors %v and %v", file, used, a.err, b.err)
		}
	}
}

func TestReadFailureIsNotTakenForTheEnd(t *testing.T) {
	for _, ext := range []string{"wav", "aiff", "flac"} {
		file := encoded(t, ext, mono16, tone(30000, 1, Int16))
		parsed(pipeSource(io.MultiReader(bytes.NewReader(file[:len(file)/2]), iotest.ErrReader(errors.New("bad disk"))))).
			expectError(t, "test: bad disk")
	}
}

func TestCancelEndsAStalledPipe(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stalled, w := io.Pipe()
	defer w.Close()
	r := interruptible(ctx, stalled)
	cancel()
	if _, err := r.Read(make([]byte, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want cancelled", err)
	}
}

func TestDamagedFLACKeepsItsTime(t *testing.T) {
	want := tone(5*flacBlockFrames, 1, Int16)
	file := encoded(t, "flac", mono16, want)
	asFile(file[:len(file)/2]).expect(t, want[:2*flacBlockFrames], "cut short")
	asFile(append(slices.Clone(file), "TAG and a title"...)).expect(t, want, "")

	unstated := slices.Clone(file[:len(file)/2])
	clear(unstated[22:26])
	asFile(unstated).expect(t, want[:2*flacBlockFrames], "cut short")

	file[len(file)/2] ^= 0x10
	got := asFile(file)
	// A damaged frame may swallow the start of the next.
	if lost := got.samples[3*flacBlockFrames:][:flacBlockFrames]; slices.Max(lost) == 0 {
		clear(want[3*flacBlockFrames:][:flacBlockFrames])
	}
	clear(want[2*flacBlockFrames:][:flacBlockFrames])
	got.expect(t, want, "damaged, first at 1.024 s")
}

func TestMonoKeepsTheVoice(t *testing.T) {
	voice := tone(20000, 1, Float32)
	for name, gains := range map[string][]float64{
		"equal": {1, 1}, "left": {1, 0}, "right": {0, 1}, "antiphase": {1, -1}, "centre of 5.1": {0, 0, 1, 0, 0, 0},
	} {
		var samples []float64
		for _, x := range voice {
			for _, g := range gains {
				samples = append(samples, g*x)
			}
		}
		clip, err := ReadMono(t.Context(), stored(t, "wav", Format{8000, len(gains), Float32}, samples, Options{}))
		check(t, err)
		if !slices.EqualFunc(clip.Samples, voice, func(a float32, b float64) bool { return float64(a) == b }) {
			t.Errorf("%s: the mix is not the voice", name)
		}
	}
}

// FuzzParse covers every parser: none may panic, hang or give part of a frame.
func FuzzParse(f *testing.F) {
	for _, ext := range []string{"wav", "aiff", "flac"} {
		f.Add(encoded(f, ext, Format{8000, 2, Int24}, tone(20, 2, Int24)))
	}
	f.Add(encoded(f, "aiff", Format{8000, 1, Float32}, tone(9, 1, Float32)))
	f.Add(wavHeader(Format{8000, 3, Float64}, &metadata{}, 1<<32, 0, true))
	f.Add(bigEndianWAV())
	f.Add(silentMP3(mp3At44100, 3))
	f.Add(slices.Concat(iTunesTag(), silentMP3(0xFFF342C0, 3)))
	f.Add(slices.Concat(lameFrame(3, 576, 1000), silentMP3(mp3At44100, 3)))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, got := range []reading{asFile(data), asPipe(data)} {
			if got.decoder != nil && (got.check() != nil || len(got.samples)%got.Channels != 0) {
				t.Errorf("%d samples of %+v", len(got.samples), got.Format)
			}
		}
	})
}
