package score

import (
	"cmp"
	"slices"
	"sort"
)

// A clock converts between ticks and seconds. It holds one stretch for each tempo, the first from tick 0.
type clock []stretch

type stretch struct {
	tick           int64
	seconds        float64
	secondsPerTick float64
}

// clock is the tempo map that a track plays by.
func (f *File) clock(track int) clock {
	if f.division&0x8000 != 0 { // time code: frames a second, negated, and ticks a frame
		frames := -float64(int8(f.division >> 8))
		if frames == 29 {
			frames = 30 / 1.001
		}
		return clock{{secondsPerTick: 1 / (frames * float64(f.division&0xFF))}}
	}
	var changes []event
	for i, t := range f.tracks {
		for _, e := range t.events {
			if e.is(metaTempo) && len(e.data) == 3 && (f.format != 2 || i == track) {
				changes = append(changes, e)
			}
		}
	}
	slices.SortStableFunc(changes, byTick)
	c := clock{{secondsPerTick: 0.5 / float64(f.division)}} // 120 BPM until the file says otherwise
	for _, e := range changes {
		if micros := int(e.data[0])<<16 | int(e.data[1])<<8 | int(e.data[2]); micros > 0 {
			c = append(c, stretch{e.tick, c.seconds(e.tick), float64(micros) / 1e6 / float64(f.division)})
		}
	}
	return c
}

func byTick(a, b event) int { return cmp.Compare(a.tick, b.tick) }

func (c clock) stretchAt(tick int64) stretch {
	return c[sort.Search(len(c), func(i int) bool { return c[i].tick > tick })-1]
}

func (c clock) seconds(tick int64) float64 {
	s := c.stretchAt(tick)
	return s.seconds + float64(tick-s.tick)*s.secondsPerTick
}

// after is the tick nearest to some seconds after another, at that one's tempo, and at least the next.
func (c clock) after(tick int64, seconds float64) int64 {
	return tick + max(1, int64(seconds/c.stretchAt(tick).secondsPerTick+0.5))
}
