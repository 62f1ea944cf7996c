package expression

import (
	"math"
	"slices"

	"github.com/vibfx/vibfx/internal/study/analysis"
)

// Costs are in squared semitones for one frame.
const (
	farthestMiss = 9  // caps a frame's cost, so that a glide or a tracker's slip cannot move a note
	restCost     = 60 // for a note that goes on after a rest
	onsetGain    = 8  // for a note that starts at a consonant
	briefCost    = 10 // for a note that is passed over in less than briefNote
	unsungCost   = 3  // for each note of the score before or after the recording

	briefNote = 0.06
)

// Time and memory grow only in step with the length, because each frame is tried
// against a band of the notes. A coarse pass, on every coarseStride-th frame,
// lets a wide band follow its best path; the fine passes keep near that path.
const (
	coarseStride = 4
	// For this many seconds of singing every note is tried, to find where an excerpt starts.
	openingSeconds = 30
	// In notes. The best path runs ahead through a passage that is not in the score, so more are kept behind it.
	coarseBehind, coarseAhead = 768, 256
	fineReach                 = 64
	// This many seconds of singing settle the key.
	keySeconds = 180
)

// A band gives the notes, from low to before high, that a frame may be on. best
// is the likeliest note of the frame before.
type band func(frame, best int) (low, high int)

func coarseBand(frame, best int) (low, high int) {
	if frame*coarseStride < frameAt(openingSeconds) {
		return 0, math.MaxInt
	}
	return best - coarseBehind, best + coarseAhead
}

// coarseSearch finds the semitones from the score to the performance, among those
// around the difference of the medians and the octaves, and the band for the fine passes.
func coarseSearch(frames []sungFrame, keys []float64) (shift float64, fine band) {
	var few []sungFrame
	var sung []float64
	for piece := range slices.Chunk(frames, coarseStride) {
		rest := slices.ContainsFunc(piece, func(f sungFrame) bool { return f.afterRest })
		few, sung = append(few, sungFrame{key: piece[0].key, afterRest: rest}), append(sung, piece[0].key)
	}
	guess := math.Round(analysis.Median(sung) - analysis.Median(keys))
	shifts := []float64{0, -12, 12}
	for d := -6.0; d <= 6; d++ {
		shifts = append(shifts, guess+d)
	}
	least, start := math.Inf(1), few[:min(len(few), frameAt(keySeconds)/coarseStride)]
	for _, tried := range shifts {
		if _, cost := viterbi(start, keys, tried, coarseStride, coarseBand); cost < least {
			shift, least = tried, cost
		}
	}
	path, _ := viterbi(few, keys, shift, coarseStride, coarseBand)
	return shift, func(frame, _ int) (low, high int) {
		return path[frame/coarseStride] - fineReach, path[frame/coarseStride] + fineReach
	}
}

// viterbi returns the note of each frame, and the cost. Each frame stands for weight frames.
func viterbi(frames []sungFrame, keys []float64, shift, weight float64, allowed band) (states []int, total float64) {
	cost := make([]float64, len(keys))
	for k := range cost {
		cost[k] = unsungCost * float64(k)
	}
	began := make([]int, len(keys)) // the frame at which the best path entered each note
	// moved has a bit for each frame and each note in its band, at origin[frame]+note.
	moved, origin := make([]uint64, 0, len(frames)), make([]int, len(frames))
	low, high, best, bits := 0, len(keys), 0, 0
	for i, f := range frames {
		from, to := allowed(i, best)
		from, to = max(from, low), min(to, len(keys))
		for k := to; k < high; k++ {
			cost[k] = math.Inf(1)
		}
		origin[i], bits = bits-from, bits+to-from
		moved = append(moved, make([]uint64, bits/64+1-len(moved))...)
		best = to - 1
		for k := to - 1; k >= from; k-- {
			if f.afterRest && i > 0 {
				cost[k] += restCost
			}
			if i > 0 && k > low {
				move := cost[k-1] - onsetGain*f.onset
				if weight*timeOf(i-began[k-1]) < briefNote {
					move += briefCost
				}
				if bit := origin[i] + k; move < cost[k] {
					moved[bit/64] |= 1 << (bit % 64)
					cost[k], began[k] = move, i
				}
			}
			miss := f.key - keys[k] - shift
			if cost[k] += weight * min(miss*miss, farthestMiss); cost[k] <= cost[best] {
				best = k
			}
		}
		low, high = from, to
	}
	for k := low; k < high; k++ {
		cost[k] += unsungCost * float64(len(keys)-1-k)
	}
	total, states = slices.Min(cost[low:high]), make([]int, len(frames))
	for i, k := len(frames)-1, low+slices.Index(cost[low:high], total); i >= 0; i-- {
		bit := origin[i] + k
		states[i], k = k, k-int(moved[bit/64]>>(bit%64)&1)
	}
	return states, total
}
