package singer

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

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

// A feature is a number on a scale where one singer's samples fall about evenly around their mean.
type feature struct {
	name string
	of   func(*Sample) float64
}

var features = [...]feature{
	{"rate", func(s *Sample) float64 { return math.Log(s.Rate) }},
	{"extent", func(s *Sample) float64 { return math.Log(s.Extent) }},
	{"pitch", func(s *Sample) float64 { return math.Log2(s.Pitch) }},
	{"evenness of rate", func(s *Sample) float64 { return math.Log(s.RateJitter + 0.01) }},
	{"evenness of extent", func(s *Sample) float64 { return math.Log(s.ExtentJitter + 0.02) }},
	{"rise", func(s *Sample) float64 { return s.Rise }},
	{"fullness", func(s *Sample) float64 { return s.Fullness }},
	{"quickening", func(s *Sample) float64 { return math.Log(s.Quickening) }},
	{"delay", func(s *Sample) float64 { return math.Sqrt(s.Delay) }},
	{"bloom", func(s *Sample) float64 { return s.Bloom }},
	{"tremolo", func(s *Sample) float64 { return math.Log(s.Tremolo/s.Extent + 0.002) }},
	{"tremolo in phase", func(s *Sample) float64 { return math.Cos(s.TremoloPhase) }},
	{"tremolo in quadrature", func(s *Sample) float64 { return math.Sin(s.TremoloPhase) }},
}

// Features are numbered through three groups: the paper's, the finer ones in
// the table above, and the bands of the coupling.
const (
	paperGroup = iota
	finerGroup
	couplingGroup
	groups

	paperFeatures = 3
	featureCount  = len(features) + bands
)

func groupOf(k int) int {
	switch {
	case k < paperFeatures:
		return paperGroup
	case k < len(features):
		return finerGroup
	}
	return couplingGroup
}

// feature gives feature k, and how well the sample shows it: 0 for not at all.
// Neighbouring cycles are much alike, so the weight grows as the root of their number.
// The rate of an uneven section, which may be an ornament, counts for less.
func (s *Sample) feature(k int) (value, weight float64) {
	const mostCycles, rateFeature, usualJitter, leastJitter = 100, 0, 0.15, 0.04
	if band := k - len(features); band >= 0 {
		return s.Coupling.Correlation[band], min(s.Coupling.Cycles[band], mostCycles)
	}
	if weight = math.Sqrt(min(max(s.Cycles, 1), mostCycles)); k == rateFeature {
		weight *= usualJitter / (min(s.RateJitter, 2) + leastJitter)
	}
	return features[k].of(s), weight
}

func (s *Sample) check() error {
	const farOut = 1e3
	for _, f := range features {
		if !(math.Abs(f.of(s)) < farOut) {
			return fmt.Errorf("its %s is missing or out of range", f.name)
		}
	}
	for k, cycles := range s.Coupling.Cycles {
		if !(math.Abs(s.Coupling.Correlation[k]) <= 1 && (cycles == 0 || cycles >= 1/farOut)) {
			return errors.New("its coupling is out of range")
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

func observe(samples []Sample) (all [featureCount]observation) {
	for i := range samples {
		for k := range all {
			if value, weight := samples[i].feature(k); weight > 0 {
				o, before := &all[k], all[k].mean
				o.add(weight, value)
				o.squares, o.sections = o.squares+weight*(value-before)*(value-o.mean), o.sections+1
			}
		}
	}
	return all
}

type observedRecording struct {
	Recording
	features [featureCount]observation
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
				all[i].recordings = append(all[i].recordings, &observedRecording{r, observe(r.Samples)})
			}
		}
	}
	return all
}

// observed gives feature k of each of the singer's recordings that shows it.
func (s observedSinger) observed(k int) (all []observation) {
	for _, r := range s.recordings {
		if o := r.features[k]; o.weight > 0 {
			all = append(all, o)
		}
	}
	return all
}

// A pool is a running weighted mean.
type pool struct{ weight, mean float64 }

func (p *pool) add(weight, v float64) {
	p.weight += weight
	p.mean += (v - p.mean) * weight / p.weight
}

func square(x float64) float64 { return x * x }
