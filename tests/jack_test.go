//go:build cgo && unix

package tests

import (
	"crypto/rand"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/vibfx/vibfx/internal/format/audiofile"
)

const (
	jackRate = 48000
	patience = 30 * time.Second // for what takes a moment on an idle machine
)

// eventually waits until done reports true.
func eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A background is a program that runs beside a test.
type background struct {
	t     testing.TB
	cmd   *exec.Cmd
	ended chan struct{}

	mu     sync.Mutex
	output []byte // standard output and error
	read   int    // how much of it expect has passed
}

func runInBackground(t testing.TB, cmd *exec.Cmd) *background {
	t.Helper()
	b := &background{t: t, cmd: cmd, ended: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = b, b
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait() // ProcessState has the outcome
		close(b.ended)
	}()
	return b
}

// endWithTest ends the program when the test ends, and shows its output if that failed.
func (b *background) endWithTest() *background {
	b.t.Cleanup(func() {
		if b.end(syscall.SIGTERM); b.t.Failed() {
			b.t.Logf("%s:\n%s", b.cmd, b)
		}
	})
	return b
}

func (b *background) Write(text []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.output = append(b.output, text...)
	return len(text), nil
}

func (b *background) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return string(b.output)
}

// expect waits for the pattern in the output after the last match, and returns its last group.
func (b *background) expect(pattern string) (group string) {
	b.t.Helper()
	re := regexp.MustCompile(pattern)
	eventually(b.t, strconv.Quote(pattern), func() bool {
		text := b.String()[b.read:]
		at := re.FindStringSubmatchIndex(text)
		if at != nil {
			b.read, group = b.read+at[1], text[at[len(at)-2]:at[len(at)-1]]
		}
		return at != nil
	})
	return group
}

// await waits for a text anywhere in the output.
func (b *background) await(text string) {
	b.t.Helper()
	eventually(b.t, strconv.Quote(text), func() bool { return strings.Contains(b.String(), text) })
}

// end sends a signal, and returns the exit status: -1 if a signal ended the program.
func (b *background) end(signal os.Signal) int {
	_ = b.cmd.Process.Signal(signal) // it may have ended already
	return b.wait()
}

func (b *background) wait() int {
	select {
	case <-b.ended:
	case <-time.After(patience):
		b.t.Errorf("%s did not end", b.cmd)
		_ = b.cmd.Process.Kill()
		<-b.ended
	}
	return b.cmd.ProcessState.ExitCode()
}

// jackServers limits those that run at once: a machine has room for eight in all.
var jackServers = make(chan struct{}, 4)

// A jackServer is one test's own JACK server, with a dummy sound card. It runs
// synchronously, so it waits for a slow client and no sample is lost.
type jackServer struct {
	t      *testing.T
	name   string
	daemon *background

	scheduling string   // jackd's flag
	env        []string // for the commands that join it
}

func startJACK(t *testing.T) *jackServer {
	t.Helper()
	tool(t, "jackd")
	jackServers <- struct{}{}
	j := &jackServer{t: t, name: "vibfx-test-" + rand.Text()[:8], scheduling: "--no-realtime"}
	t.Cleanup(func() {
		defer func() { <-jackServers }()
		if j.daemon != nil && !j.stop() {
			j.start(jackRate)
			j.stop()
		}
		left, _ := filepath.Glob("/dev/shm/jack*" + j.name + "*") // by clients that were killed
		for _, path := range left {
			_ = os.Remove(path)
		}
	})
	j.start(jackRate)
	return j
}

// stop ends the server, and reports whether it left in good order. If not, it
// keeps its place in the machine's registry until one of the same name has run.
func (j *jackServer) stop() bool {
	// jackd can deadlock in closing when a client has just been killed.
	defer time.AfterFunc(5*time.Second, func() { _ = j.daemon.cmd.Process.Kill() }).Stop()
	return j.daemon.end(syscall.SIGTERM) == 0
}

