package effect

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	levelSeconds = 0.01 // over which the power is smoothed

	// A note is over once its level has been this far, for this long, under a peak
	// that falls as fast as a diminuendo can. A room's tail falls faster, and a consonant is briefer.
	releaseDB, releasedSeconds = 8.0, 0.06
	diminuendoDB               = 13.0 // a second

	// The performer is back when the level rises this far from its lowest. So they
	// are if the pitch changes or the level stops falling, unless it is this far under theirs.
	onsetDB                 = 9.0
	fallDB, levelledSeconds = 1.5, 0.35
	distantDB               = 25.0

	// Hum is this near to a low harmonic of the mains, none of which is a note at
	// concert pitch, and is distant from the performer or under this level.
	humCents, humSeconds = 12.0, 0.1
	humDB                = -42.0
)

var mainsHz = [...]float64{50, 60, 100, 120, 150, 180}

// background tells the performer from what is heard when they stop: a room's
// tail, mains hum, or any tone that was there all along. A soft note differs from those in having an onset.
type background struct {
	power       float64
	peak, low   float64 // dB: the falling peak, and the lowest level since the release
	performerDB float64 // the peak at the last release
	released    float64 // seconds since the release; 0 within a note
	levelled    float64 // seconds since the level fell further
	hz          float64 // the pitch at the release
	moved       float64 // seconds for which there has been another
	offMains    float64 // cents, a running mean
	pitched     bool
}

func newBackground() background {
	return background{hz: 1, peak: pitch.LevelDB(0), performerDB: pitch.LevelDB(0)}
}

// next takes an estimate dt after the last, and reports whether it is not of the performer.
func (b *background) next(e *pitch.Estimate, dt float64) bool {
	b.power += (e.Power + 1e-30 - b.power) * dt / (dt + levelSeconds)
	level := pitch.LevelDB(b.power)
	distant := level < b.performerDB-distantDB
	hum := b.atMains(e.Hz, dt) && (distant || level < humDB)

	if b.released == 0 {
		if b.peak = max(level, b.peak-diminuendoDB*dt); level < b.peak-releaseDB {
			b.released, b.levelled, b.moved, b.low, b.performerDB = dt, 0, 0, level, max(b.peak, b.performerDB-onsetDB)
		} else if e.Hz > 0 {
			b.hz = e.Hz
		}
		return hum
	}
	b.released, b.levelled, b.moved = b.released+dt, b.levelled+dt, b.moved+dt
	if level < b.low-fallDB {
		b.low, b.levelled = level, 0
	}
	if e.Hz == 0 || math.Abs(math.Remainder(1200*dsp.Log2(e.Hz/b.hz), 1200)) < 2*changeCents {
		b.moved = 0
	}
	if level > b.low+onsetDB || !distant && e.Hz > 0 && (b.levelled > levelledSeconds || b.moved > releasedSeconds) {
		b.released, b.peak = 0, level
	}
	return hum || b.released > releasedSeconds
}

// atMains is whether a pitch has lately stayed at one of the mains'.
func (b *background) atMains(hz, dt float64) bool {
	if hz == 0 {
		b.pitched = false
		return false
	}
	off := 3 * humCents
	if hz < 1.1*mainsHz[len(mainsHz)-1] {
		for _, mains := range mainsHz {
			off = min(off, math.Abs(hz/mains-1)*(1200/math.Ln2))
		}
	}
	if b.offMains += (off - b.offMains) * dt / humSeconds; !b.pitched {
		b.offMains, b.pitched = off, true
	}
	return b.offMains < humCents
}
