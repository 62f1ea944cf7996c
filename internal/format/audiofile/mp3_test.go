package audiofile

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

const mp3At44100 mpegHeader = 0xFFFB50C0 // mono, 64 kbit/s

func silentMP3(h mpegHeader, frames int) []byte {
	frame := make([]byte, h.bytes())
	big.PutUint32(frame, uint32(h))
	return slices.Repeat(frame, frames)
}

func lameFrame(frames, delay, padding uint32) []byte {
	frame := silentMP3(mp3At44100, 1)
	copy(frame[21:], "Info\x00\x00\x00\x01....LAME")
	big.PutUint32(frame[29:], frames)
	big.PutUint32(frame[53:], delay<<12|padding)
	return frame
}

func iTunesTag() []byte {
	const comment = "COMM......\x00engiTunSMPB\x00 00000000 00000210 00000300 00000000000027F0"
	return append([]byte{'I', 'D', '3', 3, 0, 0, 0, 0, 0, byte(len(comment))}, comment...)
}

func TestMP3Length(t *testing.T) {
	sound, lame := silentMP3(mp3At44100, 10), lameFrame(10, 576, 1000)
	const coded, trimmed = 10 * 1152, 10*1152 - 576 - 1000
	for name, c := range map[string]struct {
		file    []byte
		frames  int
		warning string
	}{
		"nothing stated": {sound, coded, ""},
		"LAME":           {slices.Concat(lame, sound), trimmed, ""},
		"iTunes":         {slices.Concat(iTunesTag(), sound), 0x27F0, ""},
		"litter, tag":    {slices.Concat(make([]byte, 300), lame, sound, []byte("TAG\xFF\xFB\x50\xC0"), make([]byte, 300)), trimmed, ""},
		"joined":         {slices.Concat(lame, sound, iTunesTag(), sound), trimmed + coded, ""},
		"cut":            {slices.Concat(lame, sound[:len(sound)/2+9]), coded/2 - 576 - mp3DecoderDelay, "cut short"},
		"cut, no length": {sound[:len(sound)-9], coded - 1152, "cut short"},
		"hole":           {slices.Concat(sound, make([]byte, 40000), sound), 2 * coded, "damaged"},
	} {
		t.Run(name, func(t *testing.T) {
			asFile(c.file).expect(t, make([]float64, c.frames), c.warning)
			asPipe(c.file).expect(t, make([]float64, c.frames), c.warning)
		})
	}
}

func TestMP3AgreesWithFFmpeg(t *testing.T) {
	source := stored(t, "wav", Format{44100, 2, Int16}, tone(44100, 2, Int16), Options{})
	for name, options := range map[string][]string{
		"stereo VBR":       {"-q:a", "2"},
		"mono":             {"-ac", "1", "-ar", "48000"},
		"misjudged frames": {"-ac", "1", "-ar", "22050", "-b:a", "32k"},
	} {
		path := filepath.Join(t.TempDir(), "a.mp3")
		run(t, "ffmpeg", slices.Concat([]string{"-i", source}, options, []string{path})...)
		got := asFile(must(os.ReadFile(path)))
		check(t, got.err)
		worst := largestDifference(got.samples, doubles(run(t, "ffmpeg", "-i", path, "-f", "f64le", "-")))
		if worst > 3e-4 || got.Frames != int64(got.SampleRate) {
			t.Errorf("%s: %d frames at %d Hz, off by up to %g", name, got.Frames, got.SampleRate, worst)
		}
	}
}
