package singer

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// knownSingers is the weight of [Fitted] against the enrolled singers, who may be of another kind.
const knownSingers = 4

// Scores say how like a singer a recording is, in each group of features.
type Scores [groups]float64

// Sum weights the groups, which gives a log likelihood but for a constant.
func (s Scores) Sum(weights Scores) float64 { return floats.Dot(s[:], weights[:]) }

// A richModel scores each feature as a likelihood ratio against
// singers in general, and the coupling by its likeness.
type richModel struct {
	population *Population
	spreads    [len(features)]Spread
	usual      Curve // of the enrolled singers, so that their room drops out
	profiles   []richProfile
	withPitch  bool
	weights    Scores
	threshold  float64 // of evidence, above which a recording is an enrolled singer's
}

type richProfile struct {
	name     string
	features [len(features)]pool // each weight is the inverse of that mean's variance
	curve    Curve
}

func (p *Population) fitRich(singers []observedSinger, withPitch bool) *richModel {
	m := &richModel{population: p, withPitch: withPitch}
	for k := range m.spreads {
		m.spreads[k] = p.Features[k].estimate(singers, k, knownSingers)
	}
	m.learn(singers)
	m.calibrate(singers)
	return m
}

// learn replaces the usual curve and the profiles.
func (m *richModel) learn(singers []observedSinger) {
	known := &m.population.Curve
	m.usual, m.profiles = *known, make([]richProfile, len(singers))
	for _, s := range singers {
		for k, v := range meanCurve(s.recordings, known) {
			m.usual[k] += (v - known[k]) / float64(len(singers)+knownSingers)
		}
	}
	for i, s := range singers {
		m.profiles[i] = m.profileOf(s)
	}
}

// profileOf draws a singer towards the population's mean, the more the fewer the recordings.
func (m *richModel) profileOf(s observedSinger) richProfile {
	h := richProfile{name: s.name, curve: meanCurve(s.recordings, &m.usual)}
	for k, spread := range m.spreads {
		h.features[k] = pool{1 / spread.Singers, spread.Mean}
		for _, o := range s.observed(k) {
			h.features[k].add(1/spread.noise(o), o.mean)
		}
	}
	return h
}

func (m *richModel) scoreAll(r *observedRecording) (all []Scores) {
	for i := range m.profiles {
		all = append(all, m.scores(r, &m.profiles[i]))
	}
	return all
}

func (m *richModel) scores(r *observedRecording, h *richProfile) (scores Scores) {
	for k, o := range r.features {
		if s := m.spreads[k]; k != pitchFeature || m.withPitch {
			scores[groupOf(k)] += logDensity(m.departure(r, h, k)) - logDensity(o.mean-s.Mean, s.Singers+s.noise(o))
		}
	}
	for _, p := range curveParts {
		scores[p.group] = likeness(r.curve[p.from:p.to], h.curve[p.from:p.to], m.usual[p.from:p.to])
	}
	return scores
}

// departure is how far feature k of a recording lies from a singer's, and the variance of that for one of the singer's own.
func (m *richModel) departure(r *observedRecording, h *richProfile, k int) (distance, variance float64) {
	return r.features[k].mean - h.features[k].mean, 1/h.features[k].weight + m.spreads[k].noise(r.features[k])
}

func (m *richModel) judge(r *observedRecording) (all []judgement) {
	for i, scores := range m.scoreAll(r) {
		var distances []float64
		for k := range paperFeatures {
			if distance, variance := m.departure(r, &m.profiles[i], k); k != pitchFeature || m.withPitch {
				distances = append(distances, square(distance)/variance)
			}
		}
		// A like throat must not hide a wrong rate or extent: past what is plausible, the odds fall with the chance.
		score := scores.Sum(m.weights) + min(0, math.Log(max(chanceOf(distances), 1e-30)/leastChance))
		all = append(all, judgement{m.profiles[i].name, score, scores, score-math.Log(float64(len(m.profiles))) > m.threshold})
	}
	return all
}

// logDensity is that of a Student's t, less a constant. Its tails make one odd feature count for less.
func logDensity(distance, variance float64) float64 {
	const freedom = 15
	return -(math.Log(variance) + (freedom+1)*math.Log1p(square(distance)/variance/freedom)) / 2
}
