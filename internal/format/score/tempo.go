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
	tracks := f.tracks
	if f.format == 2 {
		tracks = tracks[track : track+1]
	}
	changes := func(yield func(stretch) bool) {
		for _, t := range tracks {
			for e := range t.events {
				if !e.is(metaTempo) || len(e.body) != 3 {
					continue
				}
				micros := int(e.body[0])<<16 | int(e.body[1])<<8 | int(e.body[2])
				if micros > 0 && !yield(stretch{tick: e.tick, secondsPerTick: float64(micros) / 1e6 / float64(f.division)}) {
					return
				}
			}
		}
	}
	count := 1
	for range changes { // growing the slice would take several times its size
		count++
	}
	c := append(make(clock, 0, count), stretch{secondsPerTick: 0.5 / float64(f.division)}) // 120 BPM until the file says otherwise
	c = slices.AppendSeq(c, changes)
	slices.SortStableFunc(c, func(a, b stretch) int { return cmp.Compare(a.tick, b.tick) })
	for i := 1; i < len(c); i++ {
		c[i].seconds = c[i-1 : i].seconds(c[i].tick)
	}
	return c
}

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
