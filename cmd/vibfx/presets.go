package main

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/presets"
)

func newPresetsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "presets",
		Short: "List, show and save presets",
		Long: `List the presets: those built in, then your own, which are marked *.
The number in front selects a preset over OSC, or as a MIDI program change.`,
		Example: `  vibfx presets
  vibfx presets show opera
  vibfx presets save verse --preset pop --extent 35
  vibfx render take.wav out.wav --preset verse`,
		Args: cobra.NoArgs,
		RunE: listPresets,
	}
	list := &cobra.Command{Use: "list", Short: "List the presets", Example: "  vibfx presets list", Args: cobra.NoArgs, RunE: listPresets}
	cmd.AddCommand(list, newPresetsShowCommand(), newPresetsSaveCommand())
	return cmd
}

// presetBank lists the presets, and warns of those that cannot be read: one
// bad file must not keep the others from a show.
func presetBank(cmd *cobra.Command) []presets.Preset {
	all, err := presets.List()
	if err != nil {
		for line := range strings.Lines(err.Error()) {
			cmd.PrintErrln("vibfx: warning: preset left out:", strings.TrimSpace(line))
		}
	}
	return all
}

func listPresets(cmd *cobra.Command, _ []string) error {
	var rows strings.Builder
	rows.WriteString("#\tNAME\tRATE\tEXTENT\tDESCRIPTION\n")
	for i, p := range presetBank(cmd) {
		name, values := p.Name, p.Settings()
		if p.Path != "" {
			name += " *"
		}
		rate, extent := fmt.Sprintf("%.3g Hz", values[effect.Rate]), fmt.Sprintf("%.3g cents", values[effect.Extent])
		if values[effect.Sync] != 0 {
			rate = effect.Sync.Format(values[effect.Sync])
		}
		if values[effect.Extent] == 0 && values[effect.Tremolo] == 0 {
			rate, extent = "-", "-"
		}
		fmt.Fprintf(&rows, "%d\t%s\t%s\t%s\t%s\n", i, oneLine(name), rate, extent, oneLine(p.Description))
	}
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	if _, err := fmt.Fprint(table, rows.String()); err != nil {
		return err
	}
	return table.Flush()
}

// oneLine keeps a user's text from breaking a table or steering the terminal.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}

func newPresetsShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "show NAME|FILE",
		Short: "Print a preset as TOML, with every value that it sets",
		Example: `  vibfx presets show opera
  vibfx presets show opera > mine.toml    a file to edit
  vibfx presets show mine.toml            check it`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := loadPreset(args[0])
			if err != nil {
				return err
			}
			p.Values = p.Settings()
			text, err := p.TOML()
			if err == nil {
				_, err = cmd.OutOrStdout().Write(text)
			}
			return err
		},
	}
}

func newPresetsSaveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "save NAME|FILE",
		Short: "Save the settings given as a preset of your own",
		Long: `Save the settings given as a preset, and print its file's path.
A name goes to your configuration folder; FILE holds a slash or ends in .toml.`,
		Example: `  vibfx presets save verse --rate 5.2 --extent 35
  vibfx presets save verse --preset verse --delay 400    change one value
  vibfx presets save show/finale.toml --preset opera --gain -3`,
		Args: cobra.ExactArgs(1),
	}
	sound := addSoundFlags(cmd)
	description := cmd.Flags().String("description", "", "a few `words` for the list")
	var force bool
	addForceFlag(cmd, &force, "preset of yours")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		values, base, err := sound.load()
		if err != nil {
			return err
		}
		if old, err := presets.Path(args[0]); err != nil {
			return usageError{err}
		} else if err := userfile.CheckFree(old, force || filepath.Clean(old) == filepath.Clean(base.Path)); err != nil {
			return err
		}
		p := presets.Preset{Description: cmp.Or(*description, base.Description), Values: values}
		if maps.Equal(values, base.Values) {
			p.Source = base.Source
		}
		path, err := presets.Save(args[0], p)
		if err == nil {
			_, err = fmt.Fprintln(cmd.OutOrStdout(), path)
		}
		return err
	}
	return cmd
}
