package main

import (
	"cmp"
	"errors"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/stage/device"
	"github.com/vibfx/vibfx/internal/stage/panel"
	"github.com/vibfx/vibfx/internal/stage/show"
)

const (
	minBuffer, maxBuffer         = 16, 8192
	minSampleRate, maxSampleRate = 8000, 384000

	// spareProcs lets the audio thread enter Go at once, however busy OSC and the page are.
	spareProcs = 4
)

// liveFlags are the flags of the live command.
type liveFlags struct {
	engine *engineFlags
	remote *remoteFlags

	request             device.Request
	followAmount        float64
	resume              bool
	play, record, panel string
}

func newLiveCommand() *cobra.Command {
	l := &liveFlags{followAmount: 1}
	cmd := &cobra.Command{
		Use:   "live",
		Short: "Run the effect on a sound card, steered by MIDI, OSC or a control page",
		Long: `Run the effect on a sound card, from one input channel to the first two outputs,
until Ctrl-C. Wear headphones or keep the microphone off the speakers.

The status line shows the note, the performer's own vibrato, the input level, the
load and the drop-outs. A lost device is opened again when it returns, and after
a fault in the engine the dry sound passes. The latest settings are always kept
on disk, for --resume.`,
		Example: `  vibfx live --preset pop --panel
  vibfx live --input scarlett --input-channel 2 --buffer 64
  vibfx live --midi fcb1010 --resume                    a pedal, and the sound check's settings
  vibfx live --output-channel 1 --dry-channel 2         a dry feed for in-ears
  vibfx live --play phrase.wav --panel 0.0.0.0:9138     a sound check, from a phone
  vibfx live --map reaper --monitor
  vibfx live --record take.wav --record-automation take.csv`,
		Args: l.takePanelAddress,
		RunE: func(cmd *cobra.Command, _ []string) error { return l.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&l.request.Input, "input", "", "input device: a `name` from 'vibfx devices', or part of one")
	flags.StringVar(&l.request.Output, "output", "", "output device: a `name` from 'vibfx devices', or part of one (default: the card of --input)")
	flags.StringVar(&l.request.HostAPI, "host-api", "", "`name` of the sound system, or part of it: jack, alsa, core audio, asio, wasapi")
	flags.BoolVar(&l.request.Exclusive, "exclusive", false, "on Windows, keep the devices to vibfx, for less delay")
	flags.IntVar(&l.request.InputChannel, "input-channel", 1, "`number` of the input channel, from 1")
	flags.IntSliceVar(&l.request.OutputChannels, "output-channel", nil, "`number` of the output channel for the effect, or several, as in 3,4 (default: the first two)")
	flags.IntVar(&l.request.DryChannel, "dry-channel", 0, "`number` of an output channel for the untouched input")
	flags.IntVar(&l.request.LeadChannel, "follow-channel", 0, "take the new vibrato from the lead on the input channel of this `number`, cycle for cycle")
	flags.Float64Var(&l.followAmount, "follow-amount", 1, "`share` of the lead's vibrato to give; 0 to 2")
	flags.IntVar(&l.request.Buffer, "buffer", 0, "buffer size in `frames`; smaller is sooner and riskier (default: the driver's)")
	flags.IntVar(&l.request.SampleRate, "sample-rate", 0, "sample rate in `Hz` (default: the device's)")
	flags.BoolVar(&l.resume, "resume", false, "start from the settings that live last had; --preset and flags change them")
	flags.StringVar(&l.play, "play", "", "loop this `file` in place of the input, for a sound check")
	flags.StringVar(&l.record, "record", "", "keep the dry take in a new WAV `file`")
	flags.StringVar(&l.panel, "panel", "", "serve the control page on `HOST:PORT`; 0.0.0.0:PORT lets a phone in, with a token")
	flags.Lookup("panel").NoOptDefVal = panel.DefaultAddress
	l.remote = addRemoteFlags(cmd)
	l.engine = addEngineFlags(cmd, "live")
	return cmd
}

// takePanelAddress accepts "--panel ADDRESS": a flag whose value is optional gets it only after "=".
func (l *liveFlags) takePanelAddress(_ *cobra.Command, args []string) error {
	if len(args) > 0 && l.panel == panel.DefaultAddress && (strings.Contains(args[0], ":") || strings.Trim(args[0], "0123456789") == "") {
		l.panel, args = args[0], args[1:]
	}
	if len(args) > 0 {
		return usagef("live takes no argument such as %q; --play loops a file", args[0])
	}
	return nil
}

func (l *liveFlags) checkChannels(given func(flag string) bool) error {
	c := l.request.Channels
	for flag, numbers := range map[string][]int{
		"input-channel": {c.InputChannel}, "output-channel": c.OutputChannels, "dry-channel": {c.DryChannel}, "follow-channel": {c.LeadChannel},
	} {
		if given(flag) && slices.Min(numbers) < 1 {
			return usagef("--%s counts from 1, so it cannot be %d", flag, slices.Min(numbers))
		}
	}
	switch {
	case slices.Contains(c.OutputChannels, c.DryChannel):
		return usagef("--output-channel and --dry-channel cannot both be %d", c.DryChannel)
	case c.LeadChannel == c.InputChannel && l.play == "":
		return usagef("--follow-channel %d is the performer's own; the lead needs another input channel", c.LeadChannel)
	case !(0 <= l.followAmount && l.followAmount <= 2):
		return usagef("--follow-amount is from 0 to 2")
	case c.LeadChannel == 0 && given("follow-amount"):
		return usagef("--follow-amount needs --follow-channel")
	}
	return nil
}

func (l *liveFlags) check() (err error) {
	buffer, rate := l.request.Buffer, l.request.SampleRate
	switch {
	case buffer != 0 && (buffer < minBuffer || buffer > maxBuffer):
		return usagef("--buffer is from %d to %d frames, not %d", minBuffer, maxBuffer, buffer)
	case rate != 0 && (rate < minSampleRate || rate > maxSampleRate):
		return usagef("--sample-rate is from %d to %d Hz, not %d", minSampleRate, maxSampleRate, rate)
	case l.play == audiofile.Stdio:
		return usagef("--play needs a file, not standard input")
	case l.record != "" && !strings.EqualFold(filepath.Ext(l.record), ".wav"):
		return usagef("--record writes WAV, so its name must end in .wav: %q", l.record)
	case l.record != "" && filepath.Clean(l.record) == filepath.Clean(l.remote.automationPath):
		return usagef("--record and --record-automation need a file each")
	}
	if l.panel != "" {
		if l.panel, err = hostPort("--panel", l.panel, 0); strings.HasPrefix(l.panel, ":") {
			l.panel = "127.0.0.1" + l.panel
		}
	}
	return err
}

func (l *liveFlags) run(cmd *cobra.Command) error {
	if err := cmp.Or(l.checkChannels(cmd.Flags().Changed), l.check()); err != nil {
		return err
	}
	settings, err := l.engine.settings()
	if err != nil {
		return err
	}
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareProcs)
	signal.Ignore(syscall.SIGPIPE) // a log's reader may go; the show goes on
	device.KeepStderr()

	err = l.perform(cmd, settings, takeHandover())
	if next, ok := errors.AsType[*handover](err); ok && cmd.Context().Err() == nil {
		return next.restart()
	}
	return err
}

