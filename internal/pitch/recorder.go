package pitch

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
)

const (
	// A step this large between estimates is a leap, not something to interpolate.
	leapCents = 150

	// A contour that bends more than this in two frames is changing note, not swinging.
	sharpestCents = 60

	// Pitch that lasts less than this many frames is chance.
	shortestRun = 5

	// flushSeconds of silence bring out the last estimates, at the lowest pitch too.
	flushSeconds = 0.06
)

// LevelDB converts a mean square to dB against full scale, at least -120.
func LevelDB(power float64) float64 {
	return max(-120, 10*math.Ln2/math.Ln10*dsp.Log2(max(power, 1e-13)))
}

// Track returns the contour of a recording in one channel.
func Track(samples []float32, sampleRate int, r Range) Contour {
	rec := NewRecorder(sampleRate, r)
	rec.Write(samples)
	return rec.Contour()
}

// A Recorder builds the contour of a recording that comes in pieces.
type Recorder struct {
	tracker    *Tracker
	sampleRate float64
	pending    []float32
	samples    int64
	last       reading
	contour    Contour
	blur       []float32 // of each frame: the variance in s² of the time that it averages over
}

type reading struct{ time, cents, level, clarity, blur float64 }

// NewRecorder returns a recorder for a checked range.
func NewRecorder(sampleRate int, r Range) *Recorder {
	t := NewTracker(sampleRate, r)
	return &Recorder{
		tracker: t, sampleRate: float64(sampleRate),
		pending: make([]float32, 0, t.Hop()),
		last:    reading{-1, math.NaN(), LevelDB(0), 0, 0},
	}
}

// Write adds samples of one channel. Those that are not finite count as zero.
func (r *Recorder) Write(samples []float32) {
	for len(samples) > 0 {
		have := len(r.pending)
		n := min(len(samples), cap(r.pending)-have)
		r.pending = r.pending[:have+n]
		dsp.Sanitize(r.pending[have:], samples[:n])
		samples = samples[n:]
		r.samples += int64(n)
		if len(r.pending) == cap(r.pending) {
			var e Estimate
			r.tracker.Next(r.pending, &e)
			r.add(e)
			r.pending = r.pending[:0]
		}
	}
}

func (r *Recorder) add(e Estimate) {
	a, b := r.last, reading{float64(r.samples)/r.sampleRate - e.Age, math.NaN(), LevelDB(e.Power), e.Clarity, 0}
	if b.time <= a.time {
		return
	}
	if e.Hz > 0 {
		// A period is itself a mean, and the line between two estimates blurs a little more.
		hop := float64(r.tracker.Hop()) / r.sampleRate
		b.cents, b.blur = Cents(e.Hz), e.Window+1/(12*e.Hz*e.Hz)+hop*hop/6
	}
	c := &r.contour
	for t := float64(len(c.Cents)) * Step; t <= b.time; t = float64(len(c.Cents)) * Step {
		u := (t - a.time) / (b.time - a.time)
		cents := a.cents + u*(b.cents-a.cents)
		if !(math.Abs(b.cents-a.cents) < leapCents) {
			if cents = a.cents; u > 0.5 {
				cents = b.cents
			}
		}
		c.Cents = append(c.Cents, cents)
		c.LevelDB = append(c.LevelDB, a.level+u*(b.level-a.level))
		c.Clarity = append(c.Clarity, a.clarity+u*(b.clarity-a.clarity))
		r.blur = append(r.blur, float32(max(a.blur, b.blur)))
	}
	r.last = b
}

// Contour ends the recording and returns its contour.
func (r *Recorder) Contour() Contour {
	frames := int(math.Ceil(float64(r.samples) / r.sampleRate / Step))
	for len(r.contour.Cents) < frames {
		r.Write(make([]float32, int(flushSeconds*r.sampleRate)))
	}
	c := Contour{r.contour.Cents[:frames], r.contour.LevelDB[:frames], r.contour.Clarity[:frames]}
	start := 0
	for i := 1; i <= frames; i++ {
		if i < frames && math.Abs(c.Cents[i]-c.Cents[i-1]) < 2*leapCents {
			continue
		}
		for j := start; j < i && i-start < shortestRun; j++ {
			c.Cents[j] = math.NaN()
		}
		start = i
	}
	sharpen(c.Cents, r.blur)
	return c
}

// sharpen gives back the extent that blur takes off a vibrato, 2 % at 8 Hz on a
// low note. It takes the curvature over two frames each way, to leave jitter nearly alone.
func sharpen(cents []float64, blur []float32) {
	const span = 2 * Step
	before := [2]float64{math.NaN(), math.NaN()}
	for i := range max(0, len(cents)-2) {
		c := cents[i]
		if bend := before[0] - 2*c + cents[i+2]; math.Abs(bend) < sharpestCents {
			cents[i] -= bend * float64(blur[i]) / (2 * span * span)
		}
		before = [2]float64{before[1], c}
	}
}
