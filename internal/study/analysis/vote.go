package analysis

import "github.com/vibfx/vibfx/internal/pitch"

// Of the papers' methods, most only measure a stretch that is handed to them,
// and the rest give no threshold. So all detect in one way: a window slides
// along each note, and a section is a run of windows that vote for vibrato.
const (
	voteHop         = 0.05 // seconds
	leastConfidence = 0.6
	shallowest      = 5   // cents
	shortestVoted   = 0.5 // seconds
	// steadyRate is how far the rate may differ from one window to the next, as a share.
	steadyRate = 0.2
)

// A vote is a method's opinion of one window.
type vote struct {
	Span
	Estimate
}

// poll collects the method's opinions along a span in which the contour has no gaps.
// x is the contour of that span.
func (m Method) poll(x excerpt, s Span, sound *Sound) []vote {
	size := min(frames(methods[m].detectOver), x.frames())
	if size < frames(shortestMeasured) {
		return nil
	}
	var votes []vote
	for i := 0; i+size <= x.frames(); i += frames(voteHop) {
		v := vote{Span: Span{s.Start + float64(i)*pitch.Step, s.Start + float64(i+size)*pitch.Step}}
		if m.NeedsSound() {
			v.Estimate = methods[m].listen(sound, (v.Start+v.End)/2, x.part(i, size).values())
		} else {
			v.Estimate = methods[m].estimate(x.part(i, size))
		}
		votes = append(votes, v)
	}
	return votes
}

// elected returns the spans that the votes call vibrato.
func (m Method) elected(votes []vote) []Span {
	inFavour := func(i int) bool {
		v := votes[i]
		if v.Confidence < leastConfidence {
			return false
		}
		return m == Envelope || v.Extent >= shallowest && slowestRate <= v.Rate && v.Rate <= fastestRate &&
			contrast(v.Rate, votes[max(i-1, 0)].Rate) <= steadyRate
	}
	var spans []Span
	for from, to := range runs(len(votes), inFavour) {
		s := Span{votes[from].Start, votes[to-1].End}
		if s.Duration() < shortestVoted {
			continue
		}
		// A window votes in favour while part of it is still outside the vibrato.
		overhang := votes[from].Duration() * 0.3
		if from > 0 {
			s.Start += overhang
		}
		if to < len(votes) {
			s.End -= overhang
		}
		if n := len(spans) - 1; n >= 0 && s.Start <= spans[n].End {
			spans[n].End = s.End
		} else {
			spans = append(spans, s)
		}
	}
	return spans
}

// heard is the opinion of a span by a method that listens to the sound, from
// its votes. x is the contour of that span.
func (m Method) heard(votes []vote, x excerpt, s Span) Estimate {
	var opinions []Estimate
	var confidence float64
	for _, v := range votes {
		if centre := (v.Start + v.End) / 2; s.Start <= centre && centre <= s.End {
			opinions = append(opinions, v.Estimate)
			confidence += v.Confidence
		}
	}
	if m != Envelope {
		return pooled(opinions)
	}
	e := m.measure(x)
	e.Confidence = share(confidence / float64(len(opinions)))
	return e
}
