package analysis

import "math"

// The rates, in Hz, that count as vibrato: Rossignol's band.
const slowestRate, fastestRate = 3.0, 11.0

const (
	widestSwing = 520  // cents from peak to trough; beyond it lies melody
	ruledOut    = -1e9 // the evidence of a cycle that cannot be vibrato
	enough      = 3.0  // the evidence that makes a section
)

// evidence says how much the cycle around turns[i] speaks for vibrato.
func evidence(turns []Turn, i int) float64 {
	c := cycleAround(turns, i)
	up, down := swing(turns[i-1], turns[i]), swing(turns[i], turns[i+1])
	least := min(up, down)
	if c.Rate < slowestRate || c.Rate > fastestRate || max(up, down) > widestSwing || least < 8 || math.Abs(up-down) > 0.7*least+5 {
		return ruledOut
	}
	if least < 16 {
		return 0.3
	}
	return 0.8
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
			chains = append(chains, turns[first-1:last+2])
			first = last + 1
		}
	}
	return chains
}

// chainSpan reaches from where the pitch leaves the midline for the chain's
// first turning point to where it comes back from the last.
func chainSpan(chain []Turn) Span {
	last := len(chain) - 1
	return Span{
		chain[0].Time - cycleAround(chain, 1).Duration()/4,
		chain[last].Time + cycleAround(chain, last-1).Duration()/4,
	}
}
