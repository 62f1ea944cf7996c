package device

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"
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
		Name: "system", HostAPI: jackAPI, Inputs: 2, Outputs: 2, SampleRate: 48000, DefaultInput: true, DefaultOutput: true,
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
		{Request{Input: "scarlett", SampleRate: 48000}, "Scarlett", "Scarlett", 48000},
		{Request{Output: "default"}, "default", "default", 44100}, // the whole name beats a part of another
		{Request{Input: "intel", Channels: Channels{InputChannel: 2}}, "HDA Intel: ALC", "HDA Intel: ALC", 44100},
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
		`has no input channel 3; its last is 2`: {Channels: Channels{InputChannel: 3}},
		`has no input channel 4`:                {Channels: Channels{LeadChannel: 4}},
		`has no output channel 3`:               {Channels: Channels{DryChannel: 3}},
		`has no output channel 5`:               {Channels: Channels{OutputChannels: []int{1, 5}}},
		`--exclusive is for`:                    {Exclusive: true},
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

func TestInputAloneTakesItsCardsOutput(t *testing.T) {
	for _, c := range []struct {
		api, in, sameCard, usual string
	}{
		{wasapiAPI, "Microphone (Scarlett (2i2) USB)", "Speakers (Scarlett (2i2) USB)", "Speakers (Realtek(R) Audio)"},
		{"Core Audio", "MacBook Pro Microphone", "MacBook Pro Speakers", "AirPods"},
		{alsaAPI, "USB (mic): Audio (hw:1,1)", "USB (mic): Audio (hw:1,0)", "default"},
	} {
		devices := []Device{
			{Name: c.usual, HostAPI: c.api, Outputs: 2, DefaultOutput: true},
			{Name: c.in, HostAPI: c.api, Inputs: 1},
			{Name: c.sameCard, HostAPI: c.api, Outputs: 2},
		}
		if info, err := (Request{Input: c.in}).plan(devices); err != nil || info.Output.Name != c.sameCard || info.TwoClocks() {
			t.Errorf("%s: got %+v, %v", c.in, info, err)
		}
		if info, err := (Request{Input: c.in}).plan(devices[:2]); err != nil || info.Output.Name != c.usual || !info.TwoClocks() {
			t.Errorf("%s, with no output of its own: got %+v, %v", c.in, info, err)
		}
	}
	withDAW := append(laptopWithJACK(), Device{Name: "ardour", HostAPI: jackAPI, Inputs: 2, Outputs: 2})
	if info, err := (Request{Input: "ardour"}).plan(withDAW); err != nil || info.Output.Name != "system" || info.TwoClocks() {
		t.Errorf("a JACK client: got %+v, %v", info, err)
	}
}

func TestChannelsAreRouted(t *testing.T) {
	card := Device{Name: "desk", Inputs: 3, Outputs: 4}
	for _, c := range []struct {
		Channels
		want []float32
	}{
		{Channels{}, []float32{-1, -1}},
		{Channels{InputChannel: 2, DryChannel: 1}, []float32{2, -2}},
		{Channels{OutputChannels: []int{3}}, []float32{0, 0, -1}},
		{Channels{LeadChannel: 3, OutputChannels: []int{4, 2}, DryChannel: 3}, []float32{0, -31, 1, -31}},
	} {
		channels, err := c.complete(card, card)
		if err != nil {
			t.Fatal(err)
		}
		out := [][]float32{{9}, {9}, {9}, {9}}[:channels.lastOutput()]
		channels.route(func(b Block) {
			if b.Out[0] = -b.In[0]; b.Lead != nil {
				b.Out[0] -= 10 * b.Lead[0]
			}
			copy(b.Dry, b.In)
		}, [][]float32{{1}, {2}, {3}}[:channels.lastInput()], out, false)
		if got := slices.Concat(out...); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v, want %v", c.Channels, got, c.want)
		}
	}
	if _, err := (Channels{DryChannel: 1}).complete(card, Device{Outputs: 1}); err == nil {
		t.Error("the dry feed took the only output")
	}
}

func TestHiddenDevicesAreExplained(t *testing.T) {
	proc := fstest.MapFS{
		"asound/cards": {Data: []byte(" 0 [PCH            ]: HDA-Intel - HDA Intel PCH\n                      HDA Intel PCH at 0xa1 irq 1\n" +
			" 2 [M4             ]: USB-Audio - M4\n                      MOTU M4 at usb-0000:00:14.0-2, high speed\n")},
		"asound/card0/pcm0p/sub0/status": {Data: []byte("closed\n")},
		"asound/card2/pcm0c/sub0/status": {Data: []byte("state: RUNNING\nowner_pid   : 812\n")},
		"812/comm":                       {Data: []byte("pipewire\n")},
	}
	devices := append(laptopWithJACK(), Device{Name: "Carla (2)", HostAPI: jackAPI})
	for name, want := range map[string]string{
		"motu":   `the card "M4" is in use by pipewire (process 812)`,
		"hw:2,0": `the card "M4" is in use by pipewire`,
		"carla":  `the JACK client "Carla (2)" has parentheses`,
		"pch":    "no input device matches",
		"rme":    "no input device matches",
	} {
		_, err := Request{Input: name}.plan(devices)
		if err = explain(err, devices, proc); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
	if err := explain(ErrNone, nil, proc); !strings.Contains(err.Error(), "in use by pipewire") {
		t.Errorf("with the only card busy: %v", err)
	}
}
