package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/stage/device"
	"github.com/vibfx/vibfx/internal/stage/midi"
)

func newDevicesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the sound cards and MIDI ports that live can use",
		Long: `List the sound cards and MIDI ports that live can use. Unless told otherwise,
live takes the default input and output of the first host API listed. Any part
of a name that tells it from the others will do for --input, --output,
--host-api and --midi.`,
		Example: `  vibfx devices
  vibfx devices --json
  vibfx live --input scarlett --midi fcb1010`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if midi.Serve(cmd.Context()) {
				return nil
			}
			return listDevices(cmd, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
}

func listDevices(cmd *cobra.Command, asJSON bool) error {
	devices, err := device.List(cmd.Context())
	if err != nil {
		return err
	}
	ports, err := midi.List(cmd.Context())
	if err != nil {
		cmd.PrintErrln("vibfx: warning: no MIDI:", err)
	}
	switch {
	case asJSON:
		return printJSON(struct {
			Devices   []device.Device `json:"devices"`
			MIDIPorts []midi.Port     `json:"midi_ports"`
		}{devices, ports})
	case len(devices) == 0:
		cmd.PrintErrln(device.ErrNone)
	default:
		if err := printDevices(cmd.OutOrStdout(), devices); err != nil {
			return err
		}
	}
	return printMIDIPorts(cmd.OutOrStdout(), ports)
}

func printMIDIPorts(w io.Writer, ports []midi.Port) error {
	if len(ports) == 0 {
		return nil
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "\nMIDI API\tPORT") // Flush reports the error
	for _, p := range ports {
		_, _ = fmt.Fprintf(table, "%s\t%s\n", p.API, p.Name)
	}
	return table.Flush()
}

func printDevices(w io.Writer, devices []device.Device) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "HOST API\tDEVICE\tINPUTS\tOUTPUTS\tRATE\tDEFAULT") // Flush reports the error
	for _, d := range devices {
		var defaults []string
		if d.DefaultInput {
			defaults = append(defaults, "input")
		}
		if d.DefaultOutput {
			defaults = append(defaults, "output")
		}
		_, _ = fmt.Fprintf(table, "%s\t%s\t%d\t%d\t%d Hz\t%s\n",
			d.HostAPI, d.Name, d.Inputs, d.Outputs, d.SampleRate, strings.Join(defaults, ", "))
	}
	return table.Flush()
}
