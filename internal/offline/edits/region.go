package edits

const (
	// The effect listens for this long before a region, to know the vibrato and the performer.
	preRollSeconds = 2.0
	// Once bypassed, the effect takes up to this long to glide into the dry sound.
	tailSeconds = 0.35
	// After this long the effect starts afresh at the next region. A longer run would be
	// slow to play from the middle, and shorter ones spend their time on pre-rolls.
	runSeconds = 3.0
	// Edited notes that go on for longer than this are cut into several regions, for the same reason.
	longestSeconds = 10.0
)

// A region is the frames, around one edited note or several close ones, that come from the effect.
//
// The effect remembers what it has heard, so its samples depend on where it
// began. That is fixed by the edits alone, as the region's origin, so a region
// sounds the same whether the take is played from its start or from anywhere else.
type region struct {
	origin, from, to int64
	editsFrom        int64 // from, or after a splice, that of the first region that is spliced
	spliced          bool  // it ends in a splice into the next region, not in the dry sound
}

// regions returns them in order of time, at a sample rate.
func (p *Plan) regions(rate float64) (all []region) {
	preRoll := int64(preRollSeconds * rate)
	for _, whole := range p.uncutRegions(rate) {
		length := whole.to - whole.from
		parts := 1 + length/int64(longestSeconds*rate)
		for i, r := int64(1), whole; i <= parts; i++ {
			r.to, r.spliced = whole.from+i*length/parts, i < parts
			all = append(all, r)
			r.origin, r.from = r.to-preRoll, r.to
		}
	}
	return all
}

func (p *Plan) uncutRegions(rate float64) (all []region) {
	for _, n := range p.notes {
		from, to := int64(max(0, n.Start-edgeSeconds-smoothSeconds)*rate), int64((n.End+tailSeconds)*rate)
		origin := max(0, from-int64(preRollSeconds*rate))
		if len(all) > 0 {
			last := &all[len(all)-1]
			if from < last.to {
				last.to = to
				continue
			}
			if origin < last.to && float64(origin-last.origin) < runSeconds*rate {
				origin = last.origin
			}
		}
		all = append(all, region{origin: origin, from: from, to: to, editsFrom: from})
	}
	return all
}
