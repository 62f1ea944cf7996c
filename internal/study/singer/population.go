package singer

// A Population is what singers in general are like, and how much evidence tells
// one of them from the rest. [Fitted] is the one in use.
//
// Sections scatter about their recording's mean, recordings about their singer's
// habit, and habits about the population's. A feature in which singers differ
// little thus counts for little.
type Population struct {
	Features [len(features)]Spread
	Curve    Curve // the mean coupling

	Timbre Timbre // the mean
	// Whitening is a lower triangular matrix, by rows. It turns a timbre into
	// numbers that vary alike, and independently, among one singer's notes.
	Whitening [bands][]float64

	// The weights turn the scores, which are not independent, into log odds.
	Weights, WeightsWithTimbre Scores
}

// A Spread is how one feature varies: its mean over all singers, and its variance
// between singers, between one singer's recordings, and between sections of weight 1 in one recording.
type Spread struct{ Mean, Singers, Recordings, Sections float64 }

// noise is the variance of an observation about its singer's habit.
func (s Spread) noise(o observation) float64 { return s.Recordings + s.Sections/o.weight }

// EstimatePopulation measures some singers, who must have just been measured, and leaves the weights zero.
func EstimatePopulation(singers []Singer) (p Population) {
	all := observeSingers(singers)
	for k := range features {
		p.Features[k] = Spread{}.estimate(all, k, 0)
	}
	var recordings []*observedRecording
	for _, s := range all {
		recordings = append(recordings, s.recordings...)
	}
	p.Curve = meanCurve(recordings)
	p.Timbre, p.Whitening = meanTimbre(recordings), whiteningOf(all)
	return p
}

// estimate returns the spread of feature k as some singers show it, by the method
// of moments. The spread known before counts as so many singers of three recordings each.
func (s Spread) estimate(singers []observedSinger, k int, known float64) Spread {
	const (
		recordingsEach, sectionsEach = 3, 5
		leastShare                   = 0.02 // of the level below keeps a variance above 0, where few samples would leave none
	)
	var all [][]observation
	sections := pool{known * recordingsEach * (sectionsEach - 1), s.Sections}
	for _, singer := range singers {
		if own := singer.observed(k); own != nil {
			all = append(all, own)
			for _, o := range own {
				if o.sections > 1 {
					sections.add(float64(o.sections-1), o.squares/float64(o.sections-1))
				}
			}
		}
	}
	s.Sections = sections.mean

	// Each level's scatter includes that of the levels below, which is taken out.
	recordings, mean := pool{known * (recordingsEach - 1), s.Recordings}, pool{known, s.Mean}
	habits := make([]pool, len(all))
	for i, own := range all {
		for _, o := range own {
			habits[i].add(1/s.noise(o), o.mean)
		}
		for j, a := range own {
			for _, b := range own[:j] {
				chance := s.Sections/a.weight + s.Sections/b.weight
				recordings.add(2/float64(len(own))*min(1, a.weight, b.weight), (square(a.mean-b.mean)-chance)/2)
			}
		}
		mean.add(1, habits[i].mean)
	}
	s.Mean, s.Recordings = mean.mean, max(recordings.mean, leastShare*s.Sections)
	between := pool{known, s.Singers}
	for i, own := range all {
		var precision, weight float64
		for _, o := range own {
			precision, weight = precision+1/s.noise(o), weight+o.weight
		}
		between.add(min(1, weight), square(habits[i].mean-s.Mean)-1/precision)
	}
	s.Singers = max(between.mean, leastShare*s.Recordings)
	return s
}
