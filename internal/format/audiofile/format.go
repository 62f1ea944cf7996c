// Package audiofile streams sound from and to files in constant memory.
//
// It reads WAV, AIFF, FLAC and MP3 itself and other formats through ffmpeg, and
// writes WAV, AIFF and FLAC. Samples are interleaved, with full scale at ±1.
// Every error names the file.
package audiofile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Stdio is the path that means standard input or standard output.
const Stdio = "-"

// The limits on what is read and written.
const (
	minSampleRate = 8000
	maxSampleRate = 384000
	maxChannels   = 64
)

// A Format describes the samples of a file.
type Format struct {
	SampleRate int
	Channels   int
	Depth      Depth
}

func (f Format) check() error {
	switch {
	case f.Channels < 1 || f.Channels > maxChannels:
		return fmt.Errorf("%d channels is outside the limit of 1 to %d", f.Channels, maxChannels)
	case f.SampleRate < minSampleRate || f.SampleRate > maxSampleRate:
		return fmt.Errorf("sample rate %d Hz is outside the limit of %d to %d Hz", f.SampleRate, minSampleRate, maxSampleRate)
	}
	return nil
}

func (f Format) frameBytes() int { return f.Channels * f.Depth.bytes() }

// A Depth is a way to store a sample. A file that has none of these, such as
// 12-bit or µ-law, is given the smallest that holds its samples exactly.
type Depth int

// The depths. The zero Depth is not one.
const (
	Int8 Depth = iota + 1
	Int16
	Int24
	Int32
	Float32
	Float64
)

var depthNames = []string{Int8: "8", Int16: "16", Int24: "24", Int32: "32", Float32: "float", Float64: "double"}

// ParseDepth reads 8, 16, 24, 32, float (or 32f) and double (or 64f, 64).
func ParseDepth(text string) (Depth, error) {
	word := strings.ToLower(text)
	switch word {
	case "32f", "f32", "float32":
		return Float32, nil
	case "64", "64f", "f64", "float64":
		return Float64, nil
	}
	if i := slices.Index(depthNames, word); i > 0 {
		return Depth(i), nil
	}
	return 0, fmt.Errorf("the depth is one of %s, not %q", strings.Join(depthNames[1:], ", "), text)
}

// intDepth is the smallest Depth that holds integers of 1 to 32 bits.
func intDepth(bits int) Depth { return Depth((bits + 7) / 8) }

// String words the depth as in "24-bit" or "32-bit float".
func (d Depth) String() string {
	if d.isFloat() {
		return fmt.Sprintf("%d-bit float", d.bits())
	}
	return fmt.Sprintf("%d-bit", d.bits())
}

// Wide reports whether the depth holds more than a float32 does.
func (d Depth) Wide() bool { return d == Int32 || d == Float64 }

func (d Depth) isFloat() bool { return d >= Float32 }
func (d Depth) bits() int     { return 8 * d.bytes() }

func (d Depth) bytes() int {
	return [...]int{Int8: 1, Int16: 2, Int24: 3, Int32: 4, Float32: 4, Float64: 8}[d]
}

// A Container is a kind of file.
type Container string

// The containers that can be written.
const (
	WAV  Container = "WAV"
	AIFF Container = "AIFF"
	FLAC Container = "FLAC"
)

// ParseContainer reads the name or extension of a container that can be written.
func ParseContainer(text string) (Container, error) {
	switch strings.ToLower(strings.TrimPrefix(text, ".")) {
	case "wav", "wave", "bwf", "rf64":
		return WAV, nil
	case "aif", "aiff", "aifc":
		return AIFF, nil
	case "flac":
		return FLAC, nil
	}
	return "", fmt.Errorf("the format is wav, aiff or flac, not %q", text)
}

// ContainerFor picks the container to write by the path's extension; WAV for [Stdio].
func ContainerFor(path string) (Container, error) {
	if path == Stdio {
		return WAV, nil
	}
	c, err := ParseContainer(filepath.Ext(path))
	if err != nil {
		return "", fmt.Errorf("%s: the output's name must end in .wav, .aiff or .flac", path)
	}
	return c, nil
}

// Nearest returns d if the container can store it, and else the best that it can.
func (c Container) Nearest(d Depth) Depth {
	if c == FLAC {
		return min(d, Int24)
	}
	return d
}
