// Package dsp holds the signal processing that the other packages share. None of
// it does I/O.
//
// For the audio thread, with no allocation once they are made: the vector
// kernels ([Dot], [Correlate], [Turn] and others, in assembly on amd64 and arm64,
// each with a twin in plain Go), what is built on them ([Harmonics], [Matrix]), reading between samples
// ([Sinc]), the recent past of a stream ([Tape]), and small curves such as [Ramp].
//
// For files and contours, allocating as they go: filters that run both ways
// ([Cascade]), turning points ([Extrema]), spectra ([Tapered], [Transform]) and
// changes of sample rate ([Resampler]).
package dsp
