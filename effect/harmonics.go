package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	mostHarmonics = 31
	windowFrames  = 56 // about three cycles of a vibrato

	// A row describes the harmonics' changes since the frame before, in three parts:
	// that of each one's level in nepers, that of its phase in radians, and that's cosine.
	// Each part is indexed by the harmonic's number, and level 0 is that of all together.
	partSize                 = mostHarmonics + 1
	phases, cosines, rowSize = partSize, 2 * partSize, 3 * partSize

	// Mean cosine of a harmonic's change of phase a frame. Below the first it is
	// noise, which levelling would turn into a whistle.
	noiseCoherence, toneCoherence = 0.6, 0.82

	// A harmonic is never raised or lowered by more than this: in a deep dip there is only noise to raise.
	mostLevelling = 12 * nepersPerDB
)

// harmonics holds one channel's harmonics, frame by frame.
type harmonics struct {
	values *dsp.Tape[[partSize]complex64] // amplitude and phase against the carrier
	rows   *dsp.Tape[float32]
	trust  *dsp.Tape[float32] // how far each row is wobble, and no articulation
	size   [partSize]float32  // amplitude, summed over the last two frames

	articulation articulation
	recent       wobbleFit // to the frames up to the newest
}

func newHarmonics() *harmonics {
	return &harmonics{
		values: dsp.NewTape[[partSize]complex64](windowFrames, 1),
		rows:   dsp.NewTape[float32](windowFrames*rowSize, rowSize), trust: dsp.NewTape[float32](windowFrames, 1),
	}
}

func (h *harmonics) reset() {
	h.values.Reset()
	h.rows.Reset()
	h.trust.Reset()
	h.articulation, h.recent = articulation{}, wobbleFit{}
}

func (h *harmonics) window() []float32 { return h.rows.Last(windowFrames * rowSize) }

// skip adds a frame outside any vibrato.
func (h *harmonics) skip() {
	clear(h.values.Grow(1))
	clear(h.rows.Grow(rowSize))
	h.trust.Add(0)
}

// measure adds a frame from the windowed sound in re, which it uses up, as it does im.
func (h *harmonics) measure(count int, withPhase bool, re, im, cos, sin []float32) {
	clear(h.values.Grow(1))
	values, row := h.values.Last(2), h.rows.Grow(rowSize)
	clear(row)
	dsp.Harmonics(values[1][1:count+1], re, im, cos, sin)
	var total, lastTotal float64
	for k := 1; k <= count; k++ {
		sum := values[1][k]
		x, y := 2*float64(real(sum)), -2*float64(imag(sum))
		lastX, lastY := float64(real(values[0][k])), float64(imag(values[0][k]))
		values[1][k], h.size[k] = complex(float32(x), float32(y)), 0
		now, before := math.Sqrt(x*x+y*y), math.Sqrt(lastX*lastX+lastY*lastY)
		if total, lastTotal = total+now*now, lastTotal+before*before; now < 1e-12 || before < 1e-12 {
			continue
		}
		along, across := x*lastX+y*lastY, y*lastX-x*lastY
		h.size[k], row[k], row[cosines+k] = float32(now+before), float32(math.Ln2*dsp.Log2(now/before)), float32(along/(now*before))
		if withPhase {
			row[phases+k] = float32(2 * math.Pi * dsp.Angle(along, across))
		}
	}
	if total > 1e-24 && lastTotal > 1e-24 {
		row[0] = float32(math.Ln2 / 2 * dsp.Log2(total/lastTotal))
	}
}

// A levelling is what takes the wobble out of one frame's harmonics.
type levelling struct {
	wobble      [cosines]float32  // of each level and phase
	share, gain [partSize]float32 // how much of it goes, and the gain that does that
}

// columns is how much of a row's part so many harmonics take.
func columns(count int) int { return dsp.Padded(count + 1) }

// level sets the shares and gains that remove an amount of the wobble, given that, from the frame of an age.
func (l *levelling) level(h *harmonics, f *wobbleFit, age, count int, amount float64) {
	values := &h.values.Last(age + 1)[0]
	dsp.MatVec(l.share[:columns(count)], h.window()[cosines:], f.share[:], rowSize)
	scale, before, after := 1/float64(dsp.Dot(f.share[:], ones[:])+1e-9), 1e-30, 1e-30
	for k := 1; k <= count; k++ {
		share := amount * dsp.Ramp(scale*float64(l.share[k]), noiseCoherence, toneCoherence)
		gain := undo(l.wobble[k], share)
		l.share[k], l.gain[k] = float32(share), float32(gain)
		power := float64(real(values[k])*real(values[k]) + imag(values[k])*imag(values[k]))
		before, after = before+power, after+gain*gain*power
	}
	// The harmonics' wobbles partly cancel, and their errors do not, so the overall level has the last word.
	common := float32(undo(l.wobble[0], amount) * math.Sqrt(before/after))
	for k := 1; k <= count; k++ {
		l.gain[k] *= common
	}
}

// undo returns the gain that removes a share of a wobble in nepers.
func undo(wobble float32, share float64) float64 {
	return dsp.Exp2(-math.Log2E * share * dsp.Clamp(float64(wobble), -mostLevelling, mostLevelling))
}
