package report

import (
	"encoding/json"
	"io"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/analysis"
	"github.com/vibfx/vibfx/internal/study/partials"
)

// The keys below are promised to users' scripts: add to them, and change none.

type jsonSet struct {
	Method  string      `json:"method"`
	Files   []jsonFile  `json:"files"`
	Summary jsonSummary `json:"summary"`
}

type jsonFile struct {
	Path     string           `json:"path"`
	Error    string           `json:"error,omitempty"`
	Duration float64          `json:"duration_s"`
	Verdict  analysis.Verdict `json:"verdict,omitempty"`
	Message  string           `json:"message"`
	Sections []jsonSection    `json:"sections"`
	Notes    []jsonNote       `json:"notes"`
	Summary  jsonSummary      `json:"summary"`
}

type jsonSpan struct {
	Start float64 `json:"start_s"`
	End   float64 `json:"end_s"`
}

type jsonNote struct {
	jsonSpan
	Note  string  `json:"note"`
	Pitch float64 `json:"pitch_hz"`
}

type jsonSection struct {
	jsonNote
	Rate       float64       `json:"rate_hz"`
	Extent     float64       `json:"extent_cents"`
	Delay      float64       `json:"delay_s"`
	Regularity float64       `json:"regularity"`
	Confidence float64       `json:"confidence"`
	NoteIndex  int           `json:"note_index"`
	Tremolo    jsonTremolo   `json:"tremolo"`
	Cycles     []jsonCycle   `json:"cycles"`
	Partials   []jsonPartial `json:"partials,omitempty"`
}

type jsonTremolo struct {
	Rate       float64 `json:"rate_hz"`
	Extent     float64 `json:"extent_db"`
	Phase      float64 `json:"phase_deg"`
	Confidence float64 `json:"confidence"`
}

type jsonCycle struct {
	jsonSpan
	Rate   float64 `json:"rate_hz"`
	Extent float64 `json:"extent_cents"`
}

type jsonPartial struct {
	Number    int        `json:"number"`
	Frequency float64    `json:"frequency_hz"`
	Level     float64    `json:"level_db"`
	AMIndex   float64    `json:"am_index"`
	FMIndex   float64    `json:"fm_index_cents"`
	FMPercent float64    `json:"fm_index_percent"`
	Phase     float64    `json:"phase_deg"`
	Tracks    jsonTracks `json:"tracks"`
}

type jsonTracks struct {
	Step      float64   `json:"step_s"`
	Amplitude []float64 `json:"amplitude"`
	Frequency []float64 `json:"frequency_hz"`
}

type jsonSummary struct {
	Sections   int            `json:"sections"`
	Seconds    float64        `json:"vibrato_s"`
	Rate       *float64       `json:"mean_rate_hz"`
	Extent     *float64       `json:"mean_extent_cents"`
	Covariance *[2][2]float64 `json:"covariance"`
	Rates      jsonHistogram  `json:"rate_histogram"`
	Extents    jsonHistogram  `json:"extent_histogram"`
}

type jsonHistogram struct {
	From   float64 `json:"from"`
	Width  float64 `json:"width"`
	Counts []int   `json:"counts"`
}

// WriteJSON writes everything that is known of the set, except the contours.
func (s Set) WriteJSON(w io.Writer) error {
	set := jsonSet{s.Method.String(), each(s.Files, fileJSON), summaryJSON(s.Sections())}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(set)
}

// each converts a list. The result is never nil, so that an empty one is written as [].
func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, v := range list {
		converted[i] = convert(v)
	}
	return converted
}

func fileJSON(f *File) jsonFile {
	j := jsonFile{
		Path: f.Path, Duration: rounded(f.Seconds, 3), Verdict: f.Verdict, Message: f.message(),
		Sections: each(f.Sections, sectionJSON), Notes: each(f.Notes, noteJSON), Summary: summaryJSON(f.Sections),
	}
	if f.Err != nil {
		j.Error = f.Err.Error()
	}
	for i, all := range f.Partials {
		j.Sections[i].Partials = each(all, partialJSON)
	}
	return j
}

func spanJSON(s analysis.Span) jsonSpan { return jsonSpan{rounded(s.Start, 3), rounded(s.End, 3)} }

func noteJSON(n analysis.Note) jsonNote {
	return jsonNote{spanJSON(n.Span), pitch.NoteName(n.Cents), rounded(pitch.Hz(n.Cents), 2)}
}

func sectionJSON(s analysis.Section) jsonSection {
	t := s.Tremolo
	return jsonSection{
		jsonNote: noteJSON(analysis.Note{Span: s.Span, Cents: s.Cents}),
		Rate:     rounded(s.Rate, 3), Extent: rounded(s.Extent, 2), Delay: rounded(s.Delay, 3),
		Regularity: rounded(s.Regularity, 3), Confidence: rounded(s.Confidence, 3), NoteIndex: s.Note,
		Tremolo: jsonTremolo{rounded(t.Rate, 3), rounded(t.Extent, 2), rounded(degrees(t.Phase), 1), rounded(t.Confidence, 3)},
		Cycles: each(s.Cycles, func(c analysis.Cycle) jsonCycle {
			return jsonCycle{spanJSON(c.Span), rounded(c.Rate, 3), rounded(c.Extent, 2)}
		}),
	}
}

func partialJSON(p partials.Partial) jsonPartial {
	track := func(x []float64, decimals int) []float64 {
		return each(x, func(v float64) float64 { return rounded(v, decimals) })
	}
	return jsonPartial{
		p.Number, rounded(analysis.Median(p.Hz), 2), rounded(analysis.Median(p.LevelDB()), 2),
		rounded(p.AMIndex, 3), rounded(p.FMIndex, 2), rounded(p.FMPercent(), 3), rounded(degrees(p.Phase), 1),
		jsonTracks{pitch.Step, track(p.Amplitude, 7), track(p.Hz, 2)},
	}
}

func summaryJSON(sections []analysis.Section) jsonSummary {
	s := analysis.Summarize(sections)
	j := jsonSummary{Sections: s.Sections, Seconds: rounded(s.Seconds, 3), Rates: jsonHistogram(s.Rates), Extents: jsonHistogram(s.Extents)}
	if s.Sections > 0 {
		j.Rate, j.Extent = new(rounded(s.Rate, 3)), new(rounded(s.Extent, 2))
	}
	if c := s.Covariance; c != nil {
		j.Covariance = &[2][2]float64{{rounded(c[0][0], 6), rounded(c[0][1], 6)}, {rounded(c[1][0], 6), rounded(c[1][1], 6)}}
	}
	return j
}
