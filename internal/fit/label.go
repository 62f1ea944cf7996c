package main

import (
	"math"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

// What counts as vibrato in a recording, after Rossignol et al. (1999): half
// cycles that are regular, about a midline that stays on one note.
const (
	fastestHz                 = 14           // what is faster is jitter
	shortestHalf, longestHalf = 0.048, 0.155 // s: 3.2 to 10 Hz
	leastSwing, mostSwing     = 8, 440       // cents from one turning point to the next
	unevenHalves              = 2.1          // the most by which a half cycle outlasts its neighbour
	briefHalves, longHalves   = 3, 6

	midlineSeconds = 0.2 // the deviation of the bell under which the midline is smoothed

	// Speech and ornaments have brief regular stretches by chance. They count as
	// vibrato only where long ones make up this share of the pitched time.
	habitShare = 0.06

	// How far a label is trusted in a brief vibrato, and where the pitch swings too unevenly to have a midline.
	briefSure, unevenSure = 0.8, 0.12
)

// A section is a stretch of vibrato, by its turning points in the contour's frames.
type section []dsp.Extremum

func (s section) halves() int { return len(s) - 1 }

// labelRecording finds the right answers for a contour, and returns its sections too.
func labelRecording(c pitch.Contour) (score, []section) {
	labels, pitched, long := make(score, len(c.Cents)), 0.0, 0.0
	var sections, uneven []section
	for start, end := 0, 1; start < len(labels); start, end = end, end+1 {
		for end < len(labels) && math.Abs(c.Cents[end]-c.Cents[end-1]) < 150 {
			end++
		}
		if pitched += float64(end - start - 1); float64(end-start)*scoreStep < briefHalves*shortestHalf {
			continue
		}
		turns := dsp.Extrema(dsp.Butterworth(dsp.PassBelow, 4, fastestHz*scoreStep).ZeroPhase(c.Cents[start:end], 20), leastSwing-1)
		for i := range turns {
			turns[i].At += float64(start)
		}
		sections, uneven = append(sections, stretches(turns, briefHalves, even)...), append(uneven, stretches(turns, 2, nil)...)
	}
	for _, s := range sections {
		if s.halves() >= longHalves {
			long += s[s.halves()].At - s[0].At
		}
	}
	for i := range labels {
		labels[i] = label{pitch: float32(c.Cents[i]), sure: 1}
	}
	habit := long > habitShare*pitched
	for _, s := range uneven {
		for i := max(0, int(s[0].At-longestHalf/scoreStep/2)); habit && i < min(len(labels), int(s[s.halves()].At+longestHalf/scoreStep/2)); i++ {
			labels[i].sure = unevenSure
		}
	}
	kept := sections[:0]
	for _, s := range sections {
		if habit || s.halves() >= longHalves {
			s.label(labels)
			kept = append(kept, s)
		} else if s.halves() > briefHalves {
			for i := int(s[0].At); i < int(s[s.halves()].At); i++ {
				labels[i].sure = unevenSure
			}
		}
	}
	return labels, kept
}

// even is whether two half cycles belong to one vibrato on one note.
func even(a, b, c dsp.Extremum) bool {
	first, second, narrower := b.At-a.At, c.At-b.At, min(math.Abs(b.Value-a.Value), math.Abs(c.Value-b.Value))
	return max(first, second) < unevenHalves*min(first, second) && math.Abs(c.Value-a.Value) < min(0.55*narrower+6, 0.2*narrower+35)
}

// stretches returns the runs of at least so many half cycles of a vibrato's length and size, each pair of which joins.
func stretches(turns []dsp.Extremum, least int, joins func(a, b, c dsp.Extremum) bool) (found []section) {
	plausible := func(i int) bool {
		length, swing := (turns[i+1].At-turns[i].At)*scoreStep, math.Abs(turns[i+1].Value-turns[i].Value)
		return length > shortestHalf && length < longestHalf && swing > leastSwing && swing < mostSwing
	}
	for first := 0; first+1 < len(turns); {
		last := first
		for last+1 < len(turns) && plausible(last) && (last == first || joins == nil || joins(turns[last-1], turns[last], turns[last+1])) {
			last++
		}
		if last-first >= least {
			found = append(found, turns[first:last+1])
		}
		first = max(last, first+1)
	}
	return found
}

// near returns the max/min midline, the rate and the extent about a frame, smoothed.
func (s section) near(at float64) (midline, rate, extent float64) {
	var sum, first, second, value, moment, length float64
	for i := range s.halves() {
		d := ((s[i].At+s[i+1].At)/2 - at) * scoreStep / midlineSeconds
		bell, middle := math.Exp(-d*d/2)+1e-9, (s[i].Value+s[i+1].Value)/2
		sum, first, second, value, moment = sum+bell, first+bell*d, second+bell*d*d, value+bell*middle, moment+bell*d*middle
		length, extent = length+bell*(s[i+1].At-s[i].At)*scoreStep, extent+bell*math.Abs(s[i+1].Value-s[i].Value)/2
	}
	second += sum / 2 // a line, but one that leans only half as readily beyond the ends
	return (second*value - first*moment) / (sum*second - first*first), sum / (2 * length), extent / sum
}

// label marks the section, and a quarter cycle each side, in which the swing comes from the midline and returns to it.
func (s section) label(labels score) {
	start, end := s[0].At, s[s.halves()].At
	quarter, sure := (end-start)/float64(2*s.halves()), 1.0
	if s.halves() < longHalves {
		sure = briefSure
	}
	for i := max(0, int(start-quarter)+1); i < min(len(labels), int(end+quarter)+1); i++ {
		at, l := dsp.Clamp(float64(i), start, end), &labels[i]
		midline, rate, extent := s.near(at)
		swing, outside := float64(l.pitch)-midline, math.Abs(float64(i)-at)/quarter
		if math.IsNaN(swing) || outside > 0 && l.held == 1 {
			continue
		}
		l.vibrato, l.held, l.rate, l.extent, l.sure = 1, 1, float32(rate), float32(extent), float32(sure)
		if outside > 0 {
			turn := s[0]
			if at == end {
				turn = s[s.halves()]
			}
			most := (turn.Value - midline) * math.Cos(outside*math.Pi/2)
			l.held, l.sure = float32(1-outside), float32(sure*(1-outside)/2+unevenSure)
			swing = dsp.Clamp(swing, min(0, 1.2*most), max(0, 1.2*most))
		}
		l.swing = float32(swing)
	}
}
