package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/vibrato"
)

const (
	frameHops = 3 // 10 ms between measurements of the harmonics

	leastHarmonics = 8
	topHarmonicHz  = 5000.0

	// The longest window reaches this many hops each way: four periods at 67 Hz.
	windowHops    = 9
	windowPeriods = 4.0

	leastHeld, sureHeld = 0.15, 0.5 // probabilities of a vibrato, between which the levelling comes in
	quadratureSeconds   = 0.03      // two readings this far apart give the swing's phase

	// Without look-ahead, the fit remembers these frames, a cycle and a half. Changes
	// a frame are summed with this leak, which forgets what is slower than a vibrato.
	memoryFrames, leak = 25.0, 0.92
)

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
	rate      float64
	hop       int
	withPhase bool

	carrier   carrier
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

// newHarmonicAnalyzer keeps so many frames of the carrier, and takes windows that reach these hops each way.
func newHarmonicAnalyzer(c Config, hop, keep int, withPhase bool, reaches ...int) *harmonicAnalyzer {
	n := dsp.Padded(2 * windowHops * hop)
	a := &harmonicAnalyzer{
		rate: float64(c.SampleRate), hop: hop, withPhase: withPhase,
		carrier: newCarrier(max(keep, n), hop), history: newSwingHistory(), re: make([]float32, n), im: make([]float32, n),
	}
	for _, hops := range reaches {
		a.tapers = append(a.tapers, dsp.Hann(make([]float32, 2*hops*hop)))
	}
	for range c.Channels {
		a.channels = append(a.channels, newHarmonics())
	}
	for age := range windowFrames {
		a.causal.fit[windowFrames-1-age] = float32(math.Exp(-float64(age)/memoryFrames) / memoryFrames)
		a.causal.departure[windowFrames-1-age] = float32(math.Pow(leak, float64(age)))
	}
	return a
}

func (a *harmonicAnalyzer) reset() {
	a.carrier.reset()
	a.history.reset()
	for _, h := range a.channels {
		h.reset()
	}
	a.count = 0
}

// taper returns the window for a pitch in Hz.
func (a *harmonicAnalyzer) taper(pitch float64) (w []float32) {
	for _, w = range a.tapers {
		if float64(len(w))*pitch > windowPeriods*a.rate {
			break
		}
	}
	return w
}

// measure adds a frame whose middle is so many frames of audio before the
// carrier's end, which is at the input's frame end.
func (a *harmonicAnalyzer) measure(in *input, f *vibrato.Follower, end int64, middle int) {
	last := a.count
	a.count, a.time = 0, float64(end-int64(middle))/a.rate
	var r vibrato.Reading
	if a.carrier.unbroken*a.hop > middle {
		r = f.Peek(a.time)
	}
	var taper []float32
	pitch := 0.0
	if r.Held > leastHeld {
		pitch = dsp.Ratio(r.Cents - r.Swing)
		taper = a.taper(pitch)
	}
	n, before := dsp.Padded(len(taper)), middle+min(middle, len(taper)/2)
	if n == 0 || a.carrier.unbroken*a.hop < before || before < len(taper) {
		a.history.add(0, 0, 0)
		for _, h := range a.channels {
			h.skip()
		}
		return
	}
	held := r.Held
	if a.count = last; last == 0 {
		a.count, held = int(min(dsp.Clamp(topHarmonicHz/pitch, leastHarmonics, mostHarmonics), 0.42*a.rate/pitch)), 0
	}
	a.swing = phasor(f, &r, a.time)
	a.history.add(a.swing, held, r.Cents-r.Swing)

	cos, sin := a.carrier.cos.Last(before)[:n], a.carrier.sin.Last(before)[:n]
	for c, h := range a.channels {
		dsp.Mul(a.re[:len(taper)], taper, in.tapes[c].From(end-int64(before)))
		clear(a.re[len(taper):n])
		clear(a.im[:n])
		h.measure(a.count, a.withPhase, a.re[:n], a.im[:n], cos, sin)
		h.articulation.judge(h, &h.recent, a.history, a.count)
		h.recent.fit(&a.causal, a.history, h, columns(a.count))
	}
}

// phasor returns the swing of a reading at a time, with that of a quarter of a cycle before as its imaginary part.
func phasor(f *vibrato.Follower, r *vibrato.Reading, t float64) complex128 {
	if r.Rate == 0 {
		return 0
	}
	sin, cos := math.Sincos(2 * math.Pi * r.Rate * quadratureSeconds)
	return complex(r.Swing, (f.Peek(t-quadratureSeconds).Swing-r.Swing*cos)/sin)
}
