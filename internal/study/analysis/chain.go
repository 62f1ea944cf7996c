package analysis

import "math"

// The rates, in Hz, that count as vibrato: Rossignol's band.
const slowestRate, fastestRate = 3.0, 11.0

// The default method detects by adding up evidence, cycle by cycle. Five cycles
// that overlap by half, which is three end to end, are enough if they are deep;
// four if they are also even; and about twice as many if they are shallow.
const (
	enough   = 3.0
	ruledOut = -1e9

	// Swings are in cents from peak to trough.
	widestSwing  = 520 // beyond it lies melody
	clearSwing   = 15  // a straight tone seldom wavers so far several times running
	shallowSwing = 6   // less is not heard
)

// evidence says how much the cycle around turns[i] speaks for vibrato.
func evidence(turns []Turn, i int) float64 {
	c := cycleAround(turns, i)
	before, after := swing(turns[i-1], turns[i]), swing(turns[i], turns[i+1])
	least := min(before, after)
	// A cycle that ends far from where it began is a change of note.
	tilt := (math.Abs(before-after) - 5) / least
	if c.Rate < 0.8*slowestRate || c.Rate > fastestRate || max(before, after) > widestSwing || tilt > 1.5 {
		return ruledOut
	}
	// Only the more even side counts, since the other may lie beyond the section's edge.
	uneven := math.Inf(1)
	for _, j := range [...]int{i - 1, i + 1} {
		if 0 < j && j < len(turns)-1 {
			uneven = min(uneven, contrast(c.Rate, cycleAround(turns, j).Rate))
		}
	}
	switch {
	case tilt > 0.7 && uneven > 0.12:
		return -enough
	case tilt > 0.7: // a vibrato that grows or dies in time with itself
		return 0.05
	case least < shallowSwing:
		return -0.3
	case least < clearSwing || c.Rate < slowestRate:
		return 0.6 - 4*uneven - 0.7*contrast(before, after)
	case uneven > 0.08 || tilt > 0.4:
		return 0.62
	default:
		return 0.8
	}
}

// findChains returns the runs of turning points that make vibrato.
func findChains(turns []Turn) [][]Turn {
	var chains [][]Turn
	for first := 1; first < len(turns)-1; first++ {
		sum, best, last := 0.0, 0.0, first
		for i := first; i < len(turns)-1; i++ {
			if sum += evidence(turns, i); sum > best {
				best, last = sum, i
			} else if sum <= max(0, best-enough) {
				break
			}
		}
		if best >= enough {
			chains = append(chains, trimmed(turns[first-1:last+2]))
			first = last + 1
		}
	}
	return chains
}

// trimmed returns a chain without the faint swings at its ends, which are the
// jitter of the straight tone beside it.
func trimmed(chain []Turn) []Turn {
	usual := usualSwing(chain)
	return withoutEnds(chain, max(min(clearSwing, fadedShare*usual), 0.09*usual))
}

// fadedShare of a vibrato's usual swing, or less, belongs to its fade-in or fade-out.
const fadedShare = 0.65

// fullSwing is the part of a span, which holds these turning points, between
// the vibrato's fade-in and its fade-out.
func fullSwing(turns []Turn, s Span) Span {
	full := withoutEnds(turns, fadedShare*usualSwing(turns))
	if first := full[0]; first != turns[0] {
		s.Start = first.Time
	}
	if last := full[len(full)-1]; last != turns[len(turns)-1] {
		s.End = last.Time
	}
	return s
}

func usualSwing(turns []Turn) float64 {
	swings := make([]float64, len(turns)-1)
	for i := range swings {
		swings[i] = swing(turns[i], turns[i+1])
	}
	return Median(swings)
}

// withoutEnds drops the swings under least cents from both ends, but leaves two cycles.
func withoutEnds(turns []Turn, least float64) []Turn {
	const twoCycles = 5
	for len(turns) > twoCycles && swing(turns[0], turns[1]) < least {
		turns = turns[1:]
	}
	for n := len(turns); n > twoCycles && swing(turns[n-2], turns[n-1]) < least; n-- {
		turns = turns[:n-1]
	}
	return turns
}

// chainSpan reaches from where the smooth contour leaves the midline for the
// chain's first crest to where it comes back from the last. It also returns the
// crests: a turning point at an end that makes only half a swing is not one,
// but is itself where the pitch leaves the midline.
func chainSpan(chain []Turn, smooth []float64) (s Span, crests []Turn) {
	crests = chain
	edge := func(i, outward int) int {
		inner := i - outward
		if len(crests) > fewestTurns && swing(chain[i], chain[inner]) < fadedShare*swing(chain[inner], chain[inner-outward]) {
			if outward < 0 {
				crests = crests[1:]
			} else {
				crests = crests[:len(crests)-1]
			}
			return frames(chain[i].Time) - 2*outward
		}
		at, middle := frames(chain[i].Time), middleAt(chain, i)
		for range frames(cycleAround(chain, inner).Duration() / 4) {
			next := at + outward
			if next < 0 || next >= len(smooth) || !((smooth[next]-middle)*(chain[i].Cents-middle) > 0) {
				break
			}
			at = next
		}
		return at
	}
	s = spanOf(edge(0, -1), edge(len(chain)-1, 1)+1)
	return s, crests
}
