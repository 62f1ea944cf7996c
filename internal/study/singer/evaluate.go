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
}

// Evaluate tests each recording against profiles made from all the others,
// without it or any copy of it. A singer's only recording cannot be tested so,
// and serves only as a rival to the rest. Names must differ.
func Evaluate(singers []Singer, set FeatureSet) Evaluation {
	e := Evaluation{Features: set, Files: newConfusion(len(singers)), Sections: newConfusion(len(singers))}
	for _, s := range singers {
		e.Singers = append(e.Singers, s.Name)
	}
	for i, s := range singers {
		for _, r := range s.Recordings {
			rest := without(singers, r)
			if len(rest[i].Samples()) == 0 {
				continue
			}
			m := Fit(rest, set)
			id := m.Identify(r.Samples)
			if id.Verdict == TooLittleVibrato {
				continue
			}
			if id.Verdict == Nobody {
				e.TurnedAway++
			}
			e.Files[i][slices.Index(e.Singers, id.Candidates[0].Name)]++
			for one := range slices.Chunk(r.Samples, 1) {
				e.Sections[i][slices.Index(e.Singers, m.rank(one)[0].Name)]++
			}
		}
	}
	return e
}

func without(singers []Singer, r Recording) []Singer {
	rest := slices.Clone(singers)
	for i := range rest {
		rest[i].Recordings = slices.DeleteFunc(slices.Clone(rest[i].Recordings), r.same)
	}
	return rest
}
