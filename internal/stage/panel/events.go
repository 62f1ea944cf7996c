package panel

import (
	"encoding/json"
	"math"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/stage/midi"
	"github.com/vibfx/vibfx/internal/stage/show"
	"github.com/vibfx/vibfx/internal/stage/webpage"
)

const framePeriod = time.Second / 30

// events serves the stream of server-sent events: "meter" in every frame, and
// "setup", "values", "card", "alerts" and "midi" at first and when they change.
type events struct {
	console *control.Console
	monitor Monitor
	midi    MIDI // may be nil
	setup   atomic.Pointer[[]byte]
	places  chan struct{}
}

func newEvents(c Config) *events {
	e := &events{console: c.Console, monitor: c.Monitor, midi: c.MIDI, places: make(chan struct{}, maxStreams)}
	e.updateSetup()
	return e
}

// updateSetup is called when the presets have changed.
func (e *events) updateSetup() {
	type preset struct {
		Name        string `json:"name"`
		Description string `json:"description"`
	}
	setup := struct {
		Params          []webpage.Spec `json:"params"`
		Presets         []preset       `json:"presets"`
		PointsPerSecond int            `json:"points_per_second"`
	}{Params: webpage.Specs(), Presets: []preset{}, PointsPerSecond: show.PointsPerSecond}
	for _, p := range e.console.Presets() {
		setup.Presets = append(setup.Presets, preset{p.Name, p.Description})
	}
	e.setup.Store(new(encode(setup)))
}

// encode is for values that JSON can always hold.
func encode[T any](v T) []byte {
	text, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return text
}

func (e *events) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	select {
	case e.places <- struct{}{}:
		defer func() { <-e.places }()
	default:
		http.Error(w, "Too many pages are open.", http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Transfer-Encoding", "identity") // chunks would leave garbage
	conn := http.NewResponseController(w)
	_ = conn.SetReadDeadline(time.Time{}) // if it fails the stream ends early, and the page opens another

	ticker := time.NewTicker(framePeriod)
	defer ticker.Stop()
	f := e.newFeed()
	for {
		_ = conn.SetWriteDeadline(time.Now().Add(timeout))
		if _, err := w.Write(f.next()); err != nil || conn.Flush() != nil {
			return
		}
		select {
		case <-ticker.C:
		case <-r.Context().Done():
			return
		}
	}
}

// A feed makes the frames for one page. It reuses its buffers, because garbage
// would in the end stop the audio thread for a collection.
type feed struct {
	*events
	params     []effect.Param
	text, data []byte
	sentSetup  *[]byte
	sentValues []byte
	sentAlerts alerts
	sentMIDI   *midi.State
	preset     string
	presetJSON []byte
	sentCard   show.Card
	points     []show.Point
	nextPoint  int64
}

type alerts struct {
	Silent   string `json:"silent"`
	Withheld string `json:"withheld"`
}

func (e *events) newFeed() *feed {
	return &feed{events: e, params: effect.Params(), presetJSON: encode("")}
}

// next returns the events of one frame, valid until the next call.
func (f *feed) next() []byte {
	f.text = f.text[:0]
	if setup := f.setup.Load(); setup != f.sentSetup {
		f.sentSetup, f.sentValues = setup, f.sentValues[:0]
		f.text = appendEvent(f.text, "setup", *setup)
	}
	if f.data = f.appendValues(f.data[:0]); string(f.data) != string(f.sentValues) {
		f.sentValues = append(f.sentValues[:0], f.data...)
		f.text = appendEvent(f.text, "values", f.data)
	}
	status := f.monitor.Status()
	if status.Card != f.sentCard {
		f.sentCard = status.Card
		f.text = appendEvent(f.text, "card", encode(status.Card))
	}
	if now := (alerts{status.Silent, status.Withheld}); now != f.sentAlerts {
		f.sentAlerts = now
		f.text = appendEvent(f.text, "alerts", encode(now))
	}
	if f.midi != nil && f.midi.State() != f.sentMIDI {
		f.sentMIDI = f.midi.State()
		f.text = appendEvent(f.text, "midi", encode(f.sentMIDI))
	}
	f.points, f.nextPoint = f.monitor.Trace(f.points[:0], f.nextPoint)
	f.data = appendMeter(f.data[:0], status, f.points)
	f.text = appendEvent(f.text, "meter", f.data)
	return f.text
}

func appendEvent(b []byte, name string, data []byte) []byte {
	b = append(append(b, "event: "...), name...)
	b = append(append(b, "\ndata: "...), data...)
	return append(b, "\n\n"...)
}

func (f *feed) appendValues(b []byte) []byte {
	if name := f.console.Preset(); name != f.preset {
		f.preset, f.presetJSON = name, encode(name)
	}
	b = append(append(b, `{"preset":`...), f.presetJSON...)
	b = append(b, `,"values":{`...)
	for _, p := range f.params {
		b = append(appendNumber(appendKey(b, p.String()), f.console.Get(p), -1), ',')
	}
	return append(b[:len(b)-1], "}}"...)
}

func appendMeter(b []byte, s show.Status, points []show.Point) []byte {
	var peakIn, peakOut float64
	for _, p := range points {
		peakIn, peakOut = max(peakIn, float64(p.PeakIn)), max(peakOut, float64(p.PeakOut))
	}
	b = append(append(append(b, `{"state":"`...), s.State.String()...), `",`...)
	for _, field := range [...]struct {
		key   string
		value float64
	}{
		{"midline", keyCents(s.MidlineHz)}, {"rate_hz", s.RateHz}, {"extent_cents", s.ExtentCents},
		{"level_db", s.LevelDB}, {"load", s.Load}, {"dropouts", float64(s.Dropouts)},
		{"peak_in_db", pitch.LevelDB(peakIn * peakIn)}, {"peak_out_db", pitch.LevelDB(peakOut * peakOut)},
	} {
		b = append(appendNumber(appendKey(b, field.key), field.value, 2), ',')
	}
	b = append(b, `"trace":[`...)
	for i, p := range points {
		for j, hz := range p.Hz {
			if i+j > 0 {
				b = append(b, ',')
			}
			b = appendNumber(b, keyCents(float64(hz)), 1)
		}
	}
	return append(b, "]}"...)
}

// keyCents gives a pitch as the page takes it: in cents above MIDI key 0, and 0 for none.
func keyCents(hz float64) float64 {
	if hz <= 0 {
		return 0
	}
	return max(0, 100*pitch.Key(pitch.Cents(hz)))
}

func appendKey(b []byte, key string) []byte { return append(append(append(b, '"'), key...), `":`...) }

func appendNumber(b []byte, v float64, decimals int) []byte {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return append(b, '0')
	}
	return strconv.AppendFloat(b, v, 'f', decimals, 64)
}
