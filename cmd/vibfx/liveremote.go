package main

import (
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/internal/stage/midi"
)

// off is the value of --osc and --daw that asks for none.
const off = "off"

// remoteFlags are the flags that steer a running effect from outside, and record that.
type remoteFlags struct {
	cmd                   *cobra.Command
	listen, feedback, daw string
	maps, allow, midi     []string
	monitor               bool
	automationPath        string
}

func addRemoteFlags(cmd *cobra.Command) *remoteFlags {
	o := &remoteFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.midi, "midi", nil, "take MIDI from every port whose `name` holds this text, now or later; may be repeated")
	flags.StringVar(&o.listen, "osc", "127.0.0.1:9137", "listen for OSC on `HOST:PORT`, UDP and TCP; 0.0.0.0:PORT opens it to the network; or off")
	flags.StringSliceVar(&o.allow, "allow", nil, "hear OSC only from this address or `CIDR` block; may be repeated")
	flags.StringVar(&o.feedback, "feedback", "", "send changed values and meters to `HOST:PORT`")
	flags.StringArrayVar(&o.maps, "map", nil, "take a DAW's own addresses, or route MIDI: reaper, bitwig, ardour or a TOML `file`; may be repeated")
	flags.StringVar(&o.daw, "daw", "", "ask the map's DAW for its state at `HOST:PORT`, or off (default: its usual port on this machine)")
	flags.BoolVar(&o.monitor, "monitor", false, "print each OSC and MIDI message and what became of it")
	flags.StringVar(&o.automationPath, "record-automation", "", "log every change to a CSV `file`, for render --automation")
	return o
}

// A remote is a show's console, with the OSC server and the MIDI input that hang on it.
type remote struct {
	console *control.Console
	server  *control.Server // nil with --osc off
	midi    *midi.Input     // nil without --midi
}

// open checks the flags and starts to listen, saying where. --monitor writes its
// lines to monitor. The caller attaches a processor to the console, and calls close at the end.
func (o *remoteFlags) open(console *control.Console, monitor io.Writer, say func(string)) (*remote, error) {
	config, err := o.serverConfig()
	if err != nil {
		return nil, err
	}
	if o.monitor {
		config.Monitor = monitor
	}
	r := &remote{console: console}
	if o.listen != off {
		if r.server, err = o.listenForOSC(console, config); err != nil {
			return nil, err
		}
	}
	if o.midi != nil {
		r.midi = midi.Start(midi.Config{
			Names: o.midi, Console: console, Maps: config.Maps, LearnedPath: configPath("learned-map.toml"), Monitor: config.Monitor, Say: say,
		})
	}
	return r, nil
}

func (o *remoteFlags) listenForOSC(console *control.Console, config control.ServerConfig) (*control.Server, error) {
	host, port, err := parseDAW(o.daw)
	if err != nil {
		return nil, err
	}
	server, err := control.Listen(console, config)
	if err != nil {
		return nil, fmt.Errorf("%w (see --osc and --feedback)", err)
	}
	addr := server.Addr()
	o.cmd.PrintErrf("OSC on %s (UDP and TCP)\n", addr)
	if !addr.Addr().IsLoopback() && config.Allow == nil {
		o.cmd.PrintErrln("vibfx: warning: anyone on the network can change the sound; --allow limits who")
	}
	if o.daw != off {
		if err := server.Refresh(host, port); err != nil {
			o.cmd.PrintErrf("vibfx: warning: %v (see --daw and --osc)\n", err)
		}
	}
	return server, nil
}

// parseDAW reads a host, a port or both. What is left out is empty or 0.
func parseDAW(text string) (host string, port int, err error) {
	if !strings.Contains(text, ":") && (text == "" || strings.Trim(text, "-0123456789") != "") {
		return text, 0, nil
	}
	addr, err := hostPort("--daw", text, 1)
	host, digits, _ := net.SplitHostPort(addr)
	port, _ = strconv.Atoi(digits)
	return host, port, err
}

func (o *remoteFlags) serverConfig() (config control.ServerConfig, err error) {
	switch {
	case slices.ContainsFunc(o.midi, func(name string) bool { return strings.TrimSpace(name) == "" }):
		return config, usagef("--midi needs a part of a port's name; 'vibfx devices' lists them")
	case o.daw != "" && o.daw != off && o.maps == nil:
		return config, usagef("--daw needs a --map, which says how to ask")
	case o.listen != off:
		if config.Addr, err = hostPort("--osc", o.listen, 0); err != nil {
			return config, err
		}
	case o.feedback != "" || o.allow != nil || o.daw != "" && o.daw != off:
		return config, usagef("--feedback, --allow and --daw do nothing with --osc off")
	case o.midi == nil && (o.maps != nil || o.monitor):
		return config, usagef("--map and --monitor do nothing with --osc off and no --midi")
	}
	if o.feedback != "" {
		if config.Feedback, err = hostPort("--feedback", o.feedback, 1); err != nil {
			return config, err
		}
	}
	if config.Allow, err = parseAllow(o.allow); err != nil {
		return config, err
	}
	if o.cmd.Flags().Changed("allow") && config.Allow == nil {
		return config, usagef("--allow needs an address or a block such as 192.168.1.0/24")
	}
	for _, name := range o.maps {
		m, err := control.LoadMap(name)
		if err != nil {
			return config, usageIfMisnamed(err)
		}
		config.Maps = append(config.Maps, m)
	}
	return config, nil
}

// hostPort checks an address. A port alone is on this machine.
func hostPort(flag, text string, lowestPort uint64) (string, error) {
	addr := text
	if !strings.Contains(addr, ":") {
		addr = ":" + addr
	}
	_, port, _ := net.SplitHostPort(addr)
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n < lowestPort {
		return "", usagef("%s is HOST:PORT or a port up to 65535, not %q", flag, text)
	}
	return addr, nil
}

func parseAllow(texts []string) (blocks []netip.Prefix, err error) {
	for _, text := range texts {
		text = strings.TrimSpace(text)
		block, err := netip.ParsePrefix(text)
		if ip, notIP := netip.ParseAddr(text); notIP == nil {
			block, err = ip.Unmap().Prefix(ip.Unmap().BitLen())
		}
		if err != nil {
			return nil, usagef("--allow is an address or a block such as 192.168.1.0/24, not %q", text)
		}
		blocks = append(blocks, block)
	}
	return blocks, nil
}

// close stops the server and the MIDI input. It may be called twice.
func (r *remote) close() {
	if r.server != nil {
		_ = r.server.Close() // it has no error to give
	}
	if r.midi != nil {
		r.midi.Close()
	}
}
