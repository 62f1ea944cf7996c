package singer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

// A Timbre is the mean spectral envelope of a voice, in the bands of a [Coupling]:
// dB against the mean of all bands. The zero value is one that is not known.
type Timbre [bands]float64

func (t *Timbre) known() bool { return *t != Timbre{} }

func (t *Timbre) inRange() bool {
	const farOut = 1e3
	return floats.Norm(t[:], 2) < farOut
}

// addTimbre measures the held notes, with vibrato or without.
func (r *Recording) addTimbre(result *analysis.Result, sound *analysis.Sound) {
	const (
		leastSampleRate = 16000 // holds all the bands
		shortestNote    = 0.2   // seconds
		leastStep       = 0.02  // seconds between the frames that are read
		mostFrames      = 3000  // of one recording; more would cost time and tell no more
	)
	if sound.SampleRate < leastSampleRate {
		return
	}
	var seconds, frames float64
	for _, n := range result.Notes {
		seconds += n.Duration()
	}
	step := max(leastStep, seconds/mostFrames)
	r.notes = make([]Timbre, len(result.Notes))
	var sum Timbre
	for i, n := range result.Notes {
		if n.Duration() < shortestNote {
			continue
		}
		var count float64
		for at := n.Start + min(step, n.Duration())/2; at < n.End; at += step {
			if e := envelopeAt(sound, result.Cents, at); e.known() {
				floats.Add(r.notes[i][:], e[:])
				count++
			}
		}
		floats.Add(sum[:], r.notes[i][:])
		floats.Scale(1/max(count, 1), r.notes[i][:])
		frames += count
	}
	for k, v := range sum {
		r.Timbre[k] = math.Round(10*v/max(frames, 1)) / 10
	}
}

// envelopeAt draws straight lines between the levels of the partials in one
// frame, and holds the level beyond the first and the last.
func envelopeAt(sound *analysis.Sound, cents []float64, at float64) (e Timbre) {
	span := analysis.Span{Start: at, End: at + pitch.Step}
	from, to := span.Frames(len(cents))
	if to <= from || math.IsNaN(cents[from]) {
		return e
	}
	lowest := pitch.Cents(lowestBandHz) - cents[from]
	tracks := partials.Track(sound, cents, span, min(int(pitch.Hz(lowest+bands*bandCents))+1, mostPartials))
	if len(tracks) == 0 {
		return e
	}
	level := func(number float64) float64 {
		return pitch.LevelDB(square(tracks[min(max(int(number), 1), len(tracks))-1].Amplitude[0]))
	}
	for k := range e {
		number := max(1, pitch.Hz(lowest+(float64(k)+0.5)*bandCents))
		below := math.Floor(number)
		e[k] = level(below) + (level(below+1)-level(below))*math.Log(number/below)/math.Log((below+1)/below)
	}
	floats.AddConst(-stat.Mean(e[:], nil), e[:])
	return e
}

// meanTimbre is that of the recordings that have one.
func meanTimbre(recordings []*observedRecording) (mean Timbre) {
	var count float64
	for _, r := range recordings {
		if r.Timbre.known() {
			floats.Add(mean[:], r.Timbre[:])
			count++
		}
	}
	floats.Scale(1/max(count, 1), mean[:])
	return mean
}

// whiteningOf inverts the Cholesky factor of the covariance of one singer's notes, which
// is within-class covariance normalisation. What changes with the vowel, pitch and loudness then counts for little.
func whiteningOf(singers []observedSinger) (rows [bands][]float64) {
	const (
		// There are too few notes to know how bands far apart vary together, so a bell of this width, in bands, tapers that.
		taper = 20
		// leastVariance, in dB squared, keeps fine detail that the known singers happen to hold steady from counting for too much.
		leastVariance = 5
	)
	scatter, freedom := mat.NewSymDense(bands, nil), 0.0
	for _, s := range singers {
		var notes []Timbre
		for _, r := range s.recordings {
			notes = append(notes, r.notes...)
		}
		notes = slices.DeleteFunc(notes, func(t Timbre) bool { return !t.known() })
		var mean Timbre
		for _, n := range notes {
			floats.AddScaled(mean[:], 1/float64(len(notes)), n[:])
		}
		for _, n := range notes {
			scatter.SymRankOne(scatter, 1, mat.NewVecDense(bands, floats.SubTo(n[:], n[:], mean[:])))
		}
		freedom += float64(max(0, len(notes)-1))
	}
	for i := range bands {
		for j := range i + 1 {
			scatter.SetSym(i, j, scatter.At(i, j)/max(freedom, 1)*math.Exp(-square(float64(i-j)/taper)/2))
		}
		scatter.SetSym(i, i, scatter.At(i, i)+leastVariance)
	}
	var factors mat.Cholesky
	var lower mat.TriDense
	factors.Factorize(scatter) // leastVariance makes it positive definite,
	factors.LTo(&lower)
	_ = lower.InverseTri(&lower) // and far from singular
	for i := range rows {
		rows[i] = mat.Row(nil, i, &lower)[:i+1]
	}
	return rows
}

// whiten gives how a timbre departs from the population's.
func (p *Population) whiten(t Timbre) (white Timbre) {
	floats.Sub(t[:], p.Timbre[:])
	for i, row := range p.Whitening {
		white[i] = floats.Dot(row, t[:len(row)])
	}
	return white
}

// timbreLikeness is the cosine between a recording's departure from the usual
// timbre and a singer's, all whitened, on the scale of [likeness].
func timbreLikeness(recording, singer, usual Timbre) float64 {
	a, b := floats.SubTo(recording[:], recording[:], usual[:]), floats.SubTo(singer[:], singer[:], usual[:])
	return floats.Dot(a, b) * math.Sqrt(bands/(floats.Dot(a, a)*floats.Dot(b, b)+1e-9))
}
