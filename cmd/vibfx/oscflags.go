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
	"github.com/vibfx/vibfx/presets"
)

const oscOff = "off"

// oscFlags are the flags that steer a running effect from outside, and record that.
type oscFlags struct {
	cmd              *cobra.Command
	listen, feedback string
	maps, allow      []string
	monitor          bool
	automationPath   string
}

func addOSCFlags(cmd *cobra.Command) *oscFlags {
	o := &oscFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.StringVar(&o.listen, "osc", "127.0.0.1:9137", "listen for OSC on `HOST:PORT`, UDP and TCP; 0.0.0.0:PORT opens it to the network; or off")
	flags.StringSliceVar(&o.allow, "allow", nil, "hear OSC only from this address or `CIDR` block; may be repeated")
	flags.StringVar(&o.feedback, "feedback", "", "send changed values and meters to `HOST:PORT`")
	flags.StringArrayVar(&o.maps, "map", nil, "take a DAW's own addresses: reaper, bitwig, ardour or a TOML `file`; may be repeated")
	flags.BoolVar(&o.monitor, "monitor", false, "print each OSC message and what became of it")
	flags.StringVar(&o.automationPath, "record-automation", "", "log every change to a CSV `file`, for render --automation")
	return o
}

// A remote is a show's console, with the OSC server that hangs on it.
type remote struct {
	console *control.Console
	server  *control.Server // nil with --osc off
}

// open checks the flags, makes the console and starts to listen, saying where
// on standard error. --monitor writes its lines to monitor. The caller attaches
// a processor to the console, and calls close at the end.
func (o *oscFlags) open(s engineSettings, monitor io.Writer) (*remote, error) {
	config, err := o.serverConfig()
	if err != nil {
		return nil, err
	}
	if o.monitor {
		config.Monitor = monitor
	}
	r := &remote{console: control.NewConsole(s.values, withPreset(presetBank(o.cmd), s.preset))}
	if o.listen == oscOff {
		return r, nil
	}
	if r.server, err = control.Listen(r.console, config); err != nil {
		return nil, fmt.Errorf("%w (see --osc and --feedback)", err)
	}
	addr := r.server.Addr()
	o.cmd.PrintErrf("OSC on %s (UDP and TCP)\n", addr)
	if !addr.Addr().IsLoopback() && config.Allow == nil {
		o.cmd.PrintErrln("vibfx: warning: anyone on the network can change the sound; --allow limits who")
	}
	return r, nil
}

// withPreset adds the preset that the show starts with, so that a controller
// can come back to it even if it is a file from elsewhere.
func withPreset(bank []presets.Preset, p presets.Preset) []presets.Preset {
	if p.Path == "" {
		return bank
	}
	if i := slices.IndexFunc(bank, func(q presets.Preset) bool { return strings.EqualFold(q.Name, p.Name) }); i >= 0 {
		return slices.Replace(bank, i, i+1, p)
	}
	return append(bank, p)
}

func (o *oscFlags) serverConfig() (config control.ServerConfig, err error) {
	if o.listen == oscOff {
		if o.feedback != "" || o.maps != nil || o.allow != nil || o.monitor {
			err = usagef("--feedback, --map, --allow and --monitor do nothing with --osc off")
		}
		return config, err
	}
	if config.Addr, err = hostPort("--osc", o.listen, 0); err != nil {
		return config, err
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

// close stops the server. It may be called twice.
func (r *remote) close() error {
	if r.server == nil {
		return nil
	}
	return r.server.Close()
}
