package show

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/stage/device"
)

// A card is a device that a test can unplug. Its input is a constant 0.5.
type card struct {
	sampleRate atomic.Int64 // 0 while unplugged
	closeErr   error
	muted      atomic.Bool
	opened     atomic.Int64
	last       atomic.Pointer[float32] // sample played
}

type cardStream struct {
	*card
	info       device.Info
	stop, done chan struct{}
}

func (c *card) open(context.Context, device.Request) (stream, error) {
	rate := int(c.sampleRate.Load())
	if rate == 0 {
		return nil, device.ErrNone
	}
	c.opened.Add(1)
	usb := device.Device{Name: "USB", HostAPI: "Test"}
	return &cardStream{card: c, info: device.Info{Input: usb, Output: usb, SampleRate: rate, Buffer: 64}}, nil
}

func (s *cardStream) Start(_ context.Context, callback device.Callback, _ func(string)) error {
	s.stop, s.done = make(chan struct{}), make(chan struct{})
	in := slices.Repeat([]float32{0.5}, 128)
	callback(device.Block{Out: make([]float32, len(in)), In: in})
	go func() {
		defer close(s.done)
		for {
			select {
			case <-s.stop:
				return
			case <-time.After(time.Millisecond):
			}
			if s.sampleRate.Load() == int64(s.info.SampleRate) {
				out := make([]float32, len(in))
				if s.muted.Load() {
					callback(device.Block{Out: out})
					continue
				}
				callback(device.Block{Out: out, In: in})
				s.last.Store(&out[len(out)-1])
			}
		}
	}()
	return nil
}

func (s *cardStream) Info() device.Info { return s.info }

func (s *cardStream) Close() error {
	if s.stop != nil {
		close(s.stop)
		<-s.done
	}
	return s.closeErr
}

// A rehearsal is a show on a card, with a watchdog five times as fast as the real one.
type rehearsal struct {
	*Show
	t     *testing.T
	card  *card
	said  chan string
	stop  context.CancelFunc
	ended chan error
}

func newRehearsal(t *testing.T, c Config) *rehearsal {
	r := &rehearsal{t: t, card: &card{}, said: make(chan string, 1000), ended: make(chan error, 1)}
	c.Console, c.NewEngine, c.Say = control.NewConsole(nil, nil), newEngine, func(line string) { r.said <- line }
	var err error
	if r.Show, err = New(c); err != nil {
		t.Fatal(err)
	}
	r.open, r.tick = r.card.open, watchTick/5
	r.card.sampleRate.Store(8000)
	return r
}

func (r *rehearsal) start() {
	ctx, stop := context.WithCancel(r.t.Context())
	r.stop = stop
	go func() { r.ended <- r.Run(ctx, func() {}) }()
}

func (r *rehearsal) hear(want string) {
	r.t.Helper()
	for timeout := time.After(20 * time.Second); ; {
		select {
		case line := <-r.said:
			if strings.Contains(line, want) {
				return
			}
		case <-timeout:
			r.t.Fatalf("never said %q", want)
		}
	}
}

func (r *rehearsal) finish() error {
	r.stop()
	return <-r.ended
}

func TestLostDeviceIsReopenedWithItsSettings(t *testing.T) {
	dir := t.TempDir()
	r := newRehearsal(t, Config{TakePath: filepath.Join(dir, "take.wav"), AutomationPath: filepath.Join(dir, "take.csv")})
	r.start()
	r.hear("Latency")
	for _, rate := range []int64{8000, 16000} {
		r.card.sampleRate.Store(0)
		r.hear(`Lost the sound device "USB"`)
		r.hear("Waiting for the device")
		if state := r.Status().State; state != Lost {
			t.Errorf("state %v without a device", state)
		}
		r.config.Console.Set(effect.Gain, -float64(rate)/1000)
		r.card.sampleRate.Store(rate)
		r.hear("The device is back")
	}
	if err := r.finish(); err != nil {
		t.Fatal(err)
	}
	if gain, last := r.chain.fallback.engine.Get(effect.Gain), *r.card.last.Load(); gain != -16 || last != 0 {
		t.Errorf("gain %g dB, want -16; last sample %g, want 0", gain, last)
	}

	// Only a change of rate needs a new file.
	for name, rate := range map[string]int{"take": 8000, "take-2": 16000} {
		take, err := audiofile.ReadMono(t.Context(), filepath.Join(dir, name+".wav"))
		if err != nil || take.SampleRate != rate || !slices.Equal(slices.Compact(take.Samples), []float32{0.5}) {
			t.Errorf("%s: %d Hz, %v", name, take.SampleRate, err)
		}
		if text, err := os.ReadFile(filepath.Join(dir, name+".csv")); !strings.Contains(string(text), "gain,-16") {
			t.Errorf("%s: %v\n%s", name, err, text)
		}
	}
}

