package audiofile

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-audio/wav"
)

func TestOthersReadWhatIsWritten(t *testing.T) {
	for _, c := range []struct {
		ext      string
		channels int
		depth    Depth
	}{
		{"wav", 1, Int8}, {"wav", 2, Int16}, {"wav", 1, Int24}, {"wav", 6, Int32}, {"wav", 2, Float32}, {"wav", 3, Float64},
		{"aiff", 1, Int8}, {"aiff", 2, Int24}, {"aiff", 1, Float32}, {"flac", 1, Int8}, {"flac", 2, Int16}, {"flac", 6, Int24},
	} {
		t.Run(c.ext+" "+c.depth.String(), func(t *testing.T) {
			want := tone(9002, c.channels, c.depth) // go-audio takes the pad after an odd length for a sample.
			path := stored(t, c.ext, Format{44100, c.channels, c.depth}, want, Options{})
			got := map[string][]float64{
				"ffmpeg": doubles(run(t, "ffmpeg", "-i", path, "-f", "f64le", "-")),
				"sox":    doubles(run(t, "sox", path, "-L", "-t", "f64", "-")),
			}
			if c.ext == "wav" && Int16 <= c.depth && c.depth <= Int32 {
				for _, x := range must(wav.NewDecoder(bytes.NewReader(must(os.ReadFile(path)))).FullPCMBuffer()).Data {
					got["go-audio"] = append(got["go-audio"], math.Ldexp(float64(x), 1-c.depth.bits()))
				}
			}
			for reader, samples := range got {
				if worst := largestDifference(samples, want); worst > 1e-9 { // sox works in 32 bits.
					t.Errorf("%s reads %d samples of %d, off by up to %g", reader, len(samples), len(want), worst)
				}
			}
			if c.ext == "flac" {
				run(t, "flac", "--test", "--warnings-as-errors", path) // It checks the MD5 sum.
			}
		})
	}
}

func TestReadsWhatOthersWrite(t *testing.T) {
	source := stored(t, "wav", Format{44100, 2, Int24}, tone(5000, 2, Int24), Options{})
	for _, c := range []struct {
		options string
		depth   Depth
	}{
		{"-f wav -c:a pcm_alaw", Int16}, {"-f wav -c:a pcm_mulaw", Int16}, {"-f wav -c:a pcm_s24le -rf64 always", Int24},
		{"-f aiff -c:a pcm_s16le", Int16}, {"-f aiff -c:a pcm_u8", Int8}, {"-f aiff -c:a pcm_f64be", Float64},
		{"-f aiff -c:a pcm_alaw", Int16}, {"-f flac", Int24},
		{"-f wav -c:a adpcm_ms", Int16}, {"-f ipod -c:a alac", Int24}, {"-f ipod", Float32}, {"-f ogg -c:a libopus", Float32},
	} {
		t.Run(c.options, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "-no: extension")
			run(t, "ffmpeg", slices.Concat([]string{"-i", source}, strings.Fields(c.options), []string{path})...)
			got := load(t, path)
			got.expect(t, doubles(run(t, "ffmpeg", "-i", path, "-f", "f64le", "-")), "")
			if got.Depth != c.depth {
				t.Errorf("depth %v, want %v", got.Depth, c.depth)
			}
		})
	}
}

func TestPlaylistsAreNotFollowed(t *testing.T) {
	run(t, "ffmpeg", "-version")
	dir := filepath.Dir(stored(t, "wav", mono16, tone(100, 1, Int16), Options{}))
	path := filepath.Join(dir, "list.m4a")
	check(t, os.WriteFile(path, []byte("ffconcat version 1.0\nfile sound.wav\n"), 0o666))
	load(t, path).expectError(t, errUnknownFormat.Error())
}

func TestWithoutFFmpegTheFormatIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	format, data, _ := plainWAV(1)
	format.body[0] = 2
	for want, file := range map[string]string{
		"reading M4A (MP4) needs ffmpeg":      "\x00\x00\x00\x18ftypM4A ",
		"reading Opus needs ffmpeg":           "OggS" + strings.Repeat("\x00", 24) + "OpusHead",
		"reading WAV with ADPCM needs ffmpeg": string(riff(little, format, data)),
		"not WAV, AIFF, FLAC or MP3":          "words",
	} {
		path := filepath.Join(t.TempDir(), "a.wav")
		check(t, os.WriteFile(path, []byte(file), 0o666))
		load(t, path).expectError(t, path+": "+want)
	}
}

func TestCutShortThroughFFmpeg(t *testing.T) {
	source := stored(t, "wav", mono16, tone(40000, 1, Int16), Options{})
	for _, options := range []string{"-f ogg -c:a libopus", "-f wav -c:a adpcm_ima_wav", "-f ipod -movflags faststart"} {
		path := filepath.Join(t.TempDir(), "cut")
		run(t, "ffmpeg", slices.Concat([]string{"-i", source}, strings.Fields(options), []string{path})...)
		check(t, os.Truncate(path, must(os.Stat(path)).Size()*2/3))
		if got := load(t, path); got.err != nil || len(got.samples) == 0 || !strings.Contains(strings.Join(got.Warnings(), ""), "cut short") {
			t.Errorf("%s: %d samples, error %v", options, len(got.samples), got.err)
		}
	}
}
