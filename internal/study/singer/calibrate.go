package singer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The priors of the weights, in the order of the groups. A doubt is a standard deviation.
var (
	// The groups overlap, so each is guessed to count half, and the finer features, which come in pairs, a quarter.
	guessedWeights = Scores{0.5, 0.25, 0.5, 0.5, 0.5, 0.5, 0, 1}
	// A few panels cannot tell apart the weights of groups that mostly agree, and would
	// drop some. The timbre's weight and the threshold are left to them.
	populationDoubt = Scores{0.15, 0.15, 0.15, 0.15, 0.15, 1, 10, 0}
	// rosterDoubt is how far the weights that suit the enrolled singers may lie from the population's.
	rosterDoubt = Scores{0.2, 0.2, 0.2, 0.2, 0.2, 0.4, 1.5, 0}
)

// A trial is one recording whose singer is known.
type trial struct {
	scores []Scores // against each singer, and last for a stranger
	answer int      // which of those sang
	weight float64
}

// rehearse tries some enrolled recordings, each left out of its singer's profile, and again with that singer left out.
func (m *richModel) rehearse(singers []observedSinger) []trial {
	const mostSingers, mostRecordings = 12, 8
	var own, strangers []trial
	for i, s := range singers[:min(len(singers), mostSingers)] {
		rivals := slices.Delete(slices.Clone(m.profiles), i, i+1)
		for j, r := range s.recordings[:min(len(s.recordings), mostRecordings)] {
			if m.withTimbre && !r.Timbre.known() || r.Coupling == (Coupling{}) {
				continue
			}
			if len(rivals) > 0 {
				strangers = append(strangers, trial{m.scores(r, rivals), len(rivals), 1})
			}
			rest := observedSinger{s.name, slices.Delete(slices.Clone(s.recordings), j, j+1)}
			if !rest.uncoupled() && (!m.withTimbre || !rest.lacksTimbre()) {
				own = append(own, trial{m.scores(r, append(rivals, m.profileOf(rest))), len(rivals), 1})
			}
		}
	}
	// Singers of one recording give trials only as strangers, which must not outweigh the others.
	for i := range strangers {
		strangers[i].weight = float64(len(own)+1) / float64(len(strangers)+1)
	}
	return append(own, strangers...)
}

// Weigh fits the weights to some panels of singers, each panel recorded alike.
// A panel is scored by the population given with it, which should not have been estimated from it.
func (p *Population) Weigh(panels [][]Singer, unheard []Population) {
	const panelWeight = 30 // trials, so that a large panel counts no more than a small one
	fit := func(withTimbre bool) Scores {
		var all []trial
		for i, panel := range panels {
			singers := observeSingers(panel)
			trials, total := unheard[i].learn(singers, true, withTimbre).rehearse(singers), 0.0
			for _, t := range trials {
				total += t.weight
			}
			for _, t := range trials {
				t.weight *= panelWeight / total
				all = append(all, t)
			}
		}
		return reweigh(guessedWeights, populationDoubt, all)
	}
	p.Weights, p.WeightsWithTimbre = fit(false), fit(true)
}

func sumsOf(all []Scores, weights Scores) []float64 {
	sums := make([]float64, len(all))
	for i, s := range all {
		sums[i] = s.sum(weights)
	}
	return sums
}

// A regression is a multinomial logistic one, with a normal prior on the weights before [givenGroup].
type regression struct {
	usual, doubt Scores // the prior's means and standard deviations
	trials       []trial
}

// reweigh moves some weights to suit the trials, by Newton's method. No likeness gets a weight under 0.
func reweigh(usual, doubt Scores, trials []trial) Scores {
	const mostRounds, leastStep, leastGain = 30, 1e-3, 1e-6
	r := regression{usual, doubt, trials}
	weights, loss := usual, r.loss(usual)
	for range mostRounds {
		direction, before := r.newtonStep(weights), loss
		for step := 1.0; step > leastStep && loss == before; step /= 2 {
			next := weights
			floats.AddScaled(next[:], step, direction[:])
			for g := range strangerGroup {
				next[g] = max(0, next[g])
			}
			if l := r.loss(next); l < loss {
				weights, loss = next, l
			}
		}
		if before-loss < leastGain {
			break
		}
	}
	return weights
}

// loss is the negative log of the posterior, but for a constant.
func (r regression) loss(weights Scores) (loss float64) {
	for g := range givenGroup {
		loss += square((weights[g]-r.usual[g])/r.doubt[g]) / 2
	}
	for _, t := range r.trials {
		sums := sumsOf(t.scores, weights)
		loss += t.weight * (floats.LogSumExp(sums) - sums[t.answer])
	}
	return loss
}

// newtonStep leaves alone a weight that is 0 and would fall.
func (r regression) newtonStep(weights Scores) (step Scores) {
	const free = givenGroup
	var descent Scores
	curvature := mat.NewSymDense(free, nil)
	for g := range free {
		descent[g] = (r.usual[g] - weights[g]) / square(r.doubt[g])
		curvature.SetSym(g, g, 1/square(r.doubt[g]))
	}
	for _, t := range r.trials {
		sums := sumsOf(t.scores, weights)
		total := floats.LogSumExp(sums)
		var mean Scores
		for i := range t.scores {
			probability := math.Exp(sums[i] - total)
			floats.AddScaled(mean[:], probability, t.scores[i][:])
			curvature.SymRankOne(curvature, t.weight*probability, mat.NewVecDense(free, t.scores[i][:free]))
		}
		curvature.SymRankOne(curvature, -t.weight, mat.NewVecDense(free, mean[:free]))
		for g := range free {
			descent[g] += t.weight * (t.scores[t.answer][g] - mean[g])
		}
	}
	for g := range strangerGroup {
		if weights[g] == 0 && descent[g] < 0 {
			for other := range free {
				curvature.SetSym(g, other, 0)
			}
			curvature.SetSym(g, g, 1)
			descent[g] = 0
		}
	}
	if mat.NewVecDense(free, step[:free]).SolveVec(curvature, mat.NewVecDense(free, descent[:free])) != nil {
		return Scores{}
	}
	return step
}
