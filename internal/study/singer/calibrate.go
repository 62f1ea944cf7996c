package singer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Evidence discounts the best of some singers' scores for being the best of so many.
func Evidence(all []Scores, weights Scores) float64 {
	best := math.Inf(-1)
	for _, s := range all {
		best = max(best, s.Sum(weights))
	}
	return best - math.Log(float64(len(all)))
}

// Loss is the negative log of the probability that the trial's singer is given.
func (t Trial) Loss(weights Scores) float64 {
	sums := t.sums(weights)
	return floats.LogSumExp(sums) - sums[t.Own]
}

func (t Trial) sums(weights Scores) []float64 {
	sums := make([]float64, len(t.Scores))
	for i, s := range t.Scores {
		sums[i] = s.Sum(weights)
	}
	return sums
}

// reweigh moves some weights to suit the trials: a logistic regression with
// a normal prior about those weights, by Newton's method in one weight at a time.
func reweigh(usual Scores, trials []Trial) Scores {
	const (
		rounds = 6
		doubt  = 0.6 // the prior's standard deviation, as a share of the weight
	)
	weights := usual
	for range rounds {
		for g := range weights {
			if usual[g] == 0 {
				continue
			}
			curvature := 1 / square(doubt*usual[g])
			slope := curvature * (weights[g] - usual[g])
			for _, t := range trials {
				sums := t.sums(weights)
				var mean, squares float64
				total := floats.LogSumExp(sums)
				for i, s := range t.Scores {
					probability := math.Exp(sums[i] - total)
					mean, squares = mean+probability*s[g], squares+probability*square(s[g])
				}
				slope, curvature = slope+mean-t.Scores[t.Own][g], curvature+squares-square(mean)
			}
			weights[g] = max(0, weights[g]-slope/curvature)
		}
	}
	return weights
}

// calibrate sets the weights and the threshold. How much each group tells, and how
// well a stranger scores, depend on the room and on how alike the singers are. So the
// enrolled recordings are tried on the model, and the population's figures count as a few more.
func (m *richModel) calibrate(singers []observedSinger) {
	// Excerpts of one take agree far better than another take will, so only so many times the usual gap is believed.
	const widestGap = 2
	p := m.population
	trials, strangers := m.rehearse(singers)
	m.weights = reweigh(p.Weights, trials)
	own, stranger := pool{knownSingers, p.Own}, pool{knownSingers, p.Stranger}
	for _, t := range trials {
		own.add(1, Evidence(t.Scores, m.weights))
	}
	for _, scores := range strangers {
		stranger.add(1, Evidence(scores, m.weights))
	}
	m.threshold = stranger.mean + p.Caution*min(max(own.mean-stranger.mean, 0), widestGap*(p.Own-p.Stranger))
}

// rehearse scores some enrolled recordings, each left out of its singer's profile, and again with that singer left out.
func (m *richModel) rehearse(singers []observedSinger) (trials []Trial, strangers [][]Scores) {
	const mostSingers, mostRecordings = 12, 8
	for i, s := range singers[:min(len(singers), mostSingers)] {
		others := *m
		others.learn(slices.Delete(slices.Clone(singers), i, i+1))
		for j, r := range s.recordings[:min(len(s.recordings), mostRecordings)] {
			rivals := others.scoreAll(r)
			if len(rivals) > 0 {
				strangers = append(strangers, rivals)
			}
			if rest := slices.Delete(slices.Clone(s.recordings), j, j+1); len(rest) > 0 {
				h := others.profileOf(observedSinger{s.name, rest})
				trials = append(trials, Trial{Scores: append([]Scores{others.scores(r, &h)}, rivals...)})
			}
		}
	}
	return trials, strangers
}
