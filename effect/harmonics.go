package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// A harmonic's power is never raised or lowered by more than this factor: in a
	// deep dip there is only noise to raise.
	mostLevelling = 16.0

	// Mean cosine of a harmonic's change of phase a frame. Below the first it is
	// noise, which levelling would turn into a whistle.
	noiseCoherence, toneCoherence = 0.6, 0.82
)

// A track is one harmonic, frame by frame.
type track struct {
	value                 *dsp.Tape[complex64]
	power, turn, coherent *dsp.Tape[float32] // its amplitude squared, its change of phase, and that's cosine
}

// harmonics holds one channel's tracks and the correction made from them.
type harmonics struct {
	tracks     [mostHarmonics]track
	count      int       // of tracks in the last frame
	history    uint64    // a bit for each recent frame that has
	correction []float32 // two frames: the one being added and the next
	sounding   int       // how many of them hold anything
}

func newHarmonics(frame int) harmonics {
	h := harmonics{correction: make([]float32, 2*frame)}
	series := func() *dsp.Tape[float32] { return dsp.NewTape[float32](2*steadyReach+1, 1) }
	for k := range h.tracks {
		h.tracks[k] = track{dsp.NewTape[complex64](2*steadyReach+1, 1), series(), series(), series()}
	}
	return h
}

func (h *harmonics) reset() {
	clear(h.correction)
	h.sounding, h.history = 0, 0
}

// pad adds an empty frame to the tracks from first on, if any frame still in use needs them in step.
func (h *harmonics) pad(first int) {
	if h.history&(1<<(steadyReach+1)-1) == 0 {
		h.count = 0
	}
	for k := first; k < h.count; k++ {
		t := &h.tracks[k]
		t.value.Add(0)
		t.power.Add(0)
		t.turn.Add(0)
		t.coherent.Add(0)
	}
}

// skip adds a frame outside any vibrato.
func (h *harmonics) skip() {
	h.history <<= 1
	h.pad(0)
}

// measure adds a frame from the windowed sound in re, which it uses up. im is zero.
func (h *harmonics) measure(count int, re, im, cos, sin []float32) {
	fresh := h.history&1 == 0
	h.history = h.history<<1 | 1
	h.count = max(h.count, count)
	for k := range count {
		t := &h.tracks[k]
		sum := dsp.Turn(re, im, cos, sin, 0)
		x, y := 2*float64(real(sum)), -2*float64(imag(sum))
		power, turn, coherent := x*x+y*y, 0.0, 1.0
		if before := math.Sqrt(power * float64(t.power.Last(1)[0])); !fresh && before > 1e-24 {
			last := t.value.Last(1)[0]
			along, across := x*float64(real(last))+y*float64(imag(last)), y*float64(real(last))-x*float64(imag(last))
			turn, coherent = math.Atan2(across, along), along/before
		}
		t.value.Add(complex(float32(x), float32(y)))
		t.power.Add(float32(power))
		t.turn.Add(float32(turn))
		t.coherent.Add(float32(coherent))
	}
	h.pad(count)
}

// synthesize leaves in re the sound that takes the middle frame's harmonics towards their trends.
func (h *harmonics) synthesize(count int, w *trendWeights, amount float64, re, im, cos, sin []float32) {
	clear(re)
	clear(im)
	first := steadyReach + 1 + w.before
	for k := count - 1; k >= 0; k-- {
		t := &h.tracks[k]
		var change complex64
		share := amount * dsp.Ramp(float64(dsp.Dot(w.mean, t.coherent.Last(first))), noiseCoherence, toneCoherence)
		if power := float64(t.power.Last(steadyReach + 1)[0]); share != 0 && power > 1e-24 {
			gain := math.Sqrt(dsp.Clamp(float64(dsp.Dot(w.level, t.power.Last(first)))/power, 1/mostLevelling, mostLevelling))
			if share >= 0 {
				gain = 1 + share*(gain-1)
			} else {
				gain = 1 / (1 - share*(gain-1))
			}
			y, x := math.Sincos(share * float64(dsp.Dot(w.phase, t.turn.Last(first))))
			change = t.value.Last(steadyReach + 1)[0] * complex(float32(gain*x-1), float32(gain*y))
		}
		dsp.Turn(re, im, cos, sin, change)
	}
}

// advance drops the frame of correction that has been added.
func (h *harmonics) advance(frame int) {
	if h.sounding > 0 {
		copy(h.correction, h.correction[frame:])
		clear(h.correction[frame:])
		h.sounding--
	}
}

func (h *harmonics) overlap(x []float32) {
	for i, v := range x {
		h.correction[i] += v
	}
	h.sounding = 2
}

// trendWeights are dot products that give a track's trend at its middle frame,
// by a straight line fitted under a bell. They start before frames before it.
type trendWeights struct {
	before int
	mean   []float32 // the bell alone
	level  []float32 // the line's value
	phase  []float32 // the line's value less the middle frame's, from the changes a frame
	store  [3][2*steadyReach + 1]float32
}

// set fits over the frames from before the middle to after it, for a vibrato of cycle frames.
func (w *trendWeights) set(before, after int, cycle float64) {
	// Cut short on one side, the bell widens to keep its cycles.
	reach := min(steadyCycles*cycle, steadyReach)
	reach += 0.5 * max(0, reach-float64(min(before, after)))
	before, after = min(before, int(reach)), min(after, int(reach))
	n := before + after + 1
	w.before, w.mean, w.level, w.phase = before, w.store[0][:n], w.store[1][:n], w.store[2][:n]
	var sum, first, second float64
	for i := range n {
		d := float64(i - before)
		bell := dsp.Ramp(math.Abs(d), reach+1, 0)
		w.mean[i] = float32(bell)
		sum, first, second = sum+bell, first+bell*d, second+bell*d*d
	}
	scale, later := 1/(sum*second-first*first), float32(0)
	for i := n - 1; i >= 0; i-- {
		w.level[i] = w.mean[i] * float32((second-first*float64(i-before))*scale)
		w.mean[i] *= float32(1 / sum)
		later += w.level[i]
		if w.phase[i] = later; i <= before {
			w.phase[i]--
		}
	}
}
