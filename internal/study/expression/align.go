package expression

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
)

const (
	dipDB        = 3  // a dip in level that may be a consonant
	fullDipDB    = 12 // and one that surely is
	shortestNote = 0.04
	nearCents    = 100 // a frame this near to its note counts towards the fit
)

// An Alignment is a score laid over a performance.
type Alignment struct {
	Notes     []Note  // those that were sung, at the pitch they were sung
	Semitones int     // from the score to the performance
	Fit       float64 // the share of a note that is sung near its pitch, on average; a note passed over counts as 0
}

// A sungFrame is a frame that has a pitch.
type sungFrame struct {
	index     int
	key       float64
	afterRest bool
	onset     float64 // 0 to 1
}

// Align finds when each note of a score is sung, by the Viterbi algorithm on the
// squared difference of pitch. Like the paper it needs only the notes' order.
// Unlike it, it allows for another key and for an excerpt, works on the midline,
// and parts repeated notes at the dips in level.
func Align(r *analysis.Result, levelDB []float64, written []score.Note) Alignment {
	frames := sungFrames(r.Midline, levelDB)
	if len(frames) == 0 || len(written) == 0 {
		return Alignment{}
	}
	keys := make([]float64, len(written))
	for i, n := range written {
		keys[i] = float64(n.Key)
	}
	shift, band := coarseSearch(frames, keys)
	states, _ := viterbi(frames, keys, shift, 1, band)
	misses := make([]float64, len(frames))
	for i, f := range frames {
		misses[i] = f.key - keys[states[i]]
	}
	shift = analysis.Median(misses) // the singer's tuning too
	states, _ = viterbi(frames, keys, shift, 1, band)
	partRepeats(frames, states, written)

	a := Alignment{Semitones: int(math.Round(shift))}
	for from, to := 0, 0; from < len(frames); from = to {
		for to < len(frames) && states[to] == states[from] {
			to++
		}
		key := keys[states[from]] + shift
		if span, near := sungSpan(frames[from:to], key); span.Duration() >= shortestNote {
			first, last := span.Frames(len(r.Midline))
			cents := heldPitch(r.Midline[first:last], pitch.KeyCents(key))
			a.Notes = append(a.Notes, Note{span, Context{Key: written[states[from]].Key + a.Semitones}, cents, heard(span, levelDB)})
			a.Fit += near / float64(states[len(states)-1]-states[0]+1)
		}
	}
	withContexts(a.Notes)
	return a
}

// partRepeats moves the edges between notes of one pitch, which pitch cannot
// place, to the onsets nearest to where the written rhythm puts them.
func partRepeats(frames []sungFrame, states []int, written []score.Note) {
	const (
		reach    = 0.12 // seconds that a clear onset may lie from the written time
		restPull = 3    // a rest counts as this many onsets more
	)
	for from, to := 0, 0; from < len(frames); from = to {
		for to < len(frames) && written[states[to]].Key == written[states[from]].Key {
			to++
		}
		first, last := written[states[from]], states[to-1]
		if first.End == 0 {
			return // a list has no rhythm
		}
		start, length := timeOf(frames[from].index), timeOf(frames[to-1].index+1-frames[from].index)
		for k, edge := states[from], from; k <= last; k++ {
			next := to
			if k < last {
				due, best := start+length*(written[k+1].Start-first.Start)/(written[last].End-first.Start), math.Inf(-1)
				for i := edge + 1; i < to && timeOf(frames[i-1].index) < due+(restPull+1)*reach; i++ {
					pull := frames[i].onset - math.Abs(timeOf(frames[i].index)-due)/reach
					if frames[i].afterRest {
						pull += restPull
					}
					if pull > best {
						next, best = i, pull
					}
				}
			}
			for ; edge < next; edge++ {
				states[edge] = k
			}
		}
	}
}

// heldPitch is the median of the frames that are near a written pitch, so that a
// glide does not pull a short note down; or of all, if the note was sung wrong.
func heldPitch(midline []float64, written float64) float64 {
	held := slices.DeleteFunc(slices.Clone(midline), func(cents float64) bool { return !(math.Abs(cents-written) <= nearCents) })
	if len(held) < len(midline)/4 || len(held) == 0 {
		held = midline
	}
	return analysis.Median(held)
}

func sungFrames(midline, levelDB []float64) []sungFrame {
	onsets := make([]float64, len(midline))
	turns := dsp.Extrema(levelDB, dipDB)
	for i := 1; i < len(turns)-1; i++ {
		if dip := turns[i]; !dip.Peak {
			onsets[int(dip.At)] = min(1, (min(turns[i-1].Value, turns[i+1].Value)-dip.Value)/fullDipDB)
		}
	}
	frames := make([]sungFrame, 0, len(midline))
	last := 0
	for from, to := range analysis.Voiced(midline) {
		onsets[from] = 1
		for i := from; i < to; i++ {
			frames = append(frames, sungFrame{i, pitch.Key(midline[i]), timeOf(i-last) > phraseGap, onsets[i]})
			last = i
		}
	}
	return frames
}

// sungSpan finds where among its frames a note is sung: the longest stretch with
// no rest in it, without the pieces that are nowhere near its key, such as an
// instrument's. It also returns the share of that stretch that is near.
func sungSpan(frames []sungFrame, key float64) (longest analysis.Span, near float64) {
	const leastNear = 0.2
	nearShare := func(frames []sungFrame) (share float64) {
		for _, f := range frames {
			if 100*math.Abs(f.key-key) <= nearCents {
				share += 1 / float64(len(frames))
			}
		}
		return share
	}
	var kept []sungFrame
	for from, to := 0, 1; to <= len(frames); to++ {
		if to == len(frames) || frames[to].index > frames[to-1].index+1 {
			if nearShare(frames[from:to]) >= leastNear {
				kept = append(kept, frames[from:to]...)
			}
			from = to
		}
	}
	if kept == nil {
		kept = frames // a wrong note is still that note
	}
	for from, to := 0, 1; to <= len(kept); to++ {
		if to == len(kept) || timeOf(kept[to].index-kept[to-1].index) > phraseGap {
			if s := (analysis.Span{Start: timeOf(kept[from].index), End: timeOf(kept[to-1].index + 1)}); s.Duration() > longest.Duration() {
				longest, near = s, nearShare(kept[from:to])
			}
			from = to
		}
	}
	return longest, near
}
