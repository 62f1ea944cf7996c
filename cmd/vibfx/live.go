package main

import (
	"errors"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vibfx/vibfx/effect"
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
	osc    *oscFlags

	request             device.Request
	inputChannel        int // counted from 1
	play, record, panel string
}

func newLiveCommand() *cobra.Command {
	l := &liveFlags{}
	cmd := &cobra.Command{
		Use:   "live",
		Short: "Run the effect on a sound card, steered over OSC or from a control page",
		Long: `Run the effect on a sound card, from one input channel to the first two outputs,
until Ctrl-C. Wear headphones or keep the microphone off the speakers.

The status line shows the note, the performer's own vibrato, the input level, the
load and the drop-outs. A lost device is opened again when it returns, and after
a fault in the engine the dry sound passes.`,
		Example: `  vibfx live --preset pop --panel
  vibfx live --input scarlett --output scarlett --input-channel 2 --buffer 64
  vibfx live --play phrase.wav --panel 0.0.0.0:9138     a sound check, from a phone
  vibfx live --map reaper --monitor
  vibfx live --record take.wav --record-automation take.csv`,
		Args: l.takePanelAddress,
		RunE: func(cmd *cobra.Command, _ []string) error { return l.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&l.request.Input, "input", "", "input device: a `name` from 'vibfx devices', or part of one")
	flags.StringVar(&l.request.Output, "output", "", "output device: a `name` from 'vibfx devices', or part of one")
	flags.StringVar(&l.request.HostAPI, "host-api", "", "`name` of the sound system, or part of it: jack, alsa, core audio, asio, wasapi")
	flags.IntVar(&l.inputChannel, "input-channel", 1, "`number` of the input channel, from 1")
	flags.IntVar(&l.request.Buffer, "buffer", 0, "buffer size in `frames`; smaller is sooner and riskier (default: the driver's)")
	flags.IntVar(&l.request.SampleRate, "sample-rate", 0, "sample rate in `Hz` (default: the device's)")
	flags.StringVar(&l.play, "play", "", "loop this `file` in place of the input, for a sound check")
	flags.StringVar(&l.record, "record", "", "keep the dry take in a new WAV `file`")
	flags.StringVar(&l.panel, "panel", "", "serve the control page on `HOST:PORT`; 0.0.0.0:PORT lets a phone in, with a token")
	flags.Lookup("panel").NoOptDefVal = panel.DefaultAddress
	l.osc = addOSCFlags(cmd)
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

func (l *liveFlags) check() (err error) {
	buffer, rate := l.request.Buffer, l.request.SampleRate
	switch {
	case l.inputChannel < 1:
		return usagef("--input-channel counts from 1, so it cannot be %d", l.inputChannel)
	case buffer != 0 && (buffer < minBuffer || buffer > maxBuffer):
		return usagef("--buffer is from %d to %d frames, not %d", minBuffer, maxBuffer, buffer)
	case rate != 0 && (rate < minSampleRate || rate > maxSampleRate):
		return usagef("--sample-rate is from %d to %d Hz, not %d", minSampleRate, maxSampleRate, rate)
	case l.play == audiofile.Stdio:
		return usagef("--play needs a file, not standard input")
	case l.record != "" && !strings.EqualFold(filepath.Ext(l.record), ".wav"):
		return usagef("--record writes WAV, so its name must end in .wav: %q", l.record)
	case l.record != "" && filepath.Clean(l.record) == filepath.Clean(l.osc.automationPath):
		return usagef("--record and --record-automation need a file each")
	}
	l.request.InputChannel = l.inputChannel - 1
	if l.panel != "" {
		if l.panel, err = hostPort("--panel", l.panel, 0); strings.HasPrefix(l.panel, ":") {
			l.panel = "127.0.0.1" + l.panel
		}
	}
	return err
}

func (l *liveFlags) run(cmd *cobra.Command) error {
	if err := l.check(); err != nil {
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
		NewProcessor: func(sampleRate int) (*effect.Processor, error) { return settings.newProcessor(sampleRate, 1) },
		Say:          screen.Say, Request: l.request, TakePath: l.record, AutomationPath: l.osc.automationPath,
	}
	page := panel.Config{Address: l.panel}
	if previous != nil {
		config.Resume, settings.values = &previous.RestartError, previous.Values
		l.osc.listen, page.Address, page.Token = previous.OSCAddress, previous.PanelAddress, previous.PanelToken
	}
	if l.play != "" {
		if config.Play, err = show.LoadLoop(cmd.Context(), l.play); err != nil {
			return err
		}
		for _, warning := range config.Play.Warnings {
			warn(l.play, warning)
		}
	}

	remote, err := l.osc.open(settings, screen.Writer(os.Stdout))
	if err != nil {
		return err
	}
	defer func() { _ = remote.close() }()
	config.Console = remote.console
	performance, err := show.New(config)
	if err != nil {
		return err
	}
	var server *panel.Server
	if l.panel != "" {
		page.Console, page.Monitor = remote.console, performance
		if server, err = panel.Listen(page); err != nil {
			return err
		}
		defer server.Close()
	}

	go show.CollectSparingly(cmd.Context())
	begin := func() {
		if server != nil && previous == nil {
			announcePanel(screen, server)
		}
		screen.Say("Running. Ctrl-C stops.")
		screen.Follow(performance)
	}
	if previous != nil {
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
