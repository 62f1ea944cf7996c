package audiofile

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

func TestSpeakersSurviveEveryContainer(t *testing.T) {
	for mask, channels := range map[uint32]int{0xF: 4, 0x33: 4, 0x3F: 6, 0x60F: 6, 0xB: 3, 0x30: 2, 0x8: 1} {
		f, samples := Format{8000, channels, Int16}, tone(9, channels, Int16)
		from := &Reader{metadata: metadata{container: WAV, channelMask: mask}}
		for _, ext := range []string{"flac", "flac", "aiff", "flac", "wav", "aiff", "aiff", "wav"} {
			got := load(t, stored(t, ext, f, samples, Options{Original: from}))
			got.expect(t, samples, "")
			if from = got.Reader; from.metadata.speakers() != mask {
				t.Fatalf("mask %#x became %#x in %s", mask, from.metadata.speakers(), ext)
			}
		}
	}
}

func TestFFmpegReadsTheSpeakers(t *testing.T) {
	for _, ext := range []string{"flac", "aiff"} {
		from := &Reader{metadata: metadata{container: WAV, channelMask: 0xF}}
		path := stored(t, ext, Format{8000, 4, Int16}, tone(99, 4, Int16), Options{Original: from})
		if got := string(run(t, "ffprobe", "-v", "error", "-show_entries", "stream=channel_layout", "-of", "csv=p=0", path)); strings.TrimSpace(got) != "3.1" {
			t.Errorf("%s: the layout is %q", ext, got)
		}
	}
}

func id3Tag(version byte, frames ...chunk) []byte {
	var body []byte
	for _, f := range frames {
		body = append(append(big.AppendUint32(append(body, f.id...), uint32(len(f.body))), 0, 0), f.body...)
	}
	return append([]byte{'I', 'D', '3', version, 0, 0, 0, 0, byte(len(body) >> 7), byte(len(body) & 0x7F)}, body...)
}

var gainFrames = []chunk{
	{"TXXX", []byte("\x00replaygain_track_peak\x000.497")},
	{"TIT2", []byte("\x00Aria")},
	{"TXXX", []byte("\x01\xff\xfeR\x001\x002\x008\x00_\x00\x00\x000.497")},
	{"RVA2", []byte("track\x000.497")},
}

func TestReplayGainIsLeftOut(t *testing.T) {
	tags := vorbisComment{"x", []string{"REPLAYGAIN_TRACK_PEAK=0.497", "TITLE=Aria", "replaygain_album_gain=0.497 dB"}}
	for ext, m := range map[string]metadata{
		"flac": {container: FLAC, before: []chunk{tags.block()}},
		"wav":  {container: WAV, before: []chunk{{"rgad", []byte("0.497")}}, after: []chunk{{"id3 ", id3Tag(3, gainFrames...)}}},
		"aiff": {container: AIFF, after: []chunk{{"ID3 ", id3Tag(4, gainFrames...)}}},
	} {
		samples := make([]float64, 8)
		original := load(t, stored(t, ext, mono16, samples, Options{Original: &Reader{metadata: m}}))
		original.expect(t, samples, "")
		var kept []byte
		for _, c := range slices.Concat(original.metadata.before, original.metadata.after) {
			kept = append(kept, c.body...)
		}
		if bytes.Contains(kept, []byte("0.497")) || !bytes.Contains(kept, []byte("Aria")) {
			t.Errorf("%s keeps %q", ext, kept)
		}
	}
}

func TestFLACThatChangesFormatIsRefused(t *testing.T) {
	first := Format{44100, 1, Int16}
	start := encoded(t, "flac", first, tone(44100, 1, Int16))
	for want, second := range map[string]Format{
		"from 44100 to 22050 Hz at 1.000 s": {22050, 1, Int16},
		"from 1 to 2 channels at 1.000 s":   {44100, 2, Int16},
		"from 16 to 24 bits at 1.000 s":     {44100, 1, Int24},
	} {
		file := encoded(t, "flac", second, tone(5000, second.Channels, second.Depth))
		for _, rest := range [][]byte{file, file[8+streamInfoBytes:]} { // with its own header, and without
			asFile(slices.Concat(start, rest)).expectError(t, want)
			asPipe(slices.Concat(start, rest)).expectError(t, want)
		}
	}
}

func TestFLACFramesAgreeWithTheHeaderAtEveryRate(t *testing.T) {
	for _, rate := range []int{8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 64000, 70001, 88200, 96000, 176400, 192000, 352800, 384000} {
		samples := tone(100, 1, Int16)
		asFile(encoded(t, "flac", Format{rate, 1, Int16}, samples)).expect(t, samples, "")
	}
}

func FuzzTags(f *testing.F) {
	f.Add(vorbisComment{"x", []string{"R128_TRACK_GAIN=1", flacMaskTag + "=0xF"}}.block().body)
	f.Add(id3Tag(4, gainFrames...))
	f.Fuzz(func(t *testing.T, body []byte) {
		for _, id := range []string{vorbisCommentID, "id3 "} {
			once := withoutReplayGain(chunk{id, body})
			if twice := withoutReplayGain(once); len(once.body) > len(body) || !bytes.Equal(once.body, twice.body) {
				t.Fatalf("%q became %q, then %q", body, once.body, twice.body)
			}
		}
	})
}
