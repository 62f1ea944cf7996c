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
	"time"
)

func TestLiveOutlivesItsServer(t *testing.T) {
	t.Parallel()
	j, dir := startJACK(t), t.TempDir()
	l := j.live(append(steadyVibrato, "--play", liveFile(t, 22050, liveNote(22050, 30)), "--monitor",
		"--record", filepath.Join(dir, "take.wav"), "--record-automation", filepath.Join(dir, "take.csv"))...)
	l.send("udp", "/vibfx/rate", "f", "8")
	l.expect(`rate = 8`)
	awaitTake(t, filepath.Join(dir, "take.wav"), 0.3)

	for _, c := range []struct {
		signal     syscall.Signal
		sampleRate int
		extent     string
		want       float64
	}{{syscall.SIGKILL, jackRate, "70", 70}, {syscall.SIGTERM, 44100, "30", 30}} {
		died := time.Now()
		if err := j.daemon.cmd.Process.Signal(c.signal); err != nil {
			t.Fatal(err)
		}
		l.expect(`Lost the sound device "system"`)
		t.Logf("%v: reported after %v", c.signal, time.Since(died).Round(time.Millisecond))
		j.stop()
		l.expect(`Waiting for the device`)
		l.send("tcp", "/vibfx/extent", "f", c.extent)
		l.expect(`extent = ` + c.extent)

		j.start(c.sampleRate)
		l.expect(`The device is back`)
		wantHeard(t, "after "+c.signal.String(), j.record(3, "vibfx:out_0")()[0][c.sampleRate:], c.sampleRate, 8, c.want)
	}

	// Ctrl-C just as the server has gone, when PortAudio would hang in closing.
	j.stop()
	begun := time.Now()
	if status := l.end(os.Interrupt); status != 0 {
		t.Errorf("exit status %d", status)
	}
	t.Logf("ended after %v", time.Since(begun).Round(time.Millisecond))

	for _, part := range []string{"take", "take-2", "take-3"} {
		text, err := os.ReadFile(filepath.Join(dir, part+".csv"))
		if n := len(readTake(t, filepath.Join(dir, part+".wav"))); n < jackRate/4 || !strings.Contains(string(text), "rate,8") {
			t.Errorf("%s: %d samples; %v\n%s", part, n, err, text)
		}
	}
}

func TestLiveFadesOutOnCtrlC(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	// A short file, which must loop to be heard at all by then.
	l := j.live("--play", liveFile(t, jackRate, liveHiss(0.1)))
	recorded := j.record(3, "vibfx:out_0")
	time.Sleep(300 * time.Millisecond)
	begun := time.Now()
	if status := l.end(os.Interrupt); status != 0 {
		t.Errorf("exit status %d", status)
	}
	t.Logf("ended after %v", time.Since(begun).Round(time.Millisecond))

	var levels []float64 // RMS of each 20 ms
	for block := range slices.Chunk(recorded()[0], jackRate/50) {
		power := 0.0
		for _, x := range block {
			power += float64(x*x) / float64(len(block))
		}
		levels = append(levels, math.Sqrt(power))
	}
	full, fading := slices.Max(levels), 0
	for _, level := range levels {
		if full/100 < level && level < 0.7*full {
			fading++
		}
	}
	if full < 0.05 || fading < 5 || fading > 12 || levels[len(levels)-1] != 0 {
		t.Errorf("no fade of a quarter of a second in %.3f", levels)
	}
}