func (j *jackServer) start(sampleRate int) {
	j.t.Helper()
	j.daemon = runInBackground(j.t, j.tool("jackd", "-n", j.name, j.scheduling, "-S", "-t", "5000",
		"-d", "dummy", "-r", strconv.Itoa(sampleRate), "-p", "256"))
	eventually(j.t, "the JACK server", func() bool { return strings.Contains(j.ports(), "system:playback_2") })
}

// join points a command at this server and no other.
func (j *jackServer) join(cmd *exec.Cmd) *exec.Cmd {
	cmd.Env = append(cmd.Environ(), "JACK_DEFAULT_SERVER="+j.name, "JACK_NO_AUDIO_RESERVATION=1", "JACK_NO_START_SERVER=1")
	cmd.Env = append(cmd.Env, j.env...)
	return cmd
}

func (j *jackServer) tool(name string, args ...string) *exec.Cmd {
	return j.join(exec.Command(tool(j.t, name), args...))
}

// ports lists the ports, each followed by its connections.
func (j *jackServer) ports() string { return finish(j.t, j.tool("jack_lsp", "-c")).stdout }

// A liveRun is "vibfx live" on a jackServer.
type liveRun struct {
	*background
	oscPort string
}

// live starts the program on free loopback ports, and waits until sound runs.
// With a built-in map it asks no DAW for its state, unless args say where one is.
func (j *jackServer) live(args ...string) liveRun {
	j.t.Helper()
	if slices.ContainsFunc(args, func(arg string) bool { return slices.Contains([]string{"reaper", "bitwig", "ardour"}, arg) }) {
		args = append([]string{"--daw", "off"}, args...)
	}
	cmd := j.join(command(j.t, append([]string{"live", "--host-api", "jack", "--osc", "127.0.0.1:0"}, args...)...))
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // a killed client would stall the server
	l := liveRun{background: runInBackground(j.t, cmd).endWithTest()}
	l.oscPort = l.expect(`OSC on 127\.0\.0\.1:(\d+) `)
	l.expect(`Running`)
	return l
}

// send has liblo send a message by "udp" or "tcp".
func (l liveRun) send(transport string, message ...string) {
	l.t.Helper()
	runTool(l.t, "oscsend", append([]string{"osc." + transport + "://127.0.0.1:" + l.oscPort}, message...)...)
}

// record starts to record ports, on one clock, and returns once it is connected
// to them. Calling the result waits for the end and gives each port's samples.
func (j *jackServer) record(seconds int, ports ...string) func() [][]float32 {
	j.t.Helper()
	path := filepath.Join(j.t.TempDir(), "recording.wav")
	args := []string{"-f", path, "-d", strconv.Itoa(seconds), "-b", "32", "-B", "2000000"}
	recorder := runInBackground(j.t, j.tool("jack_rec", append(args, ports...)...)).endWithTest()
	eventually(j.t, "the recorder", func() bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 4096
	})
	return func() [][]float32 {
		j.t.Helper()
		recorder.wait()
		r, err := audiofile.Open(j.t.Context(), path)
		if err != nil {
			j.t.Fatal(err)
		}
		defer r.Close()
		samples, err := r.ReadAll()
		if err != nil {
			j.t.Fatal(err)
		}
		tracks := make([][]float32, len(ports))
		for i, x := range samples {
			tracks[i%len(ports)] = append(tracks[i%len(ports)], x)
		}
		return tracks
	}
}

// cue connects a player of a file to a port. Its own port is jackplay:out_1.
func (j *jackServer) cue(path, port string) (play func(), player *background) {
	j.t.Helper()
	cmd := j.tool("sndfile-jackplay", "--wait="+port, path)
	enter, err := cmd.StdinPipe()
	if err != nil {
		j.t.Fatal(err)
	}
	player = runInBackground(j.t, cmd).endWithTest()
	eventually(j.t, "the player", func() bool { return strings.Contains(j.ports(), "jackplay:out_1\n   "+port) })
	return func() {
		if _, err := io.WriteString(enter, "\n"); err != nil {
			j.t.Fatal(err)
		}
	}, player
}
