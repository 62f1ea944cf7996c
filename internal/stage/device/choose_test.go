package device

import (
	"slices"
	"strings"
	"testing"
)

func laptop() []Device {
	return []Device{
		{Name: "HDA Intel: ALC257 Analog (hw:0,0)", HostAPI: "ALSA", Inputs: 2, Outputs: 2, SampleRate: 44100},
		{Name: "HDA Intel: HDMI 0 (hw:0,3)", HostAPI: "ALSA", Outputs: 8, SampleRate: 44100},
		{Name: "Scarlett 2i2: USB Audio (hw:1,0)", HostAPI: "ALSA", Inputs: 2, Outputs: 2, SampleRate: 96000},
		{Name: "sysdefault", HostAPI: "ALSA", Inputs: 128, Outputs: 128, SampleRate: 48000},
		{Name: "default", HostAPI: "ALSA", Inputs: 32, Outputs: 32, SampleRate: 44100, DefaultInput: true, DefaultOutput: true},
	}
}

func laptopWithJACK() []Device {
	all := append(laptop(), Device{
		Name: "system", HostAPI: jack, Inputs: 2, Outputs: 2, SampleRate: 48000, DefaultInput: true, DefaultOutput: true,
	})
	sortByPreference(all)
	return all
}

func TestPlanChoosesDevices(t *testing.T) {
	for _, c := range []struct {
		request Request
		in, out string // starts of names
		rate    int
	}{
		{Request{}, "system", "system", 48000},
		{Request{HostAPI: "alsa"}, "default", "default", 44100},
		{Request{Input: "SCARLETT", Output: "scar"}, "Scarlett", "Scarlett", 96000},
		{Request{Input: "scarlett", SampleRate: 48000}, "Scarlett", "default", 48000},
		{Request{Output: "default"}, "default", "default", 44100}, // the whole name beats a part of another
		{Request{Input: "intel", InputChannel: 1}, "HDA Intel: ALC", "default", 44100},
		{Request{NoInput: true, Output: "hdmi"}, "", "HDA Intel: HDMI", 44100},
	} {
		info, err := c.request.plan(laptopWithJACK())
		if err != nil || !strings.HasPrefix(info.Input.Name, c.in) || !strings.HasPrefix(info.Output.Name, c.out) || info.SampleRate != c.rate {
			t.Errorf("%+v: got %+v, %v", c.request, info, err)
		}
	}
}

func TestPlanSaysWhatIsWrong(t *testing.T) {
	for want, request := range map[string]Request{
		`no input device matches "motu"`:        {Input: "motu"},
		`"intel" matches more than one output`:  {Output: "intel"},
		`no input device matches "hdmi"`:        {Input: "hdmi"},
		`no host API with a device matches`:     {HostAPI: "asio"},
		`has no input channel 3; its last is 2`: {InputChannel: 2},
		`runs at 48000 Hz, not 44100`:           {SampleRate: 44100},
		`are on different host APIs`:            {Input: "scarlett", Output: "system"},
	} {
		if _, err := request.plan(laptopWithJACK()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", request, err, want)
		}
	}
	if _, err := (Request{}).plan(nil); err == nil {
		t.Error("no devices, and no error")
	}
}

func TestPinnedRequestFindsOnlyTheSameDevice(t *testing.T) {
	info, _ := Request{}.plan(laptopWithJACK())
	if other, err := info.Pin(Request{}).plan(laptop()); err == nil {
		t.Errorf("with JACK gone, fell back on %+v", other)
	}

	info, _ = Request{Input: "scarlett", Output: "scarlett"}.plan(laptop())
	pinned := info.Pin(Request{})
	if other, err := pinned.plan(slices.Delete(laptop(), 2, 3)); err == nil {
		t.Errorf("with the card unplugged, fell back on %+v", other)
	}
	replugged := laptop()
	replugged[2].Name = "Scarlett 2i2: USB Audio (hw:2,0)"
	if again, err := pinned.plan(replugged); err != nil || again.Output != replugged[2] {
		t.Errorf("under a new card number: got %+v, %v", again, err)
	}
}
