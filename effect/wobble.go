package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	nepersPerDB = math.Ln10 / 20

	// A frame counts less, and soon not at all, as the harmonics' mean level moves
	// faster than this, or departs from what the swing predicts by more than this.
	// A wide tremolo moves by 1 dB a frame, and a consonant or a bow stroke by more than 3.
	articulationSlope, articulationError = 3 * nepersPerDB, 2.2 * nepersPerDB

	// So does a frame in which the harmonics, each in its own direction, miss the
	// prediction by this many times the usual and this much more: a change of vowel.
	vowelRatio, vowelError = 3.0, 0.5 * nepersPerDB
	usualShare             = 0.08 // a frame: the usual error is that of the last cycle

	// One cycle's wobble may differ from the fitted one by some times its amplitude,
	// and by this much more. Whatever lies beyond was sung on purpose.
	unevenFloor = 0.6 * nepersPerDB

	leastChange   = 0.3 // keeps a fit near 0 when the swing moves under these cents² a frame
	sameNoteCents = 60
	squareCents   = 50.0 // brings the squares of a usual swing to the size of the swing
)

// A basis holds the shapes that a harmonic's wobble is made of: the pitch swing,
// the same a quarter of a cycle later, and the two like them at twice the rate.
type basis [4]float32

// newBasis takes the swing in cents as a phasor.
func newBasis(swing complex128) basis {
	twice := swing * swing * (1 / squareCents)
	return basis{float32(real(swing)), float32(imag(swing)), float32(real(twice)), float32(imag(twice))}
}

// A swingHistory is what all channels share about the last frames.
type swingHistory struct {
	changes     [len(basis{})]*dsp.Tape[float32] // of the basis, from the frame before
	held, cents *dsp.Tape[float32]               // how surely the frame is in a vibrato, and its midline
	power       *dsp.Tape[float32]               // the swing's extent, squared
	last        basis
}

func newSwingHistory() *swingHistory {
	series := func() *dsp.Tape[float32] { return dsp.NewTape[float32](windowFrames, 1) }
	return &swingHistory{changes: [...]*dsp.Tape[float32]{series(), series(), series(), series()}, held: series(), cents: series(), power: series()}
}

func (s *swingHistory) reset() {
	for _, t := range s.changes {
		t.Reset()
	}
	s.held.Reset()
	s.cents.Reset()
	s.power.Reset()
	s.last = basis{}
}

func (s *swingHistory) add(swing complex128, held, cents float64) {
	b := newBasis(swing)
	for j, t := range s.changes {
		t.Add(b[j] - s.last[j])
	}
	s.last = b
	s.held.Add(float32(held))
	s.cents.Add(float32(cents))
	s.power.Add(float32(real(swing)*real(swing) + imag(swing)*imag(swing)))
}

// A window weighs the last frames, for the wobble at one of them.
type window struct {
	age       int                   // of that frame
	fit       [windowFrames]float32 // the frames' shares in the regression
	departure [windowFrames]float32 // takes changes a frame to that frame's departure from their trend
	ridge     float32
	uneven    float64
}

// A wobbleFit is a weighted least-squares fit of the basis to each column of the
// harmonics' rows. It goes by changes from frame to frame, in which articulation
// is a few outliers and a crescendo is next to nothing.
type wobbleFit struct {
	coefficients [len(basis{})][rowSize]float32
	extent       float32               // of the swing, in cents
	note         [windowFrames]float32 // how far each frame is in a vibrato on the same note
	share        [windowFrames]float32 // that, times the window
}

// weigh finds the frames that count.
func (f *wobbleFit) weigh(w *window, s *swingHistory) {
	held, cents := s.held.Last(windowFrames), s.cents.Last(windowFrames)
	for i, centre := 0, cents[windowFrames-1-w.age]; i < windowFrames; i++ {
		if f.note[i] = held[i]; (cents[i]-centre)*(cents[i]-centre) > sameNoteCents*sameNoteCents {
			f.note[i] = 0
		}
	}
	dsp.Mul(f.share[:], f.note[:], w.fit[:])
}

