package singer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// knownSingers is the weight of [Fitted] against the enrolled singers, who may be of another kind.
	knownSingers = 4
	// freedom gives the distributions the tails of a Student's t, so that one odd feature counts for less.
	freedom = 15
	// A singer whose own rate, extent and pitch would lie so far out less often than
	// strangeChance loses odds in proportion, so that the many other features cannot hide it.
	strangeChance = 0.005
)

// A Verdict sums up an identification.
type Verdict string

// The verdicts. They appear in JSON output, so they never change.
const (
	Match            Verdict = "match"
	Nobody           Verdict = "nobody"
	TooLittleVibrato Verdict = "too-little-vibrato"
)

// A Candidate is an enrolled singer.
type Candidate struct {
	Name string `json:"name"`
	// Probability supposes that one of the enrolled singers sang, so those of all candidates add up to 1.
	Probability float64 `json:"probability"`
	// Fits is false if the recording is unlike this singer, however the others compare.
	Fits bool `json:"fits"`
}

// An Identification says who sings a recording.
type Identification struct {
	Candidates []Candidate `json:"candidates"` // best first; empty with too little vibrato
	Verdict    Verdict     `json:"verdict"`
	Sections   int         `json:"sections"`
	Cycles     float64     `json:"cycles"`

	evidence float64 // for the best candidate, on the scale of Scoring.Threshold
}

// A Model is profiles, fitted.
type Model struct {
	spreads  [featureCount]Spread
	profiles []profile
}

// A profile is what is known of one singer, feature by feature.
type profile struct {
	name     string
	scoring  Scoring
	features [featureCount]pool // each weight is the inverse of that mean's variance
}

// Fit learns the means of the singers who have samples.
func (p Population) Fit(singers []Singer, set FeatureSet) *Model {
	return p.fit(observeSingers(singers), set)
}

func (p Population) fit(singers []observedSinger, set FeatureSet) *Model {
	m := &Model{}
	for k := range m.spreads {
		m.spreads[k] = p.spread(k).estimate(singers, k, knownSingers)
	}
	for _, s := range singers {
		if len(s.recordings) == 0 {
			continue
		}
		h := profile{name: s.name, scoring: p.Uncoupled}
		for k, spread := range m.spreads {
			// A singer is drawn towards the population's mean, the more the fewer the recordings.
			h.features[k] = pool{1 / spread.Singers, spread.Mean}
			for _, o := range s.observed(k) {
				if h.features[k].add(1/spread.noise(o), o.mean); groupOf(k) == couplingGroup {
					h.scoring = p.Rich
				}
			}
		}
		if set == Paper {
			h.scoring = p.Paper
		}
		m.profiles = append(m.profiles, h)
	}
	return m
}

// Identify ranks the singers for the samples of one recording.
func (m *Model) Identify(samples []Sample) Identification {
	id := Identification{Candidates: []Candidate{}, Verdict: TooLittleVibrato, Sections: len(samples), Cycles: Cycles(samples)}
	if id.Cycles < EnoughCycles || len(samples) == 0 {
		return id
	}
	id.Verdict = Nobody
	id.Candidates, id.evidence = m.rank(samples)
	if len(id.Candidates) > 0 && id.Candidates[0].Fits {
		id.Verdict = Match
	}
	return id
}

// rank also returns the log of how much likelier the samples are if the best
// candidate sang than if a stranger did. The stranger may be any singer, or one
// like the nearest rival (cohort normalisation): otherwise every soprano would
// pass for some enrolled soprano.
func (m *Model) rank(samples []Sample) (candidates []Candidate, evidence float64) {
	candidates, logs := make([]Candidate, len(m.profiles)), make([]float64, len(m.profiles))
	if len(m.profiles) == 0 {
		return candidates, math.Inf(-1)
	}
	distances := make([]float64, len(m.profiles)) // squared standard scores, in the paper's features
	for k, o := range observe(samples) {
		if o.weight == 0 {
			continue
		}
		s := m.spreads[k]
		stranger := logDensity(o.mean-s.Mean, s.Singers+s.noise(o))
		for i := range m.profiles {
			h := &m.profiles[i]
			distance, variance := o.mean-h.features[k].mean, 1/h.features[k].weight+s.noise(o)
			if logs[i] += h.scoring.Weights[groupOf(k)] * (logDensity(distance, variance) - stranger); groupOf(k) == paperGroup {
				distances[i] += square(distance) / variance
			}
		}
	}
	for i, distance := range distances {
		logs[i] += min(0, math.Log(max(distuv.ChiSquared{K: paperFeatures}.Survival(distance), 1e-30)/strangeChance))
	}
	total, best := floats.LogSumExp(logs), floats.MaxIdx(logs)
	for i := range m.profiles {
		rival := logs[best]
		if i == best {
			rival = floats.Max(slices.Concat(logs[:i], logs[i+1:], []float64{math.Inf(-1)}))
		}
		h, lead := &m.profiles[i], logs[i]-floats.LogSumExp([]float64{0, rival})
		if i == best {
			evidence = lead
		}
		candidates[i] = Candidate{h.name, math.Exp(logs[i] - total), lead > h.scoring.Threshold}
	}
	slices.SortStableFunc(candidates, func(a, b Candidate) int { return cmp.Compare(b.Probability, a.Probability) })
	return candidates, evidence
}

// logDensity is that of a Student's t, less a constant.
func logDensity(distance, variance float64) float64 {
	return -(math.Log(variance) + (freedom+1)*math.Log1p(square(distance)/variance/freedom)) / 2
}
