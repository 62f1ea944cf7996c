//go:build cgo && unix

package tests

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/vibfx/vibfx/internal/format/audiofile"
)

func TestLiveChangesVibratoOverOSCAtTwoMilliseconds(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	l := j.live(append(steadyVibrato, "--rate", "4", "--extent", "25", "--monitor")...)
	sound := liveFile(t, jackRate, liveHiss(0.3), liveNote(jackRate, 2.7))

	perform := func(what string, rate, extent float64) {
		play, player := j.cue(sound, "vibfx:in_0")
		recorded := j.record(4, "jackplay:out_1", "vibfx:out_0", "vibfx:out_1")
		play()
		tracks := recorded()
		player.wait()
		dry, wet := tracks[0], tracks[1]
		start := liveOnset(t, dry)
		const delay = jackRate * 2 / 1000
		if lag := liveOnset(t, wet) - start; lag != delay || !slices.Equal(dry[start:][:jackRate/4], wet[start+delay:][:jackRate/4]) {
			t.Errorf("%s: the hiss is %d samples late, want it untouched and %d late", what, lag, delay)
		}
		if !slices.Equal(wet, tracks[2]) {
			t.Errorf("%s: the two outputs differ", what)
		}
		from, to := start+jackRate, min(len(dry), start+3*jackRate)
		wantHeard(t, what+", dry", dry[from:to], jackRate, 5, 60)
		wantHeard(t, what, wet[from:to], jackRate, rate, extent)
	}
	perform("from the flags", 4, 25)
	l.send("udp", "/vibfx/rate", "f", "7.5")
	l.send("udp", "/vibfx/extent", "i", "90")
	l.expect(`extent = 90`)
	perform("after OSC", 7.5, 90)
}

func TestLiveFollowsTCPAMapAndAPreset(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	mapPath := filepath.Join(t.TempDir(), "desk.toml")
	routes := `route = [{ address = "/desk/fader", range = [0, 127], parameter = "extent" }]`
	if err := os.WriteFile(mapPath, []byte(routes), 0o666); err != nil {
		t.Fatal(err)
	}
	// At another rate than the server's, so the loop is converted.
	sound := liveFile(t, 22050, liveNote(22050, 90))
	l := j.live(append(steadyVibrato, "--play", sound, "--map", mapPath, "--map", "reaper", "--monitor")...)
	l.expect(`A4 +[-+]\d \| +(4\.9|5\.[01]) Hz +(5[5-9]|6[0-5]) cents \| +-1[89] dB \| load +\d+% \| drop-outs \d+`)
	listen := func() []float32 { return j.record(2, "vibfx:out_0")()[0][jackRate/4:] }

	l.send("tcp", "/vibfx/rate", "f", "8")
	l.expect(`rate = 8`)
	l.send("tcp", "/vibfx/extent/norm", "f", "0.25")
	l.expect(`extent = 50`)
	wantHeard(t, "over TCP", listen(), jackRate, 8, 50)

	l.send("udp", "/track/1/fx/1/fxparam/3/value", "f", "0.25")
	l.send("udp", "/desk/fader", "i", "51")
	l.expect(`extent = 80`)
	wantHeard(t, "through maps", listen(), jackRate, 3.075, 80.3)

	l.send("udp", "/vibfx/preset", "s", "straight")
	l.expect(`preset = "straight"`)
	if _, extent := strongestVibrato(listen(), jackRate); extent > 6 {
		t.Errorf("the straight preset leaves %.1f of 60 cents", extent)
	}
}

func TestLiveTakeAndAutomationRenderBackToTheSameVibrato(t *testing.T) {
	t.Parallel()
	j, dir := startJACK(t), t.TempDir()
	take, automation, again := filepath.Join(dir, "take.wav"), filepath.Join(dir, "take.csv"), filepath.Join(dir, "again.wav")
	l := j.live("--record", take, "--record-automation", automation, "--rate", "4", "--monitor")
	sound := slices.Concat(liveHiss(0.1), liveNote(jackRate, 4.9))
	play, _ := j.cue(liveFile(t, jackRate, sound), "vibfx:in_0")
	recorded := j.record(6, "jackplay:out_1", "vibfx:out_0")
	play()
	for _, message := range [][]string{{"/vibfx/rate", "f", "7"}, {"/vibfx/preset", "s", "opera"}, {"/vibfx/extent", "f", "20"}} {
		awaitTake(t, take, 1)
		l.send("udp", message...)
	}
	tracks := recorded()
	if status := l.end(os.Interrupt); status != 0 {
		t.Fatalf("exit status %d", status)
	}

	dry := readTake(t, take)
	start, length := liveOnset(t, dry), len(sound)-jackRate/2
	if !slices.Equal(dry[start:][:length], sound[liveOnset(t, sound):][:length]) {
		t.Error("the take is not what was played")
	}
	vibfx(t, "render", take, again, "--mode", "live", "--automation", automation)
	heard := tracks[1][liveOnset(t, tracks[1]):]
	length = min(length, len(heard))
	onStage := crossingPitch(heard[jackRate/2:length], jackRate)
	rendered := crossingPitch(readTake(t, again)[start:][jackRate/2:length], jackRate)
	var apart, swing float64
	frames := min(len(onStage), len(rendered))
	for i := range frames {
		apart += (onStage[i] - rendered[i]) * (onStage[i] - rendered[i]) / float64(frames)
		swing += onStage[i] * onStage[i] / float64(frames)
	}
	t.Logf("the pitch swings by %.1f cents RMS, and the render is %.3f from it", math.Sqrt(swing), math.Sqrt(apart))
	// A change that arrives while a buffer is in work may be stamped one buffer early.
	if !(math.Sqrt(apart) < 0.15*math.Sqrt(swing)) {
		t.Error("the render is not what was heard")
	}
}

