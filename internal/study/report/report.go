// Package report runs packages analysis and partials on sound files, and writes out
// the results. A [Job] streams one file into a [File]. A [Set] of those goes out as
// a table, JSON, CSV, Audacity labels, a contour, or an HTML page with inline SVG.
package report

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"

	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

// A Set is the analysis of some recordings by one method.
type Set struct {
	Method analysis.Method
	Files  []*File
}

// A File is the analysis of one recording.
type File struct {
	Path    string
	Seconds float64
	analysis.Result
	Partials [][]partials.Partial // of each section, or nil
	Warnings []string             // about the sound file
	Err      error                // why there is no analysis

	pictures filePictures // left by Illustrate
}

// Sections lists those of every file.
func (s Set) Sections() []analysis.Section {
	var all []analysis.Section
	for _, f := range s.Files {
		all = append(all, f.Sections...)
	}
	return all
}

// Vibrato lists the sections, less any that were measured on request in a file without vibrato.
func (s Set) Vibrato() []analysis.Section {
	var all []analysis.Section
	for _, f := range s.Files {
		if f.Verdict == analysis.HasVibrato {
			all = append(all, f.Sections...)
		}
	}
	return all
}

// Source says where the set's figures come from, for a preset made of them.
func (s Set) Source() string {
	where := userfile.Counted(len(s.Files), "file")
	if len(s.Files) == 1 {
		where = userfile.Printable(filepath.Base(s.Files[0].Path))
	}
	return fmt.Sprintf("Medians over %s of vibrato in %s, by vibfx analyze.", userfile.Counted(len(s.Vibrato()), "section"), where)
}

// partialsOf returns those of section i, if any were measured.
func (f *File) partialsOf(i int) []partials.Partial {
	if f.Partials == nil {
		return nil
	}
	return f.Partials[i]
}

// message is the verdict in words, or the error.
func (f *File) message() string {
	if f.Err != nil {
		return f.Err.Error()
	}
	return f.Verdict.Explain()
}

// fixed writes a number with so many decimals, and never as "-0".
func fixed(v float64, decimals int) string {
	return strconv.FormatFloat(rounded(v, decimals), 'f', decimals, 64)
}

func rounded(v float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(v*scale)/scale + 0
}

func degrees(radians float64) float64 { return radians * 180 / math.Pi }
