package singer

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// knownSingers is the weight of [Fitted] against the enrolled singers, who may be of another kind.
const knownSingers = 4

// Scores say how like a singer a recording is, in each group of features.
type Scores [groups]float64

// sum weights the groups, which gives a log likelihood but for a constant.
func (s Scores) sum(weights Scores) float64 { return floats.Dot(s[:], weights[:]) }

// A richModel scores each feature as a likelihood ratio against
// singers in general, and the coupling and timbre by their likeness.
type richModel struct {
	population            *Population
	withPitch, withTimbre bool
	spreads               [len(features)]Spread
	profiles              []richProfile
	weights               Scores
}

type richProfile struct {
	name     string
	features [len(features)]pool // each weight is the inverse of that mean's variance
	curve    weightedCurve       // the mean of the recordings'
	timbre   Timbre              // likewise, and whitened
	timbres  float64             // how many recordings that is of
}

func (p *Population) fitRich(singers []observedSinger, withPitch, withTimbre bool) *richModel {
	m := p.learn(singers, withPitch, withTimbre)
	usual := p.Weights
	if withTimbre {
		usual = p.WeightsWithTimbre
	}
	// How much each group tells, and how well a stranger scores, depend on the room and on how alike the singers are.
	m.weights = reweigh(usual, rosterDoubt, m.rehearse(singers))
	return m
}

// learn returns a model that has no weights yet.
func (p *Population) learn(singers []observedSinger, withPitch, withTimbre bool) *richModel {
	m := &richModel{population: p, withPitch: withPitch, withTimbre: withTimbre}
	for k := range m.spreads {
		m.spreads[k] = p.Features[k].estimate(singers, k, knownSingers)
	}
	for _, s := range singers {
		m.profiles = append(m.profiles, m.profileOf(s))
	}
	return m
}

// profileOf draws a singer's features towards the population's mean, the more the fewer the recordings.
func (m *richModel) profileOf(s observedSinger) richProfile {
	h := richProfile{name: s.name}
	for k, spread := range m.spreads {
		h.features[k] = pool{1 / spread.Singers, spread.Mean}
		for _, o := range s.observed(k) {
			h.features[k].add(1/spread.noise(o), o.mean)
		}
	}
	for _, r := range s.recordings {
		for k, p := range r.curve {
			if p.weight > 0 {
				h.curve[k].add(p.weight, p.mean)
			}
		}
		if r.Timbre.known() {
			h.timbres++
		}
	}
	if h.timbres > 0 {
		h.timbre = m.population.whiten(meanTimbre(s.recordings))
	}
	return h
}

// centre gives the mean coupling and whitened timbre of some singers. Likeness
// is reckoned from there, so that what they share, such as a room, drops out.
func (m *richModel) centre(profiles []richProfile) (curve Curve, timbre Timbre) {
	each, known := 1/float64(len(profiles)+knownSingers), &m.population.Curve
	curve = *known
	for i := range profiles {
		h := &profiles[i]
		for k, v := range h.curve.towards(known) {
			curve[k] += each * (v - known[k])
		}
		floats.AddScaled(timbre[:], each*h.timbres/(h.timbres+1), h.timbre[:])
	}
	return curve, timbre
}

// scores has an entry for each of some singers, and a last one for a stranger.
func (m *richModel) scores(r *observedRecording, profiles []richProfile) []Scores {
	all := make([]Scores, len(profiles), len(profiles)+1)
	usualCurve, usualTimbre := m.centre(profiles)
	timbre := m.population.whiten(r.Timbre)
	for i := range profiles {
		h, scores := &profiles[i], &all[i]
		var distances []float64
		for k, o := range r.features {
			if k == pitchFeature && !m.withPitch {
				continue
			}
			s := m.spreads[k]
			distance, variance := m.departure(r, h, k)
			scores[groupOf(k)] += logDensity(distance, variance) - logDensity(o.mean-s.Mean, s.Singers+s.noise(o))
			if k < paperFeatures {
				distances = append(distances, square(distance)/variance)
			}
		}
		// A like throat must not hide a wrong rate or extent: past what is plausible, the odds fall with the chance.
		scores[givenGroup] = min(0, math.Log(max(chanceOf(distances), 1e-30)/leastChance))
		curve := h.curve.towards(&usualCurve)
		for _, p := range curveParts {
			scores[p.group] = likeness(r.curve[p.from:p.to], curve[p.from:p.to], usualCurve[p.from:p.to])
		}
		if m.withTimbre {
			scores[timbreGroup] = timbreLikeness(timbre, h.timbre, usualTimbre)
		}
	}
	// Before the recording is heard, a stranger is as likely as all the singers together.
	return append(all, Scores{strangerGroup: 1, givenGroup: math.Log(float64(max(1, len(profiles))))})
}

// departure is how far feature k of a recording lies from a singer's, and the variance of that for one of the singer's own.
func (m *richModel) departure(r *observedRecording, h *richProfile, k int) (distance, variance float64) {
	return r.features[k].mean - h.features[k].mean, 1/h.features[k].weight + m.spreads[k].noise(r.features[k])
}

// judge finds that a singer fits who is likelier than a stranger.
func (m *richModel) judge(r *observedRecording) (all []judgement) {
	sums := sumsOf(m.scores(r, m.profiles), m.weights)
	for i := range m.profiles {
		all = append(all, judgement{m.profiles[i].name, sums[i], sums[i] > sums[len(m.profiles)]})
	}
	return all
}

// logDensity is that of a Student's t, less a constant. Its tails make one odd feature count for less.
func logDensity(distance, variance float64) float64 {
	const freedom = 15
	return -(math.Log(variance) + (freedom+1)*math.Log1p(square(distance)/variance/freedom)) / 2
}
