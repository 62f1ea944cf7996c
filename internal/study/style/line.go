package style

import (
	"bytes"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/vibfx/vibfx/internal/dsp"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/expression"
	"github.com/vibfx/vibfx/internal/study/report"
	"github.com/vibfx/vibfx/internal/synth"
)

// How the demo voice sings a line. Times are in seconds.
const (
	sungRate   = 48000
	sungBreath = 0.02
	tail       = 0.2  // of silence after the last note
	slur       = 0.05 // from one note's pitch to the next's
	fade       = 0.02 // at a phrase's edges
	legatoGap  = 0.03 // a shorter gap between notes is sung through
	repeatDB   = 12   // the dip that parts two notes of one pitch
)

// A line is written notes with a bend on them.
type line struct {
	notes []expression.Note
	bend  expression.Bend
}

func (l line) seconds() float64 { return l.notes[len(l.notes)-1].End + tail }

// staircase is a contour of notes alone.
func staircase(notes []expression.Note, frames int) []float64 {
	cents := slices.Repeat([]float64{math.NaN()}, frames)
	for _, n := range notes {
		for i, to := n.Frames(frames); i < to; i++ {
			cents[i] = n.Cents
		}
	}
	return cents
}

func (l line) contour() []float64 {
	cents := staircase(l.notes, int(l.seconds()/pitch.Step))
	for i := range cents {
		cents[i] += l.bend.At(float64(i) * pitch.Step)
	}
	return cents
}

// writeCSV stores the contour in the form that analyze gives.
func (l line) writeCSV(path string) error {
	var text bytes.Buffer
	set := report.Set{Files: []*report.File{{Result: analysis.Result{Cents: l.contour()}}}}
	if err := set.WriteContour(&text); err != nil {
		return err
	}
	return userfile.Write(path, text.Bytes())
}

// joined reports whether note i is sung on from the one before.
func (l line) joined(i int) bool {
	return i > 0 && i < len(l.notes) && l.notes[i].Start-l.notes[i-1].End < legatoGap
}

// at is the index of the note that sounds at a time.
func (l line) at(t float64) (i int, ok bool) {
	i = sort.Search(len(l.notes), func(i int) bool { return l.notes[i].Start > t }) - 1
	return i, i >= 0 && (t < l.notes[i].End || l.joined(i+1))
}

func (l line) hz(t float64) float64 {
	i, ok := l.at(t)
	if !ok {
		return 0
	}
	n := l.notes[i]
	cents := n.Cents + l.bend.At(t)
	if l.joined(i) {
		cents += (l.notes[i-1].Cents - n.Cents) * (1 - dsp.Ramp(t, n.Start, n.Start+min(slur, n.Length)))
	}
	return pitch.Hz(cents)
}

func (l line) levelDB(t float64) float64 {
	i, ok := l.at(t)
	if !ok {
		return math.Inf(-1)
	}
	// edge is the level near the boundary before note k.
	edge := func(k int, distance float64) float64 {
		switch open := dsp.Ramp(distance, 0, fade); {
		case !l.joined(k):
			return 20 * math.Log10(open)
		case l.notes[k].Key == l.notes[k-1].Key:
			return repeatDB * (open - 1)
		}
		return 0
	}
	return synth.DefaultLevelDB + edge(i, t-l.notes[i].Start) + edge(i+1, l.notes[i].End-t)
}

// sing stores the line as the demo voice sings it.
func (l line) sing(ctx context.Context, path string, progress func(float64)) error {
	out, err := audiofile.Create(path, audiofile.Format{SampleRate: sungRate, Channels: 1, Depth: audiofile.Int16})
	if err != nil {
		return err
	}
	defer out.Discard()
	voice := synth.Voice{Pitch: l.hz, Level: l.levelDB, Breath: sungBreath}.Stream(sungRate)
	block, total := make([]float32, 1<<14), int(l.seconds()*sungRate)
	for done := 0; done < total; done += len(block) {
		if err := ctx.Err(); err != nil {
			return err
		}
		block = block[:min(len(block), total-done)]
		voice.Fill(block)
		if err := out.Write(block); err != nil {
			return err
		}
		progress(float64(done) / float64(total))
	}
	return out.Close()
}
