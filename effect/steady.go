package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	frameHops = 3 // 10 ms between measurements of the harmonics

	leastHarmonics  = 8
	topHarmonicHz   = 5000.0
	leastHalvedRate = 44100

	// The longest window reaches this many hops each way: four periods at 67 Hz.
	windowHops = 9

	leastHeld, sureHeld = 0.15, 0.5 // probabilities of a vibrato, between which the levelling comes in
	otherNoteCents      = 200       // between one reading and the next: beyond that, the harmonics are other ones
	quadratureSeconds   = 0.03      // two readings this far apart give the swing's phase
)

// halves is filter enough before halving the rate: a harmonic is far louder than what then folds onto it.
var halves = [...]float32{0.5, 0.5}

// A steadyStyle is what differs between the levelling with look-ahead and that without.
type steadyStyle struct {
	harmonics     int     // at most
	windowPeriods float64 // at least
	reaches       []int   // of the windows on hand, in hops each way
	withPhase     bool
	halved        bool // half the sample rate will do, where that is a usual one

	// The fit that tells articulation remembers these frames. Changes a frame are
	// summed with this leak, which forgets what is slower than a vibrato.
	memoryFrames, leak float64
	ridge              float32 // keeps a fit near 0 when few frames count
	uneven             float64 // times its own amplitude, by which one cycle's wobble may differ from the fitted one
}

// A harmonicAnalyzer measures the harmonics of a vibrato, for the steady parameter.
//
// As the pitch swings, each harmonic slides over the resonances of the throat,
// the instrument and the room, so it swells and lags in its own way, and that
// wobble stays when the pitch is flattened. Each harmonic is measured against a
// carrier that follows the tracked pitch (heterodyne analysis), and its wobble is
// what a regression on the pitch swing explains. Consonants, vowels and accents do
// not go with the swing, and stay. With look-ahead an additive stage then takes
// the wobble out, and without it a bank of resonators does.
type harmonicAnalyzer struct {
	steadyStyle
	rate   float64
	hop    int
	stride int // frames of the input to one that is measured

	tapers    [][]float32 // by rising length
	history   *swingHistory
	channels  []*harmonics
	causal    window // for the newest frame
	levelling levelling
	re, im    []float32

	// Of the newest frame:
	count int        // harmonics, or 0 outside a vibrato
	swing complex128 // the pitch's, as a phasor
	time  float64    // of its middle
}

func newHarmonicAnalyzer(c Config, hop int, style steadyStyle) *harmonicAnalyzer {
	n := dsp.Padded(2 * windowHops * hop)
	a := &harmonicAnalyzer{
		steadyStyle: style, rate: float64(c.SampleRate), hop: hop,
		history: newSwingHistory(), re: make([]float32, n), im: make([]float32, n),
	}
	if a.stride = 1; style.halved && c.SampleRate >= leastHalvedRate {
		a.stride = 2
	}
	for _, hops := range style.reaches {
		a.tapers = append(a.tapers, dsp.Hann(make([]float32, 2*hops*hop/a.stride)))
	}
	for range c.Channels {
		a.channels = append(a.channels, newHarmonics())
	}
	a.causal.ridge, a.causal.uneven = style.ridge, style.uneven
	for age := range windowFrames {
		a.causal.fit[windowFrames-1-age] = float32(math.Exp(-float64(age)/style.memoryFrames) / style.memoryFrames)
		a.causal.departure[windowFrames-1-age] = float32(math.Pow(style.leak, float64(age)))
	}
	return a
}

func (a *harmonicAnalyzer) reset() {
	a.history.reset()
	for _, h := range a.channels {
		h.reset()
	}
	a.count = 0
}

// taper returns the window for a pitch in Hz.
func (a *harmonicAnalyzer) taper(pitch float64) (w []float32) {
	for _, w = range a.tapers {
		if float64(len(w)*a.stride)*pitch > a.windowPeriods*a.rate {
			break
		}
	}
	return w
}

// skip adds a frame outside any vibrato.
func (a *harmonicAnalyzer) skip() {
	a.count = 0
	a.history.add(0, 0, 0)
	for _, h := range a.channels {
		h.skip()
	}
}

// measure adds a frame that begins at a frame of the input, as the carrier in cos and sin does. r is the reading at its middle.
func (a *harmonicAnalyzer) measure(in *input, f *vibrato.Follower, r *vibrato.Reading, from int64, taper, cos, sin []float32) {
	held, n := r.Held, dsp.Padded(len(taper))
	if a.count == 0 {
		pitch := dsp.Ratio(r.Cents - r.Swing)
		a.count, held = int(min(dsp.Clamp(topHarmonicHz/pitch, leastHarmonics, float64(a.harmonics)), 0.42*a.rate/float64(a.stride)/pitch)), 0
	}
	a.time = float64(from+int64(len(taper)*a.stride/2)) / a.rate
	a.swing = phasor(f, r, a.time)
	a.history.add(a.swing, held, r.Cents-r.Swing)

	// The fit changes slowly, so the lighter style, which has no phases, makes it every third frame.
	refit := a.withPhase || held == 0 || a.history.held.End()%3 == 0
	for c, h := range a.channels {
		x := in.tapes[c].From(from)
		if a.stride == 2 {
			dsp.Decimate(a.re[:len(taper)], in.tapes[c].From(from-1), halves[:], a.im, 2)
			x = a.re
		}
		dsp.Mul(a.re[:len(taper)], taper, x)
		clear(a.re[len(taper):n])
		h.measure(a.count, a.withPhase, a.re[:n], a.im, cos, sin)
		h.articulation.judge(h, &h.recent, a.history, a.count)
		if h.recent.weigh(&a.causal, a.history); refit {
			h.recent.fit(&a.causal, a.history, h, columns(a.count))
		}
	}
}

// phasor returns the swing of a reading at a time, with that of a quarter of a cycle before as its imaginary part.
func phasor(f *vibrato.Follower, r *vibrato.Reading, t float64) complex128 {
	if r.Rate == 0 {
		return 0
	}
	turn := dsp.Phasor(r.Rate * quadratureSeconds)
	return complex(r.Swing, (f.Peek(t-quadratureSeconds).Swing-r.Swing*real(turn))/imag(turn))
}
