package midi

import (
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/presets"
)

func learningInput(path string) *Input {
	return newInput(Config{Console: control.NewConsole(nil, presets.Builtin()), LearnedPath: path, Say: func(string) {}})
}

// play sends messages, in hex and parted by spaces.
func play(in *Input, messages string) {
	for text := range strings.FieldsSeq(messages) {
		message, _ := hex.DecodeString(text)
		in.receive("pedal", message, 0)
	}
}

func TestLearnedRoutesWorkAtOnceAndInTheNextShow(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "learned.toml")
	first := learningInput(path)
	for _, lesson := range [][2]string{
		{"tremolo", "b00b10"},
		{"rate", "f8 803c00 b00b10"}, // the same pedal again
		{"delay", "b10410 b12405"},
		{"attack", "b12505 b10510"}, // the lower bits first
		{"gain", "b00710"},
		{"bypass/toggle", "90247f 802400"},
		{"preset opera", "b00000 b02000 c009"},
	} {
		if err := first.Learn(lesson[0]); err != nil || first.State().Learning != lesson[0] {
			t.Fatal(err, first.State())
		}
		play(first, lesson[1])
	}
	if first.config.Console.Get(effect.Bypass) != 0 {
		t.Error("the press that was learned was also obeyed")
	}
	for _, in := range []*Input{first, learningInput(path)} {
		c := in.config.Console
		if play(in, "c009"); c.Preset() != "opera" {
			t.Errorf("the preset is %q", c.Preset())
		}
		play(in, "b00b7f b10400 b12440 b10500 b12540 b00700 b0077f 90247f")
		for param, want := range map[effect.Param]float64{
			effect.Rate: 12, effect.Extent: 97, effect.Delay: 7.813, effect.Attack: 7.813, effect.Gain: 0, effect.Bypass: 1,
		} {
			if got := c.Get(param); got != want {
				t.Errorf("%s is %g, want %g", param, got, want)
			}
		}
		if s := in.State(); len(s.Routes) != 6 || s.Routes[0] != (Route{"controller 11 on channel 1", "rate"}) || s.Learning != "" {
			t.Errorf("%+v", s)
		}
	}
	for _, r := range first.State().Routes {
		if err := first.Forget(r.Source); err != nil {
			t.Fatal(err)
		}
	}
	if play(first, "b00b7f"); first.config.Console.Get(effect.Extent) != 200 || len(first.State().Routes) > 0 {
		t.Errorf("after forgetting all: %+v", first.State())
	}
	if first.Learn("preset nothing") == nil || first.Learn("rat") == nil {
		t.Error("took a target that there is not")
	}
}

func TestLearningKeepsWhatWasWrittenByHand(t *testing.T) {
	path := filepath.Join(t.TempDir(), "learned.toml")
	write := func(text string) {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write(`route = [{ midi = "controller", number = 2, parameter = "rate", onto = ["4 Hz", 6.5] }]`)
	in := learningInput(path)
	if err := in.Learn("tap"); err != nil {
		t.Fatal(err)
	}
	if play(in, "90247f b0027f"); in.config.Console.Get(effect.Rate) != 6.5 || len(in.State().Routes) != 2 {
		t.Errorf("%+v", in.State())
	}

	write("route = [")
	in = learningInput(path)
	err := in.Learn("tap")
	play(in, "90247f b0017f")
	if text, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), path) || string(text) != "route = [" || in.config.Console.Get(effect.Extent) != 200 {
		t.Errorf("with a broken file: %v, and it holds %q", err, text)
	}
}

// A fakeAPI has ports that each send one message when opened, unless they are named "busy".
type fakeAPI struct {
	title string
	names []string
}

type fakeSource struct{ waiting []byte }

func (a *fakeAPI) name() string             { return a.title }
func (a *fakeAPI) ports() ([]string, error) { return a.names, nil }
func (*fakeAPI) close()                     {}
func (*fakeSource) connected() bool         { return true }
func (*fakeSource) close()                  {}

func (a *fakeAPI) open(i int, _ string) (source, error) {
	if a.names[i] == "busy" {
		return nil, errors.New("in use")
	}
	return &fakeSource{[]byte{0xc0, 4}}, nil
}

func (s *fakeSource) next() (message []byte, at time.Duration) {
	message, s.waiting = s.waiting, nil
	return message, 5
}

func TestReaderOpensEachControllerOnce(t *testing.T) {
	var out strings.Builder
	first, second := &fakeAPI{title: "A"}, &fakeAPI{title: "B", names: []string{"busy"}}
	r := &reader{apis: []api{first, second}, names: []string{"PEDAL", "ped", "busy"}, out: &out}
	for _, names := range [][]string{nil, {"keys", "pedal"}, {"keys", "pedal"}, nil} {
		first.names, second.names = names, append([]string{"busy"}, names...)
		if err := r.scan(); err != nil {
			t.Fatal(err)
		}
	}
	if got, want := strings.Split(out.String(), "\n"), []string{
		`note waiting for a port that matches "PEDAL"; there is "busy"`,
		`note waiting for a port that matches "ped"; there is "busy"`,
		`note waiting for "busy", which cannot be opened: in use`,
		`ports [{"name":"pedal","api":"A"}]`,
		`message 5 c004 pedal`,
		`ports []`, "",
	}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
