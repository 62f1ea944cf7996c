//go:build cgo && unix

package tests

import (
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/synth"
)

// wantValues asks for values over OSC. The show must have --monitor.
func (l liveRun) wantValues(namesAndValues ...string) {
	l.t.Helper()
	for pair := range slices.Chunk(namesAndValues, 2) {
		l.send("udp", "/vibfx/"+pair[0])
		if got := l.expect(`answered /vibfx/` + pair[0] + ` (.*)\n`); got != pair[1] {
			l.t.Errorf("%s is %s, want %s", pair[0], got, pair[1])
		}
	}
}

func TestLiveResumesFromWhatIsOnDisk(t *testing.T) {
	t.Parallel()
	j, home, crashed := startJACK(t), t.TempDir(), t.TempDir()
	j.env = homeEnv(home)
	l := j.live("--resume", "--preset", "opera", "--gain", "-4", "--monitor")
	l.await("nothing to resume yet")
	l.send("udp", "/vibfx/extent", "f", "33")
	// A copy from while the program runs is what a crash would leave.
	eventually(t, "the settings on disk", func() bool {
		_ = filepath.WalkDir(home, func(path string, _ os.DirEntry, _ error) error {
			if text, _ := os.ReadFile(path); strings.Contains(string(text), "extent = 33") {
				_ = os.CopyFS(crashed, os.DirFS(home)) // a draft may go meanwhile; then the next try mends it
			}
			return nil
		})
		copied, _ := os.ReadDir(crashed)
		return len(copied) > 0
	})
	l.end(os.Interrupt)

	j.env = homeEnv(crashed)
	if o := finish(t, j.join(command(t, "live", "--host-api", "jack", "--osc", "off", "--input", "nothing"))); o.status != 1 {
		t.Errorf("%+v", o) // and a start that fails must not have replaced them
	}
	l = j.live("--resume", "--rate", "7", "--monitor")
	l.wantValues("extent", "33", "gain", "-4", "rate", "7")
	l.send("udp", "/vibfx/preset/next")
	l.wantValues("preset", `"enka"`)
	l.send("udp", "/vibfx/bypass/toggle")
	l.expect("bypass = on")
	l.end(os.Interrupt)
	j.live("--resume", "--preset", "pop", "--monitor").wantValues("preset", `"pop"`, "gain", "-4", "bypass", "1")
}

func TestLiveFeedsDryAndWetToChosenChannels(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	j.live(append(steadyVibrato, "--output-channel", "2", "--dry-channel", "1", "--rate", "7", "--extent", "80", "--gain", "-6")...)
	play, _ := j.cue(liveFile(t, jackRate, liveHiss(0.1), liveNote(jackRate, 3)), "vibfx:in_0")
	recorded := j.record(3, "jackplay:out_1", "vibfx:out_0", "vibfx:out_1")
	play()
	tracks := recorded()
	if start := liveOnset(t, tracks[0]); !slices.Equal(tracks[0][start:], tracks[1][start:]) {
		t.Error("the dry feed is not the input, sample for sample")
	}
	wantHeard(t, "the effect", tracks[2][min(liveOnset(t, tracks[0])+jackRate, 2*jackRate):], jackRate, 7, 80)
}

