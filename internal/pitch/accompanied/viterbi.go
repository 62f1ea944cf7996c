package accompanied

import "math"

const (
	maxSlope       = 100 / binCents // bins a frame: the paper's first-difference term
	maxBend        = 50 / binCents  // change of slope a frame: where its Gaussian is cut off
	bendSigma      = 50.0           // cents; that Gaussian's width
	slopes         = 2*maxSlope + 1
	leapt     int8 = math.MaxInt8

	// The paper forbids steeper moves. A singer does leap across a consonant,
	// so here they cost as much as three frames with nothing on the path.
	leapCost = 7
	// Salience counts from this share of the frame's best, so that no one frame can break a note.
	salienceFloor = 0.1
)

// bestPath returns the pitch at each frame of the search that maximises the paper's
// objective. A state is a pitch and the step that led to it.
func bestPath(salience [][]float32, g grid) []frame {
	var bendCost [2*maxBend + 1]float32
	for i := range bendCost {
		z := float64(i-maxBend) * binCents / bendSigma
		bendCost[i] = float32(z * z / 2)
	}
	states := g.bins * slopes
	score, next := make([]float32, states), make([]float32, states)
	bends := make([]int8, searchFrames*states) // how each state was reached
	leaders := make([]int, searchFrames)       // the best state of each frame
	leader := 0
	for t := range searchFrames {
		var top float32
		for _, row := range salience {
			top = max(top, row[t])
		}
		base, from := score[leader], bends[t*states:]
		for bin, row := range salience {
			fit := float32(math.Log(float64(salienceFloor + max(0, row[t])/(top+1e-20))))
			for s := range slopes {
				best, how := base-leapCost, leapt
				if before := bin - (s - maxSlope); before >= 0 && before < g.bins {
					for p := max(0, s-maxBend); p <= min(slopes-1, s+maxBend); p++ {
						if v := score[before*slopes+p] - bendCost[p-s+maxBend]; v > best {
							best, how = v, int8(p)
						}
					}
				}
				next[bin*slopes+s], from[bin*slopes+s] = best-base+fit, how
			}
		}
		score, next = next, score
		for i, v := range score {
			if v > score[leader] {
				leader = i
			}
		}
		leaders[t] = leader
	}
	path := make([]frame, searchFrames)
	for t, state := searchFrames-1, leader; t >= 0; t-- {
		bin, s := state/slopes, state%slopes
		path[t] = frame{cents: g.cents(bin), salience: float64(salience[bin][t])}
		if how := bends[t*states+state]; how != leapt {
			state = (bin-(s-maxSlope))*slopes + int(how)
		} else if t > 0 {
			state = leaders[t-1]
		}
	}
	return path
}
