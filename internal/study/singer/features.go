package singer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A FeatureSet is what singers are compared by.
type FeatureSet string

// The feature sets.
const (
	Rich    FeatureSet = "rich"    // the paper's, with regularity, shape, onset, tremolo, coupling and timbre
	Vibrato FeatureSet = "vibrato" // the rich ones less the mean pitch and the timbre
	Paper   FeatureSet = "paper"   // rate, extent and mean pitch
)

// ParseFeatureSet finds a set by name.
func ParseFeatureSet(name string) (FeatureSet, error) {
	if set := FeatureSet(strings.ToLower(name)); set == Rich || set == Vibrato || set == Paper {
		return set, nil
	}
	return "", fmt.Errorf("the features are %s, %s or %s, not %q", Rich, Vibrato, Paper, name)
}

// A feature is a number on a scale where one singer's samples fall about evenly around their mean.
type feature struct {
	name   string
	spread float64 // a guess at one singer's standard deviation, for the paper's model
	of     func(*Sample) float64
}

var features = [...]feature{
	{"rate", 0.07, func(s *Sample) float64 { return math.Log(s.Rate) }},
	{"extent", 0.35, func(s *Sample) float64 { return math.Log(s.Extent) }},
	{"pitch", 0.35, func(s *Sample) float64 { return math.Log2(s.Pitch) }},
	{"evenness of rate", 0.5, func(s *Sample) float64 { return math.Log(s.RateJitter + 0.01) }},
	{"evenness of extent", 0.5, func(s *Sample) float64 { return math.Log(s.ExtentJitter + 0.02) }},
	{"rise", 0.03, func(s *Sample) float64 { return s.Rise }},
	{"fullness", 0.03, func(s *Sample) float64 { return s.Fullness }},
	{"quickening", 0.08, func(s *Sample) float64 { return math.Log(s.Quickening) }},
	{"delay", 0.25, func(s *Sample) float64 { return math.Sqrt(s.Delay) }},
	{"bloom", 0.25, func(s *Sample) float64 { return s.Bloom }},
	{"tremolo", 0.6, func(s *Sample) float64 { return math.Log(s.Tremolo/s.Extent + 0.002) }},
	{"tremolo in phase", 0.6, func(s *Sample) float64 { return math.Cos(s.TremoloPhase) }},
	{"tremolo in quadrature", 0.6, func(s *Sample) float64 { return math.Sin(s.TremoloPhase) }},
}

// The paper's features come first in the table.
const (
	rateFeature = iota
	extentFeature
	pitchFeature
	paperFeatures
)

// The groups of [Scores].
const (
	mainGroup  = iota // the paper's features
	finerGroup        // the features beyond the paper's
	lowerSwellGroup
	upperSwellGroup
	leadGroup
	timbreGroup
	strangerGroup // 1 for a stranger and 0 for an enrolled singer, so its weight is the threshold
	givenGroup    // log odds that are not fitted: the weight is always 1
	groups
)

func groupOf(k int) int {
	if k < paperFeatures {
		return mainGroup
	}
	return finerGroup
}

// feature gives feature k for the rich model, and how well the sample shows it.
// Neighbouring cycles are much alike, so the weight grows as the root of their number.
// The rate of an uneven section, which may be an ornament, counts for less.
func (s Sample) feature(k int) (value, weight float64) {
	const mostCycles, usualJitter, leastJitter = 100, 0.15, 0.04
	s.Rate, s.Extent = cmp.Or(s.MedianRate, s.Rate), cmp.Or(s.MedianExtent, s.Extent)
	if weight = math.Sqrt(min(max(s.Cycles, 1), mostCycles)); k == rateFeature {
		weight *= usualJitter / (min(s.RateJitter, 2) + leastJitter)
	}
	return features[k].of(&s), weight
}

func (s *Sample) check() error {
	const farOut = 1e3
	for k, f := range features {
		if median, _ := s.feature(k); !(math.Abs(f.of(s)) < farOut && math.Abs(median) < farOut) {
			return fmt.Errorf("its %s is missing or out of range", f.name)
		}
	}
	return nil
}

// An observation is one feature of one recording.
type observation struct {
	pool             // of its sections
	squares  float64 // of their distances from that mean, weighted
	sections int
}

type observedRecording struct {
	Recording
	features [len(features)]observation
	curve    weightedCurve
}

func observe(r Recording) *observedRecording {
	observed := &observedRecording{Recording: r, curve: r.Coupling.curve()}
	for _, s := range r.Samples {
		for k := range features {
			value, weight := s.feature(k)
			o, before := &observed.features[k], observed.features[k].mean
			o.add(weight, value)
			o.squares, o.sections = o.squares+weight*(value-before)*(value-o.mean), o.sections+1
		}
	}
	return observed
}

type observedSinger struct {
	name       string
	recordings []*observedRecording // those that have samples
}

func observeSingers(singers []Singer) []observedSinger {
	all := make([]observedSinger, len(singers))
	for i, s := range singers {
		all[i].name = s.Name
		for _, r := range s.Recordings {
			if len(r.Samples) > 0 {
				all[i].recordings = append(all[i].recordings, observe(r))
			}
		}
	}
	return all
}

// observed gives feature k of each of the singer's recordings.
func (s observedSinger) observed(k int) (all []observation) {
	for _, r := range s.recordings {
		all = append(all, r.features[k])
	}
	return all
}

func (s observedSinger) uncoupled() bool {
	return !slices.ContainsFunc(s.recordings, func(r *observedRecording) bool { return r.Coupling != Coupling{} })
}

func (s observedSinger) lacksTimbre() bool {
	return !slices.ContainsFunc(s.recordings, func(r *observedRecording) bool { return r.Timbre.known() })
}

// A pool is a running weighted mean.
type pool struct{ weight, mean float64 }

func (p *pool) add(weight, v float64) {
	p.weight += weight
	p.mean += (v - p.mean) * weight / p.weight
}

func square(x float64) float64 { return x * x }
