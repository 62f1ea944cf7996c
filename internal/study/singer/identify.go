package singer

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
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
	judge func(*observedRecording) []judgement
}

// A judgement is what a model makes of one singer for a recording.
type judgement struct {
	name  string
	score float64 // a log likelihood, but for a constant
	fits  bool
}

// Fit learns the habits of the singers who have samples. If any of them is
// [Uncoupled], all are compared by what version 1 of the profiles holds. The
// timbre counts only if all of them have one, and so has the recording.
func (p *Population) Fit(singers []Singer, set FeatureSet) *Model {
	return p.fit(observeSingers(singers), set)
}

func (p *Population) fit(singers []observedSinger, set FeatureSet) *Model {
	singers = slices.DeleteFunc(slices.Clone(singers), func(s observedSinger) bool { return len(s.recordings) == 0 })
	if set == Paper || slices.ContainsFunc(singers, observedSinger.uncoupled) {
		return &Model{fitPaper(singers, set).judge}
	}
	plain := sync.OnceValue(func() *richModel { return p.fitRich(singers, set == Rich, false) })
	if set != Rich || slices.ContainsFunc(singers, observedSinger.lacksTimbre) {
		return &Model{plain().judge}
	}
	full := p.fitRich(singers, true, true)
	return &Model{func(r *observedRecording) []judgement {
		if r.Timbre.known() {
			return full.judge(r)
		}
		return plain().judge(r)
	}}
}

// Uncoupled names the singers whose recordings were all enrolled without their coupling, by release 0.1.0.
func Uncoupled(singers []Singer) (names []string) {
	for _, s := range observeSingers(singers) {
		if len(s.recordings) > 0 && s.uncoupled() {
			names = append(names, s.name)
		}
	}
	return names
}

// Identify ranks the singers for one recording.
func (m *Model) Identify(r Recording) Identification {
	id := Identification{Candidates: []Candidate{}, Verdict: TooLittleVibrato, Sections: len(r.Samples), Cycles: Cycles(r.Samples)}
	if id.Cycles >= EnoughCycles {
		id.Candidates, id.Verdict = rank(m.judge(observe(r)))
	}
	return id
}

func rank(all []judgement) ([]Candidate, Verdict) {
	candidates, scores := make([]Candidate, len(all)), make([]float64, len(all))
	if len(all) == 0 {
		return candidates, Nobody
	}
	for i, j := range all {
		scores[i] = j.score
	}
	total := floats.LogSumExp(scores)
	for i, j := range all {
		candidates[i] = Candidate{j.name, math.Exp(j.score - total), j.fits}
	}
	slices.SortStableFunc(candidates, func(a, b Candidate) int { return cmp.Compare(b.Probability, a.Probability) })
	if candidates[0].Fits {
		return candidates, Match
	}
	return candidates, Nobody
}
