package singer

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestReweighFindsTheOddsThatMadeTheTrials(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	truth := Scores{mainGroup: 1.5, leadGroup: -1, timbreGroup: 0.7, strangerGroup: 1, givenGroup: 1}
	trials := make([]trial, 4000)
	for i := range trials {
		scores := []Scores{{}, {}, {strangerGroup: 1}}
		for g := range strangerGroup {
			scores[0][g], scores[1][g] = random.NormFloat64(), random.NormFloat64()
		}
		trials[i] = trial{scores: scores, weight: 1}
		best := math.Inf(-1)
		for j, sum := range sumsOf(scores, truth) {
			if sum -= math.Log(random.ExpFloat64()); sum > best { // Gumbel noise draws each by its probability
				best, trials[i].answer = sum, j
			}
		}
	}
	got := reweigh(guessedWeights, Scores{10, 10, 10, 10, 10, 10, 10}, trials)
	if got[leadGroup] != 0 {
		t.Errorf("a likeness that misleads has the weight %g", got[leadGroup])
	}
	for g, want := range truth {
		// The group that is held at 0 acts as noise, which shrinks the others a little.
		if want >= 0 && math.Abs(got[g]-want) > 0.08+0.2*want {
			t.Errorf("group %d has the weight %.2f, want %g", g, got[g], want)
		}
	}
	if got := reweigh(guessedWeights, rosterDoubt, nil); got != guessedWeights {
		t.Errorf("no trials moved the weights to %v", got)
	}
}