// perform runs the show, going on from previous if that is not nil. Its error is
// a *handover if only a new process can go on.
func (l *liveFlags) perform(cmd *cobra.Command, settings engineSettings, previous *handover) (err error) {
	screen := show.NewScreen(os.Stderr)
	defer screen.Close()
	config := show.Config{
		Console: l.newConsole(cmd, settings, previous), NewEngine: l.engineMaker(settings), RealTime: true,
		Say: screen.Say, Request: l.request, TakePath: l.record, AutomationPath: l.remote.automationPath,
	}
	page := panel.Config{Address: l.panel}
	if previous != nil {
		config.Resume = &previous.RestartError
		l.remote.listen, page.Address, page.Token = previous.OSCAddress, previous.PanelAddress, previous.PanelToken
	}
	if l.play != "" {
		if config.Play, err = show.LoadLoop(cmd.Context(), l.play); err != nil {
			return err
		}
		for _, warning := range config.Play.Warnings {
			warn(l.play, warning)
		}
	}

	remote, err := l.remote.open(config.Console, screen.Writer(os.Stdout), screen.Say)
	if err != nil {
		return err
	}
	defer remote.close()
	performance, err := show.New(config)
	if err != nil {
		return err
	}
	var server *panel.Server
	if l.panel != "" {
		page.Console, page.Monitor = remote.console, performance
		if remote.midi != nil {
			page.MIDI = remote.midi
		}
		if server, err = panel.Listen(page); err != nil {
			return err
		}
		defer server.Close()
	}

	go show.CollectSparingly(cmd.Context())
	saver := show.NewAutosaver(remote.console, configPath(lastSettings), screen.Say)
	defer saver.Stop()
	begin := func() {
		if previous == nil { // not before sound runs: a start that fails must leave the last show's settings
			saver.Start(configPath(earlierSettings))
		}
		if server != nil && previous == nil {
			announcePanel(screen, server)
		}
		screen.Say("Running. Ctrl-C stops.")
		screen.Follow(performance)
	}
	if previous != nil {
		saver.Start("")
		screen.Follow(performance)
	}
	err = performance.Run(cmd.Context(), begin)
	if lost, ok := errors.AsType[show.RestartError](err); ok {
		return newHandover(lost, remote, server)
	}
	return err
}

func announcePanel(screen *show.Screen, server *panel.Server) {
	urls := server.URLs()
	for _, url := range urls {
		screen.Say("Panel    " + url)
	}
	if server.Token() != "" && term.IsTerminal(int(os.Stderr.Fd())) {
		if code, err := panel.QRCode(urls[0]); err == nil {
			screen.Say(code)
		}
	}
}
