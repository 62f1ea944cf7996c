package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/pitch"
)

const (
	shortWindow   = 0.02 // seconds; the long one is three times as long
	envelopeTopHz = 5000
	// clearSlope, per kHz, is the distortion at which the confidence is a half.
	clearSlope = 0.012
)

// envelopeDistortion is the method of Rossignol et al. (1999, 2.2), which only
// detects. Vibrato smears each partial in proportion to its frequency, so the
// spectral envelope through a 60 ms window falls below that through a 20 ms
// one by a share that grows with frequency. The slope of that share is the evidence.
//
// The paper's short window cannot part the harmonics of a pitch under 200 Hz, so
// there both windows grow to keep four periods in it. The slope swings twice in
// each cycle, so it is averaged over a quarter of a second. A glide smears
// partials just as well, and this method cannot tell the two apart.
func envelopeDistortion(sound *Sound, at float64, contour []float64) Estimate {
	const moments = 7
	hz, length := pitch.Hz(stat.Mean(contour, nil)), float64(len(contour))*pitch.Step
	short := int(max(shortWindow, 4/hz) * float64(sound.SampleRate) / 2)
	samples := make([]float64, 6*short)
	var sum float64
	for i := range moments {
		sound.Window(samples, at+length*((float64(i)+0.5)/moments-0.5))
		sum += distortionSlope(samples[2*short:4*short], samples, hz, float64(sound.SampleRate))
	}
	slope := max(0, sum/moments)
	return Estimate{Confidence: slope / (slope + clearSlope)}
}

// distortionSlope is the slope, per kHz, of the relative difference between the
// envelopes of two windows on a sound whose pitch is near hz.
func distortionSlope(short, long []float64, hz, sampleRate float64) float64 {
	size := dsp.PowerOfTwoFrom(len(long))
	bin := sampleRate / float64(size)
	top := min(int(max(envelopeTopHz, 3.5*hz)/bin), size/2)
	reach := max(1, int(hz/2/bin))
	brief := envelopePeaks(magnitudes(fft(dsp.Tapered(short), size)[:top]), reach)
	smeared := magnitudes(fft(dsp.Tapered(long), size)[:top])
	var kHz, difference []float64
	for _, peak := range brief {
		// Both envelopes are lines between peaks, so they are compared at the peaks.
		low := max(int(peak.At)-reach, 0)
		other := dsp.ExtremumAt(smeared, low+floats.MaxIdx(smeared[low:min(int(peak.At)+reach+1, top)]))
		kHz, difference = append(kHz, peak.At*bin/1000), append(difference, 1-other.Value/peak.Value)
	}
	if len(kHz) < 2 {
		return 0
	}
	_, slope := stat.LinearRegression(kHz, difference, nil, false)
	if math.IsNaN(slope) {
		return 0
	}
	return slope
}

// envelopePeaks finds the corners of a spectral envelope, after Serra (1989):
// the local maxima, less those that are small beside their neighbours within
// reach bins, or that stand no clearer of the valleys than noise does.
func envelopePeaks(spectrum []float64, reach int) []dsp.Extremum {
	const (
		aboveValley = 5    // 14 dB
		belowTop    = 3e-3 // 50 dB
	)
	var peaks []dsp.Extremum
	floor := belowTop * floats.Max(spectrum)
	for i := reach; i < len(spectrum)-reach; i++ {
		around := spectrum[i-reach : i+reach+1]
		if v := spectrum[i]; v > floor && v > spectrum[i-1] && v == floats.Max(around) && v > aboveValley*max(around[0], around[2*reach]) {
			peaks = append(peaks, dsp.ExtremumAt(spectrum, i))
		}
	}
	return peaks
}
