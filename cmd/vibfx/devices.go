package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/stage/device"
)

func newDevicesCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the sound cards that live can use",
		Long: `List the sound cards that live can use. Unless told otherwise, live takes the
default input and output of the first host API listed. Any part of a name that
tells it from the others will do for --input, --output and --host-api.`,
		Example: `  vibfx devices
  vibfx devices --json
  vibfx live --input scarlett --output scarlett`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			devices, err := device.List(cmd.Context())
			switch {
			case err != nil:
				return err
			case asJSON:
				return printJSON(map[string][]device.Device{"devices": devices})
			case len(devices) == 0:
				cmd.PrintErrln(device.ErrNone)
				return nil
			}
			return printDevices(cmd.OutOrStdout(), devices)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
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
