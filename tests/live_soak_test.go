//go:build cgo && linux

package tests

import (
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/internal/format/osc"
	"github.com/vibfx/vibfx/internal/synth"
)

// TestLiveSoak runs a busy show for as long as VIBFX_SOAK says, as in
//
//	VIBFX_SOAK=10m go test ./tests -run Soak -v -timeout 0
func TestLiveSoak(t *testing.T) {
	length, err := time.ParseDuration(os.Getenv("VIBFX_SOAK"))
	if err != nil {
		t.Skip("VIBFX_SOAK gives no duration")
	}
	t.Setenv("GODEBUG", "gctrace=1")
	feedback, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer feedback.Close()
	dir := t.TempDir()
	l := startJACK(t).live("--panel", "127.0.0.1:0", "--feedback", feedback.LocalAddr().String(),
		"--play", liveFile(t, jackRate, synth.Demo().Render(jackRate, synth.DemoSeconds)),
		"--record", filepath.Join(dir, "take.wav"), "--record-automation", filepath.Join(dir, "take.csv"))

	// A fader that never rests, and a preset every five seconds.
	page := openPanel(t, l.panelURL(), length+2*patience)
	page.MustSetViewport(390, 500, 1, true)
	page.MustEval(`() => {
		setInterval(() => change("tremolo", Math.round(30 + 30 * Math.sin(performance.now() / 900)) / 10), 33);
		let n = 0;
		setInterval(() => $("presets").children[n++ % $("presets").children.length].click(), 5000);
	}`)
	sender, err := net.Dial("udp", "127.0.0.1:"+l.oscPort)
	if err != nil {
		t.Fatal(err)
	}
	defer sender.Close()

	var resident []float64
	messages, begun, ticker := 0, time.Now(), time.NewTicker(10*time.Millisecond)
	defer ticker.Stop()
	for len(resident) < 10 {
		<-ticker.C
		for _, name := range []string{"rate", "extent"} {
			value := 0.5 + 0.3*math.Sin(time.Since(begun).Seconds())
			if _, err := sender.Write(osc.Append(nil, "/vibfx/"+name+"/norm", osc.Float(value))); err != nil {
				t.Fatal(err)
			}
			messages++
		}
		if time.Since(begun) > length*time.Duration(len(resident)+1)/10 {
			resident = append(resident, residentMB(t, l.cmd.Process.Pid))
		}
	}
	page.await(`document.body.dataset.state === "running" && faults.length === 0`)
	log := l.String()
	if status := l.end(os.Interrupt); status != 0 || strings.Count(log, "Latency") != 1 || strings.Contains(log, "Fault") {
		t.Errorf("exit status %d, a reopened device or a fault", status)
	}
	used := l.cmd.ProcessState.UserTime() + l.cmd.ProcessState.SystemTime()
	lastStatus, _, _ := strings.Cut(log[strings.LastIndex(log, "load"):], "\n")
	_, running, _ := strings.Cut(log, "Running")
	t.Logf("resident MB at each tenth: %.1f\n%d OSC messages, %d collections, %v of CPU, %d stalls; %s",
		resident, messages, strings.Count(running, "\ngc "), used.Round(time.Second), strings.Count(running, "Lost"), lastStatus)
	if growth := resident[9] - resident[2]; growth > 2 {
		t.Errorf("memory grew by %.1f MB", growth)
	}
}

// residentMB leaves out what is shared, which is mostly the JACK server's buffers.
func residentMB(t *testing.T, pid int) float64 {
	t.Helper()
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	var size, pages, sharedPages int
	if err == nil {
		_, err = fmt.Sscan(string(text), &size, &pages, &sharedPages)
	}
	if err != nil {
		t.Fatal(err)
	}
	return float64((pages-sharedPages)*os.Getpagesize()) / 1e6
}
