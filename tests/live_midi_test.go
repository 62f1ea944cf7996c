//go:build cgo && unix

package tests

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// compile builds one of the C files in testdata/jack.
func compile(t *testing.T, name string, flags ...string) string {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("JACK's headers are looked for only on Linux")
	}
	path := filepath.Join(t.TempDir(), name)
	runTool(t, "cc", append([]string{"-O1", "-Wall", "-Wextra", "-Werror", "-o", path, filepath.Join("testdata", "jack", name+".c")}, flags...)...)
	return path
}

// A pedal is a MIDI controller on a jackServer.
type pedal struct {
	*background
	input io.WriteCloser
}

// pedalMaker returns the function that plugs one in. Without RtMidi the test is skipped, except in CI.
func (j *jackServer) pedalMaker() func(name string) pedal {
	j.t.Helper()
	sender := compile(j.t, "midisend", "-ljack")
	if o := finish(j.t, j.join(command(j.t, "devices"))); strings.Contains(o.stderr, "no MIDI") && os.Getenv("CI") == "" {
		j.t.Skip(o.stderr)
	}
	return func(name string) pedal {
		cmd := j.tool(sender, name)
		input, err := cmd.StdinPipe()
		if err != nil {
			j.t.Fatal(err)
		}
		p := pedal{runInBackground(j.t, cmd).endWithTest(), input}
		j.t.Cleanup(p.unplug)
		eventually(j.t, name, func() bool { return strings.Contains(j.ports(), name+":out") })
		return p
	}
}

// send takes messages in hex, or "clock" and a tempo.
func (p pedal) send(messages ...string) {
	if _, err := io.WriteString(p.input, strings.Join(messages, "\n")+"\n"); err != nil {
		p.t.Fatal(err)
	}
}

func (p pedal) unplug() {
	_ = p.input.Close() // it may have been unplugged already
	p.wait()
}

func TestLiveFollowsAPedalThatComesAndGoes(t *testing.T) {
	t.Parallel()
	j, dir := startJACK(t), t.TempDir()
	plugIn := j.pedalMaker()
	mapPath, automation := filepath.Join(dir, "board.toml"), filepath.Join(dir, "show.csv")
	if err := os.WriteFile(mapPath, []byte(`route = [{ midi = "note", number = 60, channel = 2, parameter = "preset/next" }]`), 0o666); err != nil {
		t.Fatal(err)
	}
	l := j.live(append(steadyVibrato, "--midi", "FOOT", "--map", mapPath, "--monitor", "--record-automation", automation,
		"--play", liveFile(t, 22050, liveNote(22050, 30)))...)
	l.await(`waiting for a port that matches "FOOT"`)
	other, foot := plugIn("keys"), plugIn("footboard")
	l.expect(`MIDI +footboard:out \(JACK\)`)
	if list := succeed(t, j.join(command(t, "devices", "--json"))); !strings.Contains(list, `"name": "keys:out",
      "api": "JACK"`) {
		t.Errorf("devices printed %s", list)
	}

	other.send("b04e7f")
	foot.send("b0", "4c4c4c", "b04cff", "f0"+strings.Repeat("11", 40)+"f7", "f4", "b04c4a", "b30b33")
	l.expect(`midi footboard:out b0 -> ignored: not a MIDI message`)
	l.expect(`midi footboard:out channel 4 controller 11 51 -> extent = 80.315 cents`)
	wantHeard(t, "from the pedal", j.record(2, "vibfx:out_0")()[0][jackRate/4:], jackRate, 7.03, 80.3)

	foot.unplug()
	l.expect(`Lost the MIDI port "footboard:out"`)
	foot = plugIn("footboard")
	l.expect(`MIDI +footboard:out`)
	foot.send("c004", "913c40", "813c40", "b0507f", "clock 150")
	l.expect(`(?s)preset = "opera".*preset = "enka".*bypass = on`)
	l.expect(`clock -> tempo = (14[89]|15[01])`)

	// The process that reads the ports is started again if it dies.
	children, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", l.cmd.Process.Pid))
	for _, path := range children {
		text, _ := os.ReadFile(path)
		if pid, err := strconv.Atoi(strings.TrimSpace(string(text))); err == nil {
			_ = syscall.Kill(pid, syscall.SIGTERM)
			l.expect(`(?s)Lost the MIDI port.*MIDI +footboard:out`)
		}
	}
	foot.send("b05000")
	l.expect(`bypass = off`)

	if status := l.end(os.Interrupt); status != 0 || strings.Contains(j.ports(), "vibfx-midi") {
		t.Errorf("exit status %d, and these ports are left:\n%s", status, j.ports())
	}
	text, err := os.ReadFile(automation)
	if !strings.Contains(string(text), "extent,80.315") || !strings.Contains(string(text), "bypass,on") || strings.Contains(string(text), "delay,2000") {
		t.Errorf("%v:\n%s", err, text)
	}
}

func TestLiveRunsWithoutTheMIDILibrary(t *testing.T) {
	t.Parallel()
	j := startJACK(t)
	j.env = []string{"VIBFX_RTMIDI=" + filepath.Join(t.TempDir(), "missing.so")}
	l := j.live("--midi", "pedal", "--monitor")
	l.await("No MIDI, and the show goes on: RtMidi")
	l.send("udp", "/vibfx/preset/next")
	l.expect(`preset = "straight"`)
	if o := finish(t, j.join(command(t, "devices"))); o.status != 0 || !strings.Contains(o.stdout, "system") || !strings.Contains(o.stderr, "librtmidi6") {
		t.Errorf("devices: %+v", o)
	}
}