// fit uses those frames, and the first columns of h's rows.
func (f *wobbleFit) fit(w *window, s *swingHistory, h *harmonics, columns int) {
	power := dsp.Dot(f.share[:], s.power.Last(windowFrames)) / (dsp.Dot(f.share[:], ones[:]) + 1e-9)
	f.extent = float32(math.Sqrt(float64(power)))

	var gram [len(basis{})]basis
	var sums [len(basis{}) * rowSize]float32
	var taps [windowFrames]float32
	for j, t := range s.changes {
		change := t.Last(windowFrames)
		dsp.Mul(taps[:], f.share[:], change)
		gram[j][j] = w.ridge*dsp.Dot(taps[:], change) + leastChange
		dsp.Mul(taps[:], taps[:], h.trust.Last(windowFrames))
		for k := range j + 1 {
			gram[j][k] += dsp.Dot(taps[:], s.changes[k].Last(windowFrames))
			gram[k][j] = gram[j][k]
		}
		dsp.MatVec(sums[j*rowSize:][:columns], h.window(), taps[:], rowSize)
	}
	invert(&gram)
	for j := range gram {
		dsp.MatVec(f.coefficients[j][:columns], sums[:], gram[j][:], rowSize)
	}
}

var ones = func() (x [windowFrames]float32) {
	for i := range x {
		x[i] = 1
	}
	return x
}()

// invert inverts a positive definite matrix in place, by Gauss-Jordan elimination.
func invert(m *[len(basis{})]basis) {
	for p := range m {
		pivot, scale := &m[p], 1/m[p][p]
		pivot[p] = 1
		*pivot = basis{scale * pivot[0], scale * pivot[1], scale * pivot[2], scale * pivot[3]}
		for i := range m {
			if row, by := &m[i], m[i][p]; i != p {
				row[p] = 0
				*row = basis{row[0] - by*pivot[0], row[1] - by*pivot[1], row[2] - by*pivot[2], row[3] - by*pivot[3]}
			}
		}
	}
}

func (f *wobbleFit) predict(column int, b *basis) float32 {
	c := &f.coefficients
	return c[0][column]*b[0] + c[1][column]*b[1] + c[2][column]*b[2] + c[3][column]*b[3]
}

// wobble sets each column of dst to its swing where the basis is b: the fitted
// one, and within bounds the way in which the present cycle differs from that.
func (f *wobbleFit) wobble(dst []float32, b basis, w *window, s *swingHistory, h *harmonics) {
	var taps [windowFrames]float32
	dsp.Mul(taps[:], f.note[:], w.departure[:])
	dsp.Mul(taps[:], taps[:], h.trust.Last(windowFrames))
	dsp.MatVec(dst, h.window(), taps[:], rowSize)
	var explained basis
	for j, t := range s.changes {
		explained[j] = dsp.Dot(taps[:], t.Last(windowFrames))
	}
	c, second := &f.coefficients, f.extent*f.extent*(1/(squareCents*squareCents))
	for k, departure := range dst {
		power := c[0][k]*c[0][k] + c[1][k]*c[1][k] + second*(c[2][k]*c[2][k]+c[3][k]*c[3][k])
		most := w.uneven*float64(f.extent)*math.Sqrt(float64(power)) + unevenFloor
		dst[k] = f.predict(k, &b) + float32(dsp.Clamp(float64(departure-f.predict(k, &explained)), -most, most))
	}
}

// An articulation tells the frames in which the performer changes the sound on purpose.
type articulation struct {
	usual float64 // error of the prediction, in nepers a frame
	last  float32 // trust, before it was spread to the neighbouring frames
}

// judge adds the trust of the newest frame of h, from 1 for wobble to 0, by a fit to the frames before it.
func (a *articulation) judge(h *harmonics, f *wobbleFit, s *swingHistory, count int) {
	var change basis
	for j, t := range s.changes {
		change[j] = t.Last(1)[0]
	}
	slope, signed, unsigned, total := 0.0, 0.0, 0.0, 1e-30
	for k, level := range h.rows.Last(rowSize)[:count+1] {
		size, off := float64(h.size[k]), float64(level-f.predict(k, &change))
		slope, signed, unsigned, total = slope+size*float64(level), signed+size*off, unsigned+size*math.Abs(off), total+size
	}
	tolerance := vowelRatio*a.usual + vowelError
	a.usual += usualShare * (min(unsigned/total, tolerance) - a.usual)
	excess := max(math.Abs(slope)*(1/articulationSlope), math.Abs(signed)*(1/articulationError), unsigned/tolerance) / total
	excess = 1 + excess*excess*excess*excess
	trust := float32(1 / (excess * excess))
	if trust < 1e-4 {
		trust = 0
	}
	before := &h.trust.Last(1)[0]
	*before = min(*before, trust)
	h.trust.Add(min(trust, a.last))
	a.last = trust
}
