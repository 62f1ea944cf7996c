package singer

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"testing"

	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/synth"
)

func TestTimbreTracesTheEnvelope(t *testing.T) {
	const hz, resonance = 150, 2800
	want := func(band int) float64 {
		at := lowestBandHz * math.Exp2((float64(band)+0.5)*bandCents/1200)
		return pitch.LevelDB(square(cmplx.Abs(response(at, resonance)) / square(at/hz)))
	}
	timbre := resonantNote(hz, resonance).Timbre
	for k := 1; k < bands-6; k++ {
		if got := timbre[k] - timbre[0]; math.Abs(got-(want(k)-want(0))) > 1 {
			t.Errorf("band %d is at %.1f dB, want %.1f", k, got, want(k)-want(0))
		}
	}
}

func TestNoTimbreIsMeasuredWhereBandsAreMissing(t *testing.T) {
	const sampleRate = 8000
	sound := synth.Voice{Pitch: func(t float64) float64 { return 220 * math.Exp2(60*math.Sin(2*math.Pi*5.5*t)/1200) }}.Render(sampleRate, 1.5)
	if r := measured(sound, sampleRate); len(r.Samples) == 0 || r.Timbre.known() {
		t.Errorf("%d samples, and the timbre %v", len(r.Samples), r.Timbre)
	}
}

// resonantSingers share one vibrato.
func resonantSingers() (singers []Singer) {
	for i, name := range []string{"dark", "middle", "bright"} {
		s := Singer{Name: name}
		for _, hz := range []float64{180, 200, 225} {
			s.Recordings = append(s.Recordings, resonantNote(hz, []float64{2500, 3100, 3900}[i]))
		}
		singers = append(singers, s)
	}
	return singers
}

func TestAStrangerWithTheSameVibratoIsNobody(t *testing.T) {
	m := Fitted.Fit(resonantSingers(), Rich)
	if id := m.Identify(resonantNote(190, 3100)); id.Verdict != Match || id.Candidates[0].Name != "middle" {
		t.Errorf("an enrolled singer gave %+v", id)
	}
	if id := m.Identify(resonantNote(190, 5200)); id.Verdict != Nobody {
		t.Errorf("a stranger gave %+v", id)
	}
}

func TestTimbreCountsOnlyIfAllHaveOne(t *testing.T) {
	singers, take := resonantSingers(), resonantNote(190, 3100)
	bare, older := take, slices.Clone(singers)
	bare.Timbre, older[0].Recordings = Timbre{}, slices.Clone(older[0].Recordings)
	for i := range older[0].Recordings {
		older[0].Recordings[i].Timbre = Timbre{}
	}
	m := Fitted.Fit(singers, Rich)
	want := m.Identify(bare)
	if want.Verdict != Match || want.Candidates[0].Name != "middle" || reflect.DeepEqual(m.Identify(take), want) {
		t.Errorf("without timbre %+v, and with it %+v", want, m.Identify(take))
	}
	if got := Fitted.Fit(older, Rich).Identify(take); !reflect.DeepEqual(got, want) {
		t.Errorf("beside a singer without timbre %+v, want %+v", got, want)
	}
	if m := Fitted.Fit(singers, Vibrato); !reflect.DeepEqual(m.Identify(take), m.Identify(bare)) {
		t.Error("the vibrato set heeds the timbre")
	}
}

func TestVersion3AddsOnlyTheTimbre(t *testing.T) {
	var recordings []Recording
	for _, path := range []string{"testdata/version2.json", "testdata/version3.json"} {
		p, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		r := p.Singers[0].Recordings[0]
		if id := Fitted.Fit(p.Singers, Rich).Identify(r); id.Verdict != Match {
			t.Errorf("%s: its own recording gave %+v", path, id)
		}
		recordings = append(recordings, r)
	}
	timbre := recordings[1].Timbre
	if recordings[1].Timbre = (Timbre{}); timbre[0] != 22.8 || timbre[bands-1] != -24.4 || !reflect.DeepEqual(recordings[0], recordings[1]) {
		t.Errorf("got %v and %+v", timbre, recordings)
	}
}
