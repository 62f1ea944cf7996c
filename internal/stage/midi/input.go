// Package midi brings a show the messages of the MIDI ports whose names it is
// given, as they are plugged in and out, and learns routes from them.
//
// The ports are read through RtMidi, which is loaded at run time, or on Windows
// through WinMM. That happens in a second process of the same program, which
// passes lines of text down a pipe and is started again if it ends. So a driver
// that hangs or crashes, or a JACK server that dies under it, cannot stop the sound.
package midi

import (
	"bufio"
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vibfx/vibfx/control"
)

const (
	restartPause = time.Second
	closeTimeout = time.Second      // for the reader to leave its ports
	listTimeout  = 15 * time.Second // for it to list them
)

// A Port is a source of MIDI messages.
type Port struct {
	Name string `json:"name"`
	API  string `json:"api"`
}

// readerCommand prepares this program's run as the reader, for which its
// devices command calls [Serve]. With no names the reader lists the ports.
func readerCommand(ctx context.Context, names []string) (*exec.Cmd, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	request, err := json.Marshal(names)
	cmd := exec.CommandContext(ctx, self, "devices")
	if cmd.Env = append(os.Environ(), readerVariable+"="+string(request)); os.Getenv("VIBFX_DRIVER_LOG") != "" {
		cmd.Stderr = os.Stderr
	}
	cmd.WaitDelay = closeTimeout // a process that a driver has started may keep the reader's output open
	return cmd, err
}

// List returns the ports that there are now.
func List(ctx context.Context) ([]Port, error) {
	ctx, cancel := context.WithTimeout(ctx, listTimeout)
	defer cancel()
	ports := []Port{}
	cmd, err := readerCommand(ctx, nil)
	if err != nil {
		return ports, err
	}
	line, err := cmd.Output()
	switch kind, text, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" ")); string(kind) {
	case fatalLine:
		err = errors.New(string(text))
	case portsLine:
		err = json.Unmarshal(text, &ports)
	}
	return ports, err
}

// A Config says what to listen to.
type Config struct {
	Names       []string // parts of ports' names, in any case
	Console     *control.Console
	Maps        []*control.Map
	LearnedPath string            // the map file that learning writes, which goes before Maps
	Monitor     io.Writer         // nil for none
	Say         func(line string) // tells the user; must not block
}

// An Input steers a console until Close. Its methods may be called from any goroutine.
type Input struct {
	config  Config
	control *control.MIDI
	stop    context.CancelFunc
	stopped chan struct{}
	state   atomic.Pointer[State]

	mu      sync.Mutex
	ports   []Port
	learner learner
}

// A State is what the control page shows.
type State struct {
	Ports    []Port   `json:"ports"`    // that are connected
	Targets  []string `json:"targets"`  // that can be learned, besides "preset NAME"
	Learning string   `json:"learning"` // the target that waits for a control, or empty
	Routes   []Route  `json:"routes"`   // that have been learned
	Problem  string   `json:"problem"`  // with the learned map's file, or empty
}

// Start begins to listen. It cannot fail: what goes wrong is said, and the show goes on.
func Start(c Config) *Input {
	in := newInput(c)
	ctx, stop := context.WithCancel(context.Background())
	in.stop = stop
	go func() {
		defer close(in.stopped)
		for again := false; ctx.Err() == nil && in.runReader(ctx, again); again = true {
			select {
			case <-ctx.Done():
			case <-time.After(restartPause):
			}
		}
	}()
	return in
}

func newInput(c Config) *Input {
	in := &Input{config: c, control: control.NewMIDI(c.Console, c.Monitor), stopped: make(chan struct{}), ports: []Port{}}
	in.control.SetMaps(c.Maps...)
	in.loadLearned()
	if len(in.learner.tables) > 0 {
		c.Say("MIDI     learned routes from " + c.LearnedPath)
	}
	in.publish()
	return in
}

// Close leaves the ports.
func (in *Input) Close() {
	in.stop()
	<-in.stopped
	in.control.Close()
}

// State returns the same pointer for as long as nothing changes. The caller must not change what it points to.
func (in *Input) State() *State { return in.state.Load() }

// publish is called with the lock held.
func (in *Input) publish() {
	l := &in.learner
	in.state.Store(&State{Ports: in.ports, Targets: targets(), Learning: l.target, Routes: l.routes(), Problem: l.problem})
}

// runReader runs the reader to its end, and reports whether another could do better.
func (in *Input) runReader(ctx context.Context, again bool) bool {
	output, err := startReader(ctx, in.config.Names)
	if err != nil {
		if ctx.Err() == nil {
			in.config.Say("No MIDI, and the show goes on: " + err.Error())
		}
		return false
	}
	defer func() {
		if _, _ = io.Copy(io.Discard, output); ctx.Err() == nil {
			in.setPorts([]Port{})
		}
	}()
	for lines := bufio.NewScanner(output); lines.Scan(); {
		switch kind, text, _ := bytes.Cut(lines.Bytes(), []byte(" ")); string(kind) {
		case messageLine:
			in.receiveLine(text)
		case portsLine:
			var ports []Port
			if json.Unmarshal(text, &ports) == nil {
				in.setPorts(ports)
			}
		case noteLine:
			if !again {
				in.config.Say("MIDI     " + string(text))
			}
		case fatalLine:
			in.config.Say("No MIDI, and the show goes on: " + string(text))
			return false
		}
	}
	return true
}

// startReader starts one that ends with ctx, or with this process: either closes its standard input.
// Its output ends once it has gone.
func startReader(ctx context.Context, names []string) (io.Reader, error) {
	cmd, err := readerCommand(ctx, names)
	if err != nil {
		return nil, err
	}
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, stdout := io.Pipe()
	cmd.Stdout, cmd.Cancel = stdout, stdin.Close
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // why it ended makes no difference
		_ = stdout.Close()
	}()
	return output, nil
}

func (in *Input) receiveLine(text []byte) {
	nanoseconds, text, _ := bytes.Cut(text, []byte(" "))
	digits, port, _ := bytes.Cut(text, []byte(" "))
	at, _ := strconv.ParseInt(string(nanoseconds), 10, 64)
	message, _ := hex.AppendDecode(nil, digits) // what is cut short is no message, and is ignored
	in.receive(string(port), message, time.Duration(at))
}

func (in *Input) receive(port string, message []byte, at time.Duration) {
	if !in.learnFrom(message) {
		in.control.Receive(port, message, at)
	}
}

func (in *Input) setPorts(ports []Port) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, p := range without(in.ports, ports) {
		in.config.Say("Lost the MIDI port " + strconv.Quote(p.Name) + ". It will be used again when it returns.")
	}
	for _, p := range without(ports, in.ports) {
		in.config.Say("MIDI     " + p.Name + " (" + p.API + ")")
	}
	in.ports = ports
	in.publish()
}
