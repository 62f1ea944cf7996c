package analysis

import "github.com/vibfx/vibfx/internal/pitch"

// Of the papers' methods, most only measure a stretch that is handed to them,
// and the rest give no threshold. So all detect in one way: a window slides
// along each note, and a section is a run of windows that show vibrato.
const (
	windowHop       = 0.05 // seconds
	leastConfidence = 0.6
	shallowest      = 5   // cents
	shortestRun     = 0.5 // seconds
	// steadyRate is how far the rate may differ from one window to the next, as a share.
	steadyRate = 0.2
)

// A localEstimate is a method's estimate of one window.
type localEstimate struct {
	Span
	Estimate
}

// estimateWindows collects the method's estimates along a span in which the contour has no gaps.
// x is the contour of that span.
func (m Method) estimateWindows(x excerpt, s Span, sound *Sound) []localEstimate {
	size := min(frames(methods[m].detectOver), x.frames())
	if size < frames(shortestMeasured) {
		return nil
	}
	var windows []localEstimate
	for i := 0; i+size <= x.frames(); i += frames(windowHop) {
		v := localEstimate{Span: Span{s.Start + float64(i)*pitch.Step, s.Start + float64(i+size)*pitch.Step}}
		if m.NeedsSound() {
			v.Estimate = methods[m].fromSound(sound, (v.Start+v.End)/2, x.part(i, size).values())
		} else {
			v.Estimate = methods[m].estimate(x.part(i, size))
		}
		windows = append(windows, v)
	}
	return windows
}

// vibratoSpans returns the spans that the windows call vibrato.
func (m Method) vibratoSpans(windows []localEstimate) []Span {
	isVibrato := func(i int) bool {
		v := windows[i]
		if v.Confidence < leastConfidence {
			return false
		}
		return m == Envelope || v.Extent >= shallowest && slowestRate <= v.Rate && v.Rate <= fastestRate &&
			contrast(v.Rate, windows[max(i-1, 0)].Rate) <= steadyRate
	}
	var spans []Span
	for from, to := range runs(len(windows), isVibrato) {
		s := Span{windows[from].Start, windows[to-1].End}
		if s.Duration() < shortestRun {
			continue
		}
		// A window shows vibrato while part of it is still outside the vibrato.
		overhang := windows[from].Duration() * 0.3
		if from > 0 {
			s.Start += overhang
		}
		if to < len(windows) {
			s.End -= overhang
		}
		if n := len(spans) - 1; n >= 0 && s.Start <= spans[n].End {
			spans[n].End = s.End
		} else {
			spans = append(spans, s)
		}
	}
	return spans
}

// fromWindows is the estimate of a span by a method that reads the sound, from
// its windows. x is the contour of that span.
func (m Method) fromWindows(windows []localEstimate, x excerpt, s Span) Estimate {
	var estimates []Estimate
	var confidence float64
	for _, v := range windows {
		if centre := (v.Start + v.End) / 2; s.Start <= centre && centre <= s.End {
			estimates = append(estimates, v.Estimate)
			confidence += v.Confidence
		}
	}
	if m != Envelope {
		return pooled(estimates)
	}
	e := m.measure(x)
	e.Confidence = share(confidence / float64(len(estimates)))
	return e
}
