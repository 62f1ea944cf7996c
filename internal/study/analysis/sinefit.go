package analysis

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/vibfx/vibfx/internal/pitch"
)

// Chains of turning points find a vibrato of three clean cycles. One that is
// briefer, narrower or blurred by a room is found by fitting a sine along each
// note. A straight tone wavers like that by chance too, so a doubtful stretch
// counts only where the performer has a clear vibrato of that rate nearby.
const (
	sineWindow  = 0.4 // seconds: two cycles
	sineHop     = 0.03
	leastFit    = 0.55 // the share of a window's variance that the sine explains
	leastExtent = 3.5  // cents
	leastCycles = 1.6
	// Players keep to these rates, in Hz; the waver of a straight tone has any.
	slowestPlayed, fastestPlayed = 4, 9
	// longestPause, in seconds, within one note's vibrato is put down to the room.
	longestPause = 0.3
)

// A sineRun is a stretch of a note that a sine fits.
type sineRun struct {
	Span
	Estimate
}

// sure reports that it is vibrato, whatever else the performer does.
func (s sineRun) sure() bool {
	cycles := s.Duration() * s.Rate
	long, wide := cycles >= 4 && s.Extent >= 7, cycles >= 2.2 && s.Extent >= 14
	return long && s.Confidence >= 0.8 || wide && s.Confidence >= 0.9
}

// detect returns the spans of vibrato, in order and apart: the chains, and what
// fitted sines and the follower add to them.
func (r *Result) detect(chains []Span, followed []sineRun) []Span {
	var all, sure []sineRun
	for _, note := range r.Notes {
		for _, s := range sineRuns(r.Cents, note) {
			all = append(all, s)
			if s.sure() || covered(chains, s.Span) > 0.5 {
				sure = append(sure, s)
			}
		}
	}
	spans := slices.Clone(chains)
	for _, s := range all {
		if s.sure() || covered(chains, s.Span) > 0.3 || likeNeighbours(s, sure) {
			spans = append(spans, s.Span)
			r.levelMidline(s, chains)
		}
	}
	// The follower fades in and out, so the edges found above stand unless it has a cycle more.
	found := r.joined(spans)
	for _, s := range followed {
		if (1-covered(found, s.Span))*s.Duration()*s.Rate >= 1 {
			spans = append(spans, s.Span)
			r.levelMidline(s, chains)
		}
	}
	return r.joined(spans)
}

// joined sorts some spans, and joins those that overlap or only pause within a note.
func (r *Result) joined(spans []Span) []Span {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.Start, b.Start) })
	var joined []Span
	for _, s := range spans {
		n := len(joined) - 1
		if n >= 0 && (s.Start <= joined[n].End || s.Start-joined[n].End < longestPause && r.noteAfter(s.Start) == r.noteAfter(joined[n].End-pitch.Step)) {
			joined[n].End = max(joined[n].End, s.End)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// levelMidline takes the vibrato out of the midline in a stretch, where no chain has done so.
func (r *Result) levelMidline(s sineRun, chains []Span) {
	from, _ := s.Frames(len(r.Cents))
	for i, v := range trend(s.of(r.Cents), s.Rate) {
		if len(overlapping(chains, spanOf(from+i, from+i+1))) == 0 {
			r.Midline[from+i] = v
		}
	}
}

// covered is the share of a span that lies in some others.
func covered(by []Span, s Span) (share float64) {
	for _, other := range overlapping(by, s) {
		share += other.within(s).Duration() / s.Duration()
	}
	return share
}

// likeNeighbours reports a stretch that is like the sure vibrato around it.
func likeNeighbours(s sineRun, sure []sineRun) bool {
	const reach, leastSeconds, sameRate, leastShare = 10, 0.5, 0.25, 0.35
	seconds := 0.0
	for _, other := range sure[sort.Search(len(sure), func(i int) bool { return sure[i].End > s.Start-reach }):] {
		if other.Start > s.End+reach {
			break
		}
		if contrast(s.Rate, other.Rate) < sameRate && s.Extent > leastShare*other.Extent {
			seconds += other.Duration()
		}
	}
	return seconds > leastSeconds
}

// sineRuns slides a window along the part of a note that lies between its glides.
func sineRuns(cents []float64, note Note) (found []sineRun) {
	from, to := note.Frames(len(cents))
	x := Smoothed(cents[from:to])
	distances := make([]float64, len(x))
	for i, v := range x {
		distances[i] = math.Abs(v - note.Cents)
	}
	reach := 2*Median(distances) + 3
	first, last := slices.IndexFunc(distances, func(d float64) bool { return d <= reach }), len(x)
	for distances[last-1] > reach {
		last--
	}
	x, from = x[first:last], from+first
	size, hop := min(frames(sineWindow), len(x)), frames(sineHop)
	if size < frames(leastCycles/usualRate) {
		return nil
	}
	fits := make([]Estimate, (len(x)-size+hop-1)/hop+1)
	start := func(i int) int { return min(i*hop, len(x)-size) }
	for i := range fits {
		fits[i] = likeliestSine(x[start(i):][:size]).Estimate
	}
	for a, b := range runs(len(fits), func(i int) bool {
		e := fits[i]
		return e.Confidence >= leastFit && e.Extent >= leastExtent && slowestPlayed <= e.Rate && e.Rate <= fastestPlayed
	}) {
		e, begin, end := pooled(fits[a:b]), start(a), start(b-1)+size
		if a > 0 { // a window fits while a part of it is still outside
			begin += size / 4
		}
		if b < len(fits) {
			end -= size / 4
		}
		backwards := slices.Clone(x[begin:end])
		slices.Reverse(backwards)
		s := sineRun{spanOf(from+begin+stillFor(x[begin:end], e), from+end-stillFor(backwards, e)), e}
		if s.Duration()*s.Rate >= leastCycles {
			found = append(found, s)
		}
	}
	return found
}

// stillFor counts the frames before x starts to swing as e says.
func stillFor(x []float64, e Estimate) int {
	moved := slices.IndexFunc(x, func(v float64) bool { return math.Abs(v-x[0]) > e.Extent/2 })
	return max(0, moved-frames(1/e.Rate/6)) // the time that a sine takes to fall so far from its crest
}
