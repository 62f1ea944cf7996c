// Package singer tells singers apart by their vibrato. Recordings come in, are
// kept as profiles of measurements, and a ranking of the enrolled singers goes out.
//
// Loni and Subbaraman (2016) compare rate, extent and mean pitch. The rich
// feature set adds regularity, shape, onset, and how the level of the whole voice
// and the level and frequency of each partial follow the vibrato, and the voice's
// timbre. It scores single features by a hierarchical model, and the partials and timbre
// by cosine similarity. A logistic regression, in which a stranger is one more class,
// turns the scores into the answer. Its numbers are in fitted.go, which the program
// in the folder fit writes.
package singer

import (
	"context"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/report"
)

const (
	// fewestTurns make two cycles, the least that has a regularity.
	fewestTurns = 5
	// faintestExtent, in cents, keeps out the waver of a straight tone.
	faintestExtent = 10
	// EnoughCycles of vibrato must be in a recording for it to be judged.
	EnoughCycles = 4
)

// A Sample is what one section of vibrato shows of its singer.
type Sample struct {
	Cycles float64 `json:"cycles"`
	Rate   float64 `json:"rate_hz"`
	Extent float64 `json:"extent_cents"`
	Pitch  float64 `json:"pitch_hz"`

	// The median cycle's are zero in profiles of version 1.
	MedianRate   float64 `json:"median_rate_hz,omitzero"`
	MedianExtent float64 `json:"median_extent_cents,omitzero"`

	// The jitters are the mean difference between neighbouring cycles, as a share of their size.
	RateJitter   float64 `json:"rate_jitter"`
	ExtentJitter float64 `json:"extent_jitter"`

	Rise       float64 `json:"rise"`       // the share of a cycle that the pitch spends rising
	Fullness   float64 `json:"fullness"`   // RMS over extent: 0.71 for a sine, 0.58 for a triangle
	Quickening float64 `json:"quickening"` // the second half's rate over the first's

	Delay float64 `json:"delay_s"` // from the note's start
	Bloom float64 `json:"bloom"`   // the first cycle's extent over the mean

	Tremolo      float64 `json:"tremolo_db"`
	TremoloPhase float64 `json:"tremolo_phase"` // radians by which the level leads the pitch
}

// Measure reads a sound file, and calls progress with the share done. The warnings do not name the file.
func Measure(ctx context.Context, job report.Job, path string, progress func(share float64)) (_ Recording, warnings []string, _ error) {
	var r Recording
	job.Revisits = []func(*analysis.Result, *analysis.Sound){
		func(result *analysis.Result, sound *analysis.Sound) { r = recordingOf(result, sound) },
	}
	if !job.Accompanied { // or the timbre would be the band's too
		job.Revisits = append(job.Revisits, r.addTimbre)
	}
	file, err := job.Run(ctx, path, progress)
	if err != nil {
		return Recording{}, nil, err
	}
	r.Name, r.Fingerprint = filepath.Base(path), userfile.Fingerprint(path)
	return r, file.Warnings, nil
}

// recordingOf makes a sample of each section that is long and deep enough. Briefer ones still add to the coupling.
func recordingOf(r *analysis.Result, sound *analysis.Sound) (recording Recording) {
	var total, passed, coupled float64 // seconds of vibrato
	var couplings []Coupling
	for _, s := range r.Sections {
		total += s.Duration()
	}
	for _, s := range r.Sections {
		due := coupled <= passed*couplingSeconds/total // which spreads those seconds over the recording
		if passed += s.Duration(); s.Extent < faintestExtent {
			continue
		}
		var c Coupling
		if due {
			c, coupled = measureCoupling(sound, r.Cents, s), coupled+s.Duration()
			couplings = append(couplings, c)
		}
		if sample, ok := sampleOf(r, s); ok {
			recording.Samples, recording.sections = append(recording.Samples, sample), append(recording.sections, sectionDetail{c, s.Note})
		}
	}
	for _, s := range r.Sustained() {
		if sample, ok := sampleOf(r, s); ok {
			recording.Sustained = append(recording.Sustained, sample)
		}
	}
	recording.Coupling = pooled(couplings)
	return recording
}

func sampleOf(r *analysis.Result, s analysis.Section) (_ Sample, ok bool) {
	if len(s.Turns) < fewestTurns || s.Extent < faintestExtent {
		return Sample{}, false
	}
	sample := measure(r, s)
	return sample, sample.check() == nil
}

func measure(r *analysis.Result, s analysis.Section) Sample {
	var periods, extents, rises []float64 // of the cycle around each turning point
	for i := 1; i < len(s.Turns)-1; i++ {
		a, b, c := s.Turns[i-1], s.Turns[i], s.Turns[i+1]
		period, rise := c.Time-a.Time, c.Time-b.Time
		if b.Peak {
			rise = b.Time - a.Time
		}
		periods, rises = append(periods, period), append(rises, rise/period)
		extents = append(extents, math.Abs(2*b.Cents-a.Cents-c.Cents)/4)
	}
	var swing []float64
	from, to := analysis.Span{Start: s.Turns[0].Time, End: s.Turns[len(s.Turns)-1].Time}.Frames(len(r.Cents))
	for i := from; i < to; i++ {
		swing = append(swing, r.Cents[i]-r.Midline[i])
	}
	half := len(periods) / 2
	return Sample{
		Cycles: float64(len(s.Turns)-1) / 2, Rate: s.Rate, Extent: s.Extent, Pitch: pitch.Hz(s.Cents),
		MedianRate: 1 / analysis.Median(periods), MedianExtent: analysis.Median(extents),
		RateJitter: jitter(periods), ExtentJitter: jitter(extents),
		Rise:       stat.Mean(rises, nil),
		Fullness:   stat.PopStdDev(swing, nil) / math.Hypot(stat.PopMeanStdDev(extents, nil)),
		Quickening: stat.Mean(periods[:half], nil) / stat.Mean(periods[len(periods)-half:], nil),
		Delay:      s.Delay, Bloom: extents[0] / stat.Mean(extents, nil),
		Tremolo: s.Tremolo.Extent, TremoloPhase: s.Tremolo.Phase,
	}
}

// jitter compares values two apart, since cycles that are one apart share a half.
func jitter(x []float64) (mean float64) {
	for i := 2; i < len(x); i++ {
		mean += 2 * math.Abs(x[i]-x[i-2]) / (x[i] + x[i-2]) / float64(len(x)-2)
	}
	return mean
}

// Cycles counts the cycles of vibrato in some samples.
func Cycles(samples []Sample) (n float64) {
	for _, s := range samples {
		n += s.Cycles
	}
	return n
}
