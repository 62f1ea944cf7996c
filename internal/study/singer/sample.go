// Package singer tells singers apart by their vibrato, after Loni and
// Subbaraman (2016), who use its rate, its extent and the mean pitch.
package singer

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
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

// Samples measures the sections of an analysis that are long and deep enough.
func Samples(r *analysis.Result) []Sample {
	samples := []Sample{}
	for _, s := range r.Sections {
		if len(s.Turns) < fewestTurns || s.Extent < faintestExtent {
			continue
		}
		if sample := measure(r, s); sample.check() == nil {
			samples = append(samples, sample)
		}
	}
	return samples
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

// A feature is a number on a scale where one singer's samples fall about evenly around their mean.
type feature struct {
	name   string
	spread float64 // a guess at one singer's standard deviation, which counts until there are samples enough
	of     func(Sample) float64
}

// The first paperFeatures are the paper's.
const paperFeatures = 3

var features = [...]feature{
	{"rate", 0.07, func(s Sample) float64 { return math.Log(s.Rate) }},
	{"extent", 0.35, func(s Sample) float64 { return math.Log(s.Extent) }},
	{"pitch", 0.35, func(s Sample) float64 { return math.Log2(s.Pitch) }},
	{"evenness of rate", 0.5, func(s Sample) float64 { return math.Log(s.RateJitter + 0.01) }},
	{"evenness of extent", 0.5, func(s Sample) float64 { return math.Log(s.ExtentJitter + 0.02) }},
	{"rise", 0.03, func(s Sample) float64 { return s.Rise }},
	{"fullness", 0.03, func(s Sample) float64 { return s.Fullness }},
	{"quickening", 0.08, func(s Sample) float64 { return math.Log(s.Quickening) }},
	{"delay", 0.25, func(s Sample) float64 { return math.Sqrt(s.Delay) }},
	{"bloom", 0.25, func(s Sample) float64 { return s.Bloom }},
	{"tremolo", 0.6, func(s Sample) float64 { return math.Log(s.Tremolo/s.Extent + 0.002) }},
	{"tremolo in phase", 0.6, func(s Sample) float64 { return math.Cos(s.TremoloPhase) }},
	{"tremolo in quadrature", 0.6, func(s Sample) float64 { return math.Sin(s.TremoloPhase) }},
}

func (s Sample) check() error {
	const farOut = 1e3
	for _, f := range features {
		if !(math.Abs(f.of(s)) < farOut) {
			return fmt.Errorf("its %s is missing or out of range", f.name)
		}
	}
	return nil
}

// A FeatureSet is what singers are compared by.
type FeatureSet string

// The feature sets.
const (
	Rich  FeatureSet = "rich"  // the paper's, with regularity, shape, onset and the coupling of level to pitch
	Paper FeatureSet = "paper" // rate, extent and mean pitch
)

// ParseFeatureSet finds a set by name.
func ParseFeatureSet(name string) (FeatureSet, error) {
	if set := FeatureSet(strings.ToLower(name)); set == Rich || set == Paper {
		return set, nil
	}
	return "", fmt.Errorf("the features are %s or %s, not %q", Rich, Paper, name)
}

func (set FeatureSet) features() []feature {
	if set == Paper {
		return features[:paperFeatures]
	}
	return features[:]
}
