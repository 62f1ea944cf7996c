package show

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/pitch"
)

// A State says what the audience is hearing.
type State int32

// The states of a show.
const (
	Running State = iota // the effect
	Dry                  // the input, after a fault in the engine
	Lost                 // nothing: there is no device
)

func (s State) String() string { return [...]string{"running", "dry", "lost"}[s] }

// A Card describes the device in use, or last used.
type Card struct {
	Name      string  `json:"name"`
	LatencyMS float64 `json:"latency_ms"` // from its input to its output, through the effect
}

// A Status is a show at one moment.
type Status struct {
	effect.Meter        // whose Withheld is given only if it holds for a good part of the last few seconds
	Silent       string // the likely cause, while the input has long been exactly zero
	State        State
	Card         Card
	Bypassed     bool
	Load         float64 // share of the audio thread's time in use
	Dropouts     int64   // as the driver reports them
}

// readings are the readings that other goroutines look at.
type readings struct {
	state    atomic.Int32
	load     atomic.Uint64
	dropouts atomic.Int64
	alerts   atomic.Pointer[alerts]
}

func (g *readings) setState(s State)     { g.state.Store(int32(s)) }
func (g *readings) setLoad(load float64) { g.load.Store(math.Float64bits(load)) }

// Status may be called from any goroutine.
func (s *Show) Status() Status {
	status := Status{
		Meter:    s.config.Console.Meter(),
		State:    State(s.readings.state.Load()),
		Card:     *s.card.Load(),
		Bypassed: s.config.Console.Get(effect.Bypass) != 0,
		Load:     math.Float64frombits(s.readings.load.Load()),
		Dropouts: s.readings.dropouts.Load(),
	}
	if status.State != Running {
		status.Meter = effect.Meter{LevelDB: -120} // the engine's last reading is stale
	} else if a := s.readings.alerts.Load(); a != nil {
		status.Withheld, status.Silent = a.withheld, a.silent
	}
	return status
}

// AppendLine appends the status line, whose columns keep their places.
func (s Status) AppendLine(line []byte) []byte {
	switch s.State {
	case Lost:
		return append(line, "NO DEVICE: waiting for it to return"...)
	case Dry:
		line = append(line, "DRY: the engine had a fault"...)
	case Running:
		line = s.appendPerformer(line)
	}
	line = fmt.Appendf(line, " | load %2.0f%% | drop-outs %d", 100*s.Load, s.Dropouts)
	if s.Silent != "" {
		line = append(line, " | INPUT SILENT"...)
	}
	if s.Bypassed {
		line = append(line, " | BYPASS"...)
	}
	return line
}

func (s Status) appendPerformer(line []byte) []byte {
	if s.Withheld != "" {
		return fmt.Appendf(line, "vibrato withheld: %s | %4.0f dB", s.Withheld, s.LevelDB)
	}
	if s.MidlineHz > 0 {
		cents := pitch.Cents(s.MidlineHz)
		key := pitch.Key(cents)
		line = fmt.Appendf(line, "%-3s %+3d", pitch.NoteName(cents), int(math.Round(100*(key-math.Round(key)))))
	} else {
		line = append(line, "no note"...)
	}
	if s.RateHz > 0 {
		line = fmt.Appendf(line, " | %4.1f Hz %3.0f cents", s.RateHz, s.ExtentCents)
	} else {
		line = append(line, " |        no vibrato"...)
	}
	return fmt.Appendf(line, " | %4.0f dB", s.LevelDB)
}
