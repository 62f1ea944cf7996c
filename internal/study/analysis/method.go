package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Method is a way to find and measure vibrato. The zero value is the default, fused.
type Method int

// The methods, each described in the file of its name.
const (
	Fused Method = iota
	Extrema
	AR
	Analytic
	Envelope
	Model
	Autocorrelation
	Likelihood
	Spectrum
	methodCount
)

// An estimator gives its estimate of an excerpt.
type estimator func(excerpt) Estimate

// A soundEstimator gives its estimate of the sound around a time. The contour is that
// of the same stretch of time.
type soundEstimator func(sound *Sound, at float64, contour []float64) Estimate

var methods = [methodCount]struct {
	name string
	// detectOver and measureOver are the lengths, in seconds, of the windows on
	// which the method decides that there is vibrato, and measures it.
	detectOver, measureOver float64
	estimate                estimator
	fromSound               soundEstimator // if the method works on the sound; estimate then serves for tremolo
}{
	Fused:           {"fused", 0, wholeSection, fused, nil},
	Extrema:         {"extrema", 0.7, wholeSection, extrema, nil},
	AR:              {"ar", 0.3, 0.3, autoregressive, nil},
	Analytic:        {"analytic", 0.6, wholeSection, analytic, nil},
	Envelope:        {"envelope", 0.25, wholeSection, extrema, envelopeDistortion},
	Model:           {"model", 0.45, likelihoodWindow, likelihood, spectrumModel},
	Autocorrelation: {"autocorrelation", 0.7, longWindow, autocorrelation, nil},
	Likelihood:      {"likelihood", likelihoodWindow, likelihoodWindow, likelihood, nil},
	Spectrum:        {"spectrum", 0.7, longWindow, filteredSpectrum, nil},
}

// Windows, in seconds.
const (
	likelihoodWindow = 0.5 // two of the slowest usual cycles, in which a rate hardly moves
	longWindow       = 3   // the length of Loni and Subbaraman's excerpts
	// wholeSection is longer than any breath or bow. It bounds the memory that an endless note takes.
	wholeSection = 60
)

// Methods lists every method, the default first.
func Methods() []Method {
	all := make([]Method, methodCount)
	for i := range all {
		all[i] = Method(i)
	}
	return all
}

// MethodNames lists the names of [Methods].
func MethodNames() []string {
	var names []string
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

// ParseMethod finds a method by name, in any case.
func ParseMethod(name string) (Method, error) {
	if i := slices.Index(MethodNames(), strings.ToLower(strings.TrimSpace(name))); i >= 0 {
		return Method(i), nil
	}
	return 0, fmt.Errorf("method is one of %s, not %q", strings.Join(MethodNames(), ", "), name)
}

// String returns the method's name.
func (m Method) String() string { return methods[m].name }

// NeedsSound reports whether the method reads the sound as well as its contour.
func (m Method) NeedsSound() bool { return methods[m].fromSound != nil }

// shortestMeasured, in seconds, holds a cycle of the fastest vibrato.
const shortestMeasured = 0.12

// measure gives the method's estimate of a contour of any length.
func (m Method) measure(x excerpt) Estimate {
	if x.frames() < frames(shortestMeasured) {
		return Estimate{}
	}
	return overWindows(x, methods[m].measureOver, methods[m].estimate)
}

// overWindows pools the estimates of windows that cover x, overlapping by about half.
func overWindows(x excerpt, seconds float64, estimate estimator) Estimate {
	size := frames(seconds)
	if x.frames() <= size {
		return estimate(x)
	}
	hops := (2*(x.frames()-size) + size - 1) / size
	estimates := make([]Estimate, hops+1)
	for i := range estimates {
		estimates[i] = estimate(x.part(i*(x.frames()-size)/hops, size))
	}
	return pooled(estimates)
}

// pooled averages estimates of different times. One whose rate is far from the
// rest counts only against the confidence.
func pooled(estimates []Estimate) Estimate {
	const farthest = 0.35 // as a share of the median rate
	var rates []float64
	for _, e := range estimates {
		if e.Rate > 0 {
			rates = append(rates, e.Rate)
		}
	}
	if rates == nil {
		return Estimate{}
	}
	slices.Sort(rates)
	usual := rates[len(rates)/2]
	var sum Estimate
	var n float64
	for _, e := range estimates {
		if math.Abs(e.Rate-usual) <= farthest*usual {
			sum = Estimate{sum.Rate + e.Rate, sum.Extent + e.Extent, sum.Confidence + e.Confidence}
			n++
		}
	}
	return Estimate{sum.Rate / n, sum.Extent / n, sum.Confidence / float64(len(estimates))}
}
