package editor

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/synth"
)

// longTake returns options for the file that VIBFX_TAKE names, or else for
// five minutes of the demo's phrase, in mono at 48 kHz and 24 bits.
func longTake(b *testing.B) Options {
	o := Options{Take: os.Getenv("VIBFX_TAKE"), Edits: filepath.Join(b.TempDir(), "edits.toml")}
	if o.Take == "" {
		o.Take = filepath.Join(b.TempDir(), "take.wav")
		format := audiofile.Format{SampleRate: 48000, Channels: 1, Depth: audiofile.Int24}
		samples := slices.Repeat(synth.Demo().Render(format.SampleRate, synth.DemoSeconds), 34)
		if err := audiofile.WriteFile(o.Take, format, samples[:300*format.SampleRate]); err != nil {
			b.Fatal(err)
		}
	}
	return o
}

// BenchmarkOpen times all that the program does before the page can draw a take.
func BenchmarkOpen(b *testing.B) {
	o := longTake(b)
	for b.Loop() {
		s := open(b, o)
		s.ask("GET", "/take", "", http.StatusOK)
		s.ask("GET", "/curves", "", http.StatusOK)
	}
}

// BenchmarkHearAnEdit times saving an edit and rendering the first half second of one of its notes, for each note in turn.
func BenchmarkHearAnEdit(b *testing.B) {
	s := open(b, longTake(b))
	notes := s.all(edits.Replace)
	for _, scope := range []string{"one note", "all notes"} {
		b.Run(scope, func(b *testing.B) {
			var times []time.Duration
			for s.t = b; b.Loop(); {
				i, began := len(times)*37%len(notes), time.Now()
				if scope == "one note" {
					s.save(http.StatusOK, notes[i])
				} else {
					s.save(http.StatusOK, notes...)
				}
				s.ask("GET", fmt.Sprintf("/sound/edited?from=%d&count=%d", int(notes[i].Start*float64(s.take.SampleRate)), s.take.SampleRate/2), "", http.StatusOK)
				times = append(times, time.Since(began))
			}
			b.ReportMetric(slices.Max(times).Seconds()*1000, "worst-ms")
		})
	}
}