// awaitTake waits until a take has grown by some seconds: the sound's own clock.
func awaitTake(t *testing.T, path string, seconds float64) {
	t.Helper()
	size := func() int64 {
		info, err := os.Stat(path)
		if err != nil {
			t.Fatal(err)
		}
		return info.Size()
	}
	goal := size() + int64(4*jackRate*seconds)
	eventually(t, "the take to grow", func() bool { return size() >= goal })
}

func readTake(t *testing.T, path string) []float32 {
	t.Helper()
	clip, err := audiofile.ReadMono(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return clip.Samples
}

func TestLiveListsAndChoosesDevices(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	o := finish(t, j.join(command(t, "devices")))
	if first := strings.Fields(strings.Split(o.stdout+"\n", "\n")[1]); o.stderr != "" ||
		strings.Join(first, " ") != "JACK Audio Connection Kit system 2 2 48000 Hz input, output" {
		t.Errorf("devices printed %q and %q", o.stdout, o.stderr)
	}
	if list := succeed(t, j.join(command(t, "devices", "--json"))); !strings.Contains(list, `"sample_rate": 48000`) {
		t.Errorf("devices --json printed %s", list)
	}
	for want, args := range map[string][]string{
		`no input device matches "nothing"; there is "system"`: {"--input", "nothing"},
		`"system" has no input channel 3`:                      {"--input-channel", "3"},
		`runs at 48000 Hz, not 44100`:                          {"--sample-rate", "44100"},
		`missing.wav`:                                          {"--play", "missing.wav"},
	} {
		o := finish(t, j.join(command(t, append([]string{"live", "--host-api", "jack", "--osc", "off"}, args...)...)))
		if o.status != 1 || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: exit status %d and %q, want 1 and %q", args, o.status, o.stderr, want)
		}
	}

	take := filepath.Join(t.TempDir(), "take.wav")
	l := j.live("--input", "SYS", "--output", "tem", "--input-channel", "2", "--record", take)
	// The dummy card's ports each have one buffer of 256 frames.
	if want := "12.7 ms in total: 5.3 input + 2.0 effect + 5.3 output"; !strings.Contains(l.String(), want) {
		t.Errorf("never said %q", want)
	}
	play, player := j.cue(liveFile(t, jackRate, liveHiss(0.3)), "vibfx:in_1")
	play()
	player.wait()
	awaitTake(t, take, 0.5)

	// No chance to finish the take, which must be readable all the same.
	l.end(syscall.SIGKILL)
	clip, err := audiofile.ReadMono(t.Context(), take)
	if err != nil || !slices.Contains(clip.Samples, liveHiss(0.3)[1000]) {
		t.Errorf("the take lacks the second channel's sound: %v", err)
	}
}

func TestLiveRefusesWrongUsage(t *testing.T) {
	for want, args := range map[string][]string{
		"counts from 1":          {"--input-channel", "0"},
		"--dry-channel counts":   {"--dry-channel", "0"},
		"cannot both be 2":       {"--output-channel", "1,2", "--dry-channel", "2"},
		"the performer's own":    {"--follow-channel", "1"},
		"needs --follow-channel": {"--follow-amount", "1"},
		"--buffer is from":       {"--buffer", "3"},
		"--sample-rate is":       {"--sample-rate", "48"},
		"must end in .wav":       {"--record", "take.mp3"},
		"need a file each":       {"--record", "a.wav", "--record-automation", "./a.wav"},
		"--panel is HOST":        {"--panel", "127.0.0.1:port"},
		"takes no argument":      {"--panel", "song.wav"},
	} {
		vibfxFails(t, 2, want, append([]string{"live"}, args...)...)
	}
}