func TestStuckDriverAsksForARestartOnTheSameDevice(t *testing.T) {
	r := newRehearsal(t, Config{})
	r.card.closeErr = device.ErrStuck
	r.start()
	r.hear("Latency")
	r.card.sampleRate.Store(0)
	if restart, ok := errors.AsType[RestartError](<-r.ended); !ok || restart.Request.Output != "USB" || restart.Request.HostAPI != "Test" {
		t.Errorf("got %+v, %v", restart, ok)
	}
}

func TestEngineFaultIsSaidAndRecoveredFrom(t *testing.T) {
	r, e := newRehearsal(t, Config{}), newBrittle(effect.Config{SampleRate: 8000})
	r.chain = newChain(e, 8000, &r.readings, &r.trace)
	r.start()
	r.hear("Latency")
	e.breaks.Store(new(func([]float32) { panic("broken") }))
	r.hear("dry sound is passing. Please report this: broken, in github.com/vibfx/vibfx/internal/stage/show.TestEngineFault")
	r.hear("The engine has restarted")
	if err := r.finish(); err != nil {
		t.Error(err)
	}
}

func TestSilentInputIsReported(t *testing.T) {
	r := newRehearsal(t, Config{})
	r.card.muted.Store(true)
	r.start()
	r.hear("The input is silent")
	if frames := r.chain.frames.Load(); frames < 5*8000 || !strings.Contains(string(r.Status().AppendLine(nil)), "INPUT SILENT") {
		t.Errorf("after %d frames: %s", frames, r.Status().AppendLine(nil))
	}
	r.card.muted.Store(false)
	r.hear("The input has sound again")
	if err := r.finish(); err != nil || r.Status().Silent != "" {
		t.Errorf("%v, %+v", err, r.Status())
	}
	if cause := silenceCause("darwin", device.Info{}); !strings.Contains(cause, "Privacy & Security") {
		t.Errorf("on macOS: %s", cause)
	}
}

func TestWithheldVibratoIsToldOnlyWhenItMatters(t *testing.T) {
	sung, chord := effect.Meter{PitchHz: 220}, effect.Meter{PitchHz: 110, Withheld: "a chord or a mix"}
	hum, pause := effect.Meter{PitchHz: 60, Withheld: "background sound"}, effect.Meter{}
	var w withholding
	for i, c := range []struct {
		pattern []effect.Meter
		seconds int
		want    string
	}{
		{[]effect.Meter{hum}, 10, ""},
		{append(slices.Repeat([]effect.Meter{sung}, 9), chord), 10, ""},
		{[]effect.Meter{sung, chord, pause}, 4, chord.Withheld},
		{[]effect.Meter{pause}, 1, chord.Withheld},
		{[]effect.Meter{sung}, 3, ""},
		{[]effect.Meter{chord}, 2, chord.Withheld},
		{[]effect.Meter{hum, pause}, 4, ""},
	} {
		for tick := range c.seconds * int(time.Second/watchTick) {
			w.add(c.pattern[tick%len(c.pattern)])
		}
		if w.reason != c.want {
			t.Errorf("case %d: got %q, want %q", i, w.reason, c.want)
		}
	}
}

func TestFailureToStartLeavesFilesAsTheyWere(t *testing.T) {
	dir := t.TempDir()
	take := filepath.Join(dir, "take.wav")
	r := newRehearsal(t, Config{TakePath: take, AutomationPath: filepath.Join(dir, "missing", "take.csv")})
	r.start()
	err := <-r.ended
	if left, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), "take.csv") || len(left) > 0 {
		t.Errorf("error %v, files %v", err, left)
	}

	if err := os.WriteFile(take, []byte("last night"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := New(Config{TakePath: take}); err == nil || !strings.Contains(err.Error(), "take.wav: already exists") {
		t.Errorf("over an old take: %v", err)
	}
}

func TestScreenThatNobodyReadsHoldsNothingUp(t *testing.T) {
	unread, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer unread.Close()
	done := make(chan struct{})
	go func() {
		defer close(done)
		s, line := NewScreen(w), strings.Repeat("x", 1<<16)
		for range 10 * linesWaiting {
			s.Say(line)
		}
		s.Close()
	}()
	select {
	case <-done:
	case <-time.After(20 * time.Second):
		t.Error("blocked")
	}
}
