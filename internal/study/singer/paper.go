package singer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A paperModel compares the paper's features, and for profiles without coupling
// the finer ones too. The paper does not name its classifier. Here each feature of
// each singer is a Student's t, whose width allows for how few samples it was learned from.
type paperModel struct {
	features []feature
	main     int // how many of them are the paper's
	profiles []paperProfile
}

// A paperProfile is one singer's mean and variance of each feature.
type paperProfile struct {
	name                string
	recordings, samples int
	mean, variance      []float64
}

// sustained gives a recording's clearest samples. This model counts
// every section alike, and brief or uneven ones would blur it.
func (r *Recording) sustained() []Sample {
	if len(r.Sustained) > 0 {
		return r.Sustained
	}
	return r.Samples
}

func fitPaper(singers []observedSinger, set FeatureSet) *paperModel {
	// priorSamples is the weight of the guessed spread against all singers', and of theirs against one's own.
	const priorSamples = 6
	m := &paperModel{features: features[:], main: paperFeatures}
	switch set {
	case Paper:
		m.features = features[:paperFeatures]
	case Vibrato:
		m.features, m.main = slices.Concat(features[:pitchFeature], features[paperFeatures:]), pitchFeature
	case Rich:
	}
	squares, spare := make([]float64, len(m.features)), 0.0
	for _, s := range singers {
		var samples []Sample
		for _, r := range s.recordings {
			samples = append(samples, r.sustained()...)
		}
		h := paperProfile{name: s.name, recordings: len(s.recordings), samples: len(samples)}
		for k, f := range m.features {
			mean, variance := stat.PopMeanVariance(f.values(samples), nil)
			h.mean, h.variance = append(h.mean, mean), append(h.variance, variance)
			squares[k] += variance * float64(h.samples)
		}
		m.profiles, spare = append(m.profiles, h), spare+float64(h.samples-1)
	}
	for k, f := range m.features {
		common := (squares[k] + priorSamples*square(f.spread)) / (spare + priorSamples)
		for _, h := range m.profiles {
			h.variance[k] = (h.variance[k]*float64(h.samples) + priorSamples*common) / float64(h.samples-1+priorSamples)
		}
	}
	return m
}

func (f feature) values(samples []Sample) []float64 {
	values := make([]float64, len(samples))
	for i := range samples {
		values[i] = f.of(&samples[i])
	}
	return values
}

func (m *paperModel) judge(r *observedRecording) (all []judgement) {
	const (
		takeShare  = 0.25 // of a singer's variance is common to all samples of one recording: its song, vowel and room
		freedom    = 6
		finerShare = 0.5 // discounts the features beyond the paper's, which come in pairs that tell much the same
	)
	samples, means := r.sustained(), make([]float64, len(m.features))
	for k, f := range m.features {
		means[k] = stat.Mean(f.values(samples), nil)
	}
	for _, h := range m.profiles {
		// Both means are uncertain: the recording's and the singer's.
		share := takeShare*(1+1/float64(h.recordings)) + (1-takeShare)*(1/float64(len(samples))+1/float64(h.samples))
		j, distances := judgement{name: h.name}, make([]float64, len(means))
		for k, mean := range means {
			d, weight := distuv.StudentsT{Mu: h.mean[k], Sigma: math.Sqrt(share * h.variance[k]), Nu: freedom}, 1.0
			if k >= m.main {
				weight = finerShare
			}
			j.score, distances[k] = j.score+weight*d.LogProb(mean), square((mean-d.Mu)/d.Sigma)
		}
		// The many finer features must not hide a wrong rate, extent or pitch.
		j.fits = min(chanceOf(distances), chanceOf(distances[:m.main])) > leastChance
		all = append(all, j)
	}
	return all
}

// leastChance is how seldom a singer's own recording should lie as far out as one that is implausible.
const leastChance = 0.005

// chanceOf tests some squared standard scores together.
func chanceOf(distances []float64) float64 {
	return distuv.ChiSquared{K: float64(len(distances))}.Survival(floats.Sum(distances))
}
