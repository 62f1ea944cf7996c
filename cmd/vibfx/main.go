// Vibfx finds the vibrato in a voice or solo instrument, strips it and puts
// back the one asked for, on files and live. Run "vibfx --help" for the commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

// usageError is a mistake in the command line that a command finds itself.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "vibfx",
		Short: "Strip the vibrato from a voice or solo instrument, and put back the one you want",
		Example: `  vibfx demo                                   hear what it does
  vibfx render take.wav flat.wav --extent 0    remove the vibrato
  vibfx render take.wav new.wav --preset opera replace it
  vibfx edit take.wav                          change it note by note, in the browser
  vibfx live --panel                           on the sound card, with a control page
  vibfx analyze take.wav                       measure it`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newRenderCommand(),
		newEditCommand(),
		newLiveCommand(),
		newDevicesCommand(),
		newPresetsCommand(),
		newAnalyzeCommand(),
		newStyleCommand(),
		newSingerCommand(),
		newDemoCommand(),
		newInfoCommand(),
	)
	return root
}

// markRuns makes every command under c set *ran as it starts, so that an
// error from before that point is known to be one of usage.
func markRuns(c *cobra.Command, ran *bool) {
	if run := c.RunE; run != nil {
		c.RunE = func(c *cobra.Command, args []string) error {
			*ran = true
			return run(c, args)
		}
	}
	for _, sub := range c.Commands() {
		markRuns(sub, ran)
	}
}

func run() int {
	// The first Ctrl-C cancels the command's context; a second ends the process.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)

	root, ran := newRootCommand(), false
	markRuns(root, &ran)
	explainMistakes(root)
	checkHelpTopics(root)
	root.SetArgs(joinBypass(os.Args[1:]))
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	printError(err)
	if _, wrong := errors.AsType[usageError](err); wrong || !ran {
		fmt.Fprintf(os.Stderr, "See '%s --help'.\n", cmd.CommandPath())
		return exitUsage
	}
	return exitFailed
}

// printError tells of a failure. A file's name in it may hold control characters, which must not reach the terminal.
func printError(err error) {
	text := err.Error()
	lines := []string{text}
	if joined, ok := err.(interface{ Unwrap() []error }); ok && strings.Count(text, "\n") < len(joined.Unwrap()) {
		lines = strings.Split(text, "\n")
	}
	for _, line := range lines {
		fmt.Fprintln(os.Stderr, "vibfx:", userfile.Escaped(line))
	}
}

func main() { os.Exit(run()) }
