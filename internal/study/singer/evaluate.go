package singer

import "slices"

// A Confusion counts how often each singer, by row, was taken for each, by column.
type Confusion [][]int

func newConfusion(singers int) Confusion {
	c := make(Confusion, singers)
	for i := range c {
		c[i] = make([]int, singers)
	}
	return c
}

// Row returns how many of one singer's tests were right, and how many there were.
func (c Confusion) Row(i int) (right, tests int) {
	for _, n := range c[i] {
		tests += n
	}
	return c[i][i], tests
}

// Total is [Confusion.Row] for all singers.
func (c Confusion) Total() (right, tests int) {
	for i := range c {
		r, n := c.Row(i)
		right, tests = right+r, tests+n
	}
	return right, tests
}

// An Evaluation is how well a feature set tells some singers apart.
type Evaluation struct {
	Features FeatureSet `json:"features"`
	Singers  []string   `json:"singers"`
	// Files has a test for each recording, and Sections one for each of its
	// sections of vibrato alone, which is about what the paper tests on.
	Files    Confusion `json:"files"`
	Sections Confusion `json:"sections"`
	// TurnedAway counts the tested recordings whose verdict was [Nobody].
	TurnedAway int `json:"turned_away"`
	// StrangersAccepted counts those whose verdict was [Match] although their singer was not enrolled at all.
	StrangersAccepted int `json:"strangers_accepted"`
}

// Evaluate tests each recording against profiles made from all the others,
// without it or any copy of it. A singer's only recording cannot be tested so,
// and serves only as a rival to the rest. Names must differ.
func (p *Population) Evaluate(singers []Singer, set FeatureSet) Evaluation {
	e := Evaluation{Features: set, Files: newConfusion(len(singers)), Sections: newConfusion(len(singers))}
	for _, s := range singers {
		e.Singers = append(e.Singers, s.Name)
	}
	all := observeSingers(singers)
	for i, s := range all {
		for _, r := range s.recordings {
			rest := without(all, r.Recording)
			if len(rest[i].recordings) == 0 || Cycles(r.Samples) < EnoughCycles {
				continue
			}
			m := p.fit(rest, set)
			candidates, verdict := rank(m.judge(r))
			if verdict == Nobody {
				e.TurnedAway++
			}
			if _, verdict := rank(p.fit(slices.Delete(rest, i, i+1), set).judge(r)); verdict == Match {
				e.StrangersAccepted++
			}
			e.Files[i][slices.Index(e.Singers, candidates[0].Name)]++
			for j := range r.Samples {
				candidates, _ := rank(m.judge(observe(r.section(j))))
				e.Sections[i][slices.Index(e.Singers, candidates[0].Name)]++
			}
		}
	}
	return e
}

func without(singers []observedSinger, r Recording) []observedSinger {
	rest := slices.Clone(singers)
	for i := range rest {
		rest[i].recordings = slices.DeleteFunc(slices.Clone(rest[i].recordings), func(o *observedRecording) bool { return o.same(r) })
	}
	return rest
}
