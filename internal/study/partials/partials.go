// Package partials follows each harmonic of a note, after Zhang, "Parametric
// Analysis of Musical Vibrato in Voice and Instrument Performance". A sound and
// its pitch contour come in. Each harmonic is heterodyned down along that contour,
// and out go its amplitude and frequency, how deeply each is modulated, and the
// phase between them.
package partials

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

// Most is the greatest number of partials that can be asked for.
const Most = 64

// A Partial is one harmonic over one section.
type Partial struct {
	Number int // the fundamental is 1

	// The tracks have a value for each frame of the section.
	Amplitude []float64 // the peak, against full scale
	Hz        []float64

	// AMIndex is the mean distance from peak to valley of the amplitude, as a
	// share of its whole range. The paper does not say where that range starts;
	// from silence, the index is 0 for a steady partial and 1 for one that dies in each cycle.
	AMIndex float64
	// FMIndex is the mean distance from peak to valley of the frequency, in
	// cents. It is twice an extent.
	FMIndex float64
	// Phase is the radians by which the amplitude leads the frequency, at the vibrato's rate.
	Phase float64
}

// Measure follows the first count harmonics through a section, less any that
// lie too near half the sample rate. cents is the contour of the whole
// recording. Sections must be measured in order of time.
func Measure(sound *analysis.Sound, cents []float64, s analysis.Section, count int) []Partial {
	all := Track(sound, cents, s.Span, count)
	for i := range all {
		p := &all[i]
		amplitude, deviation := analysis.Smoothed(p.Amplitude), analysis.Smoothed(p.Cents())
		// The paper picks peaks with a toolbox. A partial that crosses a formant has two in each
		// cycle, so the highest and the lowest point of each cycle of the vibrato are taken.
		// Both swing about their trends, or a swell or a glide would count too.
		swell, bend := analysis.AboutTrend(amplitude, s.Rate), analysis.AboutTrend(deviation, s.Rate)
		if top := floats.Max(amplitude); top > 0 {
			p.AMIndex = min(1, analysis.MeanSwing(swell, s.Rate)/top)
		}
		p.FMIndex = analysis.MeanSwing(bend, s.Rate)
		p.Phase = analysis.Lead(swell, bend, s.Rate)
	}
	return all
}

// Cents is the frequency track in cents from its median.
func (p Partial) Cents() []float64 {
	centre := analysis.Median(p.Hz)
	cents := make([]float64, len(p.Hz))
	for i, hz := range p.Hz {
		cents[i] = pitch.Cents(hz / centre)
	}
	return cents
}

// LevelDB is the amplitude track in dB against full scale.
func (p Partial) LevelDB() []float64 {
	levels := make([]float64, len(p.Amplitude))
	for i, a := range p.Amplitude {
		levels[i] = pitch.LevelDB(a * a)
	}
	return levels
}

// FMPercent is the FM index as a percentage of the frequency.
func (p Partial) FMPercent() float64 { return 200 * math.Sinh(math.Ln2*p.FMIndex/2400) }
