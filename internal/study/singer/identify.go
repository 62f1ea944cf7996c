package singer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The paper does not name its classifier. Here each feature of each singer is a
// Student's t, whose width allows for how few samples it was learned from.
const (
	// takeShare of a singer's variance is common to all samples of one recording: its song, vowel and room.
	takeShare = 0.25
	// priorSamples is the weight of the guessed spread against all singers', and of theirs against one's own.
	priorSamples = 6
	freedom      = 6
	// finerWeight discounts the features beyond the paper's, which come in pairs that tell much the same.
	finerWeight = 0.5
	// strangerChance is how seldom a singer's own recording should lie as far out as one that is turned away.
	strangerChance = 0.005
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
}

// A Model is profiles, fitted.
type Model struct {
	features []feature
	habits   []habit
}

// A habit is one singer's mean and variance of each feature.
type habit struct {
	name                string
	recordings, samples int
	mean, variance      []float64
}

// Fit learns the habits of the singers who have samples.
func Fit(singers []Singer, set FeatureSet) *Model {
	m := &Model{features: set.features()}
	squares, spare := make([]float64, len(m.features)), 0.0
	for _, s := range singers {
		samples := s.Samples()
		if len(samples) == 0 {
			continue
		}
		h := habit{name: s.Name, recordings: len(s.Recordings), samples: len(samples)}
		for k, f := range m.features {
			mean, variance := stat.PopMeanVariance(f.values(samples), nil)
			h.mean, h.variance = append(h.mean, mean), append(h.variance, variance)
			squares[k] += variance * float64(h.samples)
		}
		m.habits, spare = append(m.habits, h), spare+float64(h.samples-1)
	}
	for k, f := range m.features {
		pooled := (squares[k] + priorSamples*f.spread*f.spread) / (spare + priorSamples)
		for _, h := range m.habits {
			h.variance[k] = (h.variance[k]*float64(h.samples) + priorSamples*pooled) / float64(h.samples-1+priorSamples)
		}
	}
	return m
}

func (f feature) values(samples []Sample) []float64 {
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = f.of(s)
	}
	return values
}

// Identify ranks the singers for the samples of one recording.
func (m *Model) Identify(samples []Sample) Identification {
	id := Identification{[]Candidate{}, TooLittleVibrato, len(samples), Cycles(samples)}
	if id.Cycles < EnoughCycles || len(samples) == 0 {
		return id
	}
	id.Candidates, id.Verdict = m.rank(samples), Nobody
	if len(id.Candidates) > 0 && id.Candidates[0].Fits {
		id.Verdict = Match
	}
	return id
}

func (m *Model) rank(samples []Sample) []Candidate {
	candidates, logs := make([]Candidate, len(m.habits)), make([]float64, len(m.habits))
	if len(m.habits) == 0 {
		return candidates
	}
	means := make([]float64, len(m.features))
	for k, f := range m.features {
		means[k] = stat.Mean(f.values(samples), nil)
	}
	for i, h := range m.habits {
		// Both means are uncertain: the recording's and the singer's.
		share := takeShare*(1+1/float64(h.recordings)) + (1-takeShare)*(1/float64(len(samples))+1/float64(h.samples))
		distances := make([]float64, len(means))
		for k, mean := range means {
			d := distuv.StudentsT{Mu: h.mean[k], Sigma: math.Sqrt(share * h.variance[k]), Nu: freedom}
			weight := 1.0
			if k >= paperFeatures {
				weight = finerWeight
			}
			logs[i] += weight * d.LogProb(mean)
			distances[k] = (mean - d.Mu) * (mean - d.Mu) / (d.Sigma * d.Sigma)
		}
		// The many finer features must not hide a wrong rate, extent or pitch.
		candidates[i] = Candidate{Name: h.name, Fits: plausible(distances) && plausible(distances[:paperFeatures])}
	}
	total := floats.LogSumExp(logs)
	for i := range candidates {
		candidates[i].Probability = math.Exp(logs[i] - total)
	}
	slices.SortStableFunc(candidates, func(a, b Candidate) int { return cmp.Compare(b.Probability, a.Probability) })
	return candidates
}

// plausible tests some squared standard scores together.
func plausible(distances []float64) bool {
	return distuv.ChiSquared{K: float64(len(distances))}.Survival(floats.Sum(distances)) > strangerChance
}