func TestLiveFollowsALeadOnAnotherChannel(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	// The lead has a vibrato, then none, then stops.
	lead := slices.Concat(synth.Voice{Pitch: synth.Vibrato(440, 6.2, 70), Timbre: synth.Tone(1, 0.25, 0.1)}.Render(jackRate, 2.5),
		synth.Voice{Pitch: synth.Constant(440), Timbre: synth.Tone(1, 0.25, 0.1)}.Render(jackRate, 1.5), make([]float32, jackRate))
	var both []float32
	for i, x := range slices.Concat(liveHiss(0.1), liveNote(jackRate, 5))[:len(lead)] {
		both = append(both, x, lead[i])
	}
	path := filepath.Join(t.TempDir(), "duet.wav")
	if err := audiofile.WriteFile(path, audiofile.Format{SampleRate: jackRate, Channels: 2, Depth: audiofile.Float32}, both); err != nil {
		t.Fatal(err)
	}
	l := j.live("--follow-channel", "2", "--follow-amount", "0.5")
	l.send("udp", "/vibfx/preset", "s", "opera") // which must bring no vibrato of its own
	play, _ := j.cue(path, "vibfx:in_0")
	eventually(t, "the player to connect its second channel too", func() bool { return strings.Contains(j.ports(), "jackplay:out_2\n   vibfx:in_0") })
	succeed(t, j.tool("jack_connect", "jackplay:out_2", "vibfx:in_1"))
	succeed(t, j.tool("jack_disconnect", "jackplay:out_2", "vibfx:in_0"))
	recorded := j.record(6, "jackplay:out_1", "vibfx:out_0")
	play()
	tracks := recorded()
	heard := tracks[1][liveOnset(t, tracks[1]):]

	from, to := jackRate, jackRate*24/10
	wantHeard(t, "with the lead", heard[from:to], jackRate, 6.2, 35)
	theirs, ours := crossingPitch(lead[from:to], jackRate), crossingPitch(heard[from:to], jackRate)
	var apart, swing float64
	for i := range min(len(theirs), len(ours)) {
		want := theirs[i] / 2
		apart, swing = apart+(ours[i]-want)*(ours[i]-want), swing+want*want
	}
	t.Logf("what differs between the swings is %.1f dB below the lead's", 10*math.Log10(swing/apart))
	if apart > swing/10 {
		t.Error("the two are not in step")
	}
	if _, extent := strongestVibrato(heard[jackRate*32/10:min(len(heard), jackRate*48/10)], jackRate); extent > 6 {
		t.Errorf("%.1f cents are left while the lead is straight or silent", extent)
	}
}

func TestLiveTellsOfSilenceAndReconnectsASource(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	source := func(name string) *background {
		b := runInBackground(t, j.tool("jack_simple_client", name)).endWithTest()
		eventually(t, name, func() bool { return strings.Contains(j.ports(), name+":output2\n   system") })
		return b
	}
	radio := source("radio")
	l := j.live("--input", "radio")
	radio.end(os.Interrupt)
	l.expect(`Lost the JACK source "radio:output1"`)
	l.expect(`The input is silent.*JACK port in_0`)
	source("radio")
	l.await(`"radio:output1" is back, and connected to vibfx:in_0`)
	l.await(`The input has sound again`)

	// A PortAudio from 19.7 on can open it, and then says that it has too few channels.
	source("synth (2)")
	o := finish(t, j.join(command(t, "live", "--host-api", "jack", "--osc", "off", "--input", "synth", "--input-channel", "9")))
	if !strings.Contains(o.stderr, `"synth (2)" has parentheses`) && !strings.Contains(o.stderr, "no input channel 9") {
		t.Errorf("%+v", o)
	}
}

func TestLiveAsksTheDAWForItsState(t *testing.T) {
	t.Parallel()
	daw, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer daw.Close()
	_ = daw.SetDeadline(time.Now().Add(2 * patience))
	port := strconv.Itoa(daw.LocalAddr().(*net.UDPAddr).Port)
	reaper, err := os.ReadFile(filepath.Join(repository, "control", "maps", "reaper.toml"))
	own := filepath.Join(t.TempDir(), "own.toml")
	if err != nil || !strings.Contains(string(reaper), "port = 8000") ||
		os.WriteFile(own, []byte(strings.Replace(string(reaper), "port = 8000", "port = "+port, 1)), 0o666) != nil {
		t.Fatal("cannot point a copy of the map at the mock: ", err)
	}
	j := startJACK(t)
	for _, args := range [][]string{{"--map", "reaper", "--daw", port}, {"--map", own}} {
		l := j.live(append(args, "--monitor")...)
		request := make([]byte, 99)
		n, from, err := daw.ReadFromUDP(request)
		if err != nil || string(request[:n]) != string(osc.Append(nil, "/action/41743")) {
			t.Fatalf("%q: got %q, %v", args, request[:n], err)
		}
		if _, err := daw.WriteToUDP(osc.Bundle(osc.Immediately, osc.Append(nil, "/tempo/raw", osc.Float(93)),
			osc.Append(nil, "/track/1/fx/1/fxparam/14/value", osc.Float(1)), osc.Append(nil, "/track/1/fx/1/name", osc.String("ReaEQ"))), from); err != nil {
			t.Fatal(err)
		}
		l.wantValues("tempo", "93", "gain", "0")
		l.end(os.Interrupt)
	}
}
