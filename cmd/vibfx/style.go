package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/format/score"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/pitch"
	"github.com/vibfx/vibfx/internal/study/style"
)

func newStyleCommand() *cobra.Command {
	return asGroup(&cobra.Command{
		Use:   "style",
		Short: "Learn a singer's vibrato, glides and turns, and put them on another performance",
		Example: `  vibfx style learn aria.wav song.wav -o maria.json
  vibfx style apply maria.json take.wav restyled.wav
  vibfx style apply maria.json tune.mid bent.mid`,
	}, newStyleLearnCommand(), newStyleApplyCommand())
}

// asGroup makes cmd show its help when it stands alone, and refuse a word that is none of its commands.
func asGroup(cmd *cobra.Command, commands ...*cobra.Command) *cobra.Command {
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	cmd.AddCommand(commands...)
	return cmd
}

// trackerFlags say how to follow the pitch of a recording.
type trackerFlags struct {
	accompanied bool
	span        *pitch.Range
}

func addTrackerFlags(cmd *cobra.Command) *trackerFlags {
	f := &trackerFlags{span: addRangeFlag(cmd)}
	cmd.Flags().BoolVar(&f.accompanied, "accompanied", false, "follow the voice in a mix with instruments")
	return f
}

// scoreFlags say where the notes of a recording come from.
type scoreFlags struct {
	score string
	part  score.Part
}

func addScoreFlags(cmd *cobra.Command) *scoreFlags {
	f, flags := &scoreFlags{}, cmd.Flags()
	flags.StringVar(&f.score, "score", "", "the recording's `notes`: a MIDI file, a list such as \"G4 A#4 C5\", a text file of one, or none")
	flags.IntVar(&f.part.Track, "track", 0, "the MIDI track that has the melody, from 1")
	flags.IntVar(&f.part.Channel, "channel", 0, "the MIDI channel that has the melody, 1 to 16")
	return f
}

func (f *scoreFlags) transcriber(span pitch.Range) (l style.Transcriber, err error) {
	l = style.Transcriber{Range: span, Part: f.part, NoScore: f.score == "none"}
	if f.part.Track < 0 || f.part.Channel < 0 || f.part.Channel > 16 {
		return l, usagef("--track counts from 1, and --channel from 1 to 16")
	}
	if f.score == "" || l.NoScore {
		return l, nil
	}
	notes, listErr := score.ParseList(f.score)
	switch {
	case userfile.IsRegular(f.score) || listErr != nil && (filepath.Ext(f.score) != "" || strings.ContainsAny(f.score, `/\`)):
		l.Score, err = style.ReadScore(f.score, f.part)
	case listErr != nil:
		err = usagef("--score is neither a file nor a list of notes: %v", listErr)
	default:
		l.Score = &style.Score{Name: "the list", Notes: notes}
	}
	return l, err
}
