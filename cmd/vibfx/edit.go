package main

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/vibfx/vibfx/internal/editor"
	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/batch"
)

// editGCPercent keeps the garbage of a long take's analysis well below the size of its curves.
const editGCPercent = 40

func newEditCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "edit FILE",
		Short: "Change the vibrato of a take note by note, in the browser",
		Long: `Open a take in the note editor, a page that only this computer can reach.

Edits are saved as you make them, in FILE.edits.toml, and are there when you open
the take again. Export writes a new file beside them. The take is never changed.
Ctrl-C ends the editor.`,
		Example: `  vibfx edit take.wav
  vibfx edit harmony.wav --follow lead.wav
  vibfx render take.wav new.wav --edits take.wav.edits.toml    the same as Export`,
		Args: cobra.ExactArgs(1),
	}
	var options editor.Options
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&options.Edits, "edits", "", "keep the edits in this `file`, and export beside it")
	following := addFollowFlags(cmd, "let notes take their vibrato from this recording, the `lead`; at first, all that are not edited do")
	span := addRangeFlag(cmd)
	port := flags.Uint16("port", 0, "`number` of the port to serve the page on (default: any that is free)")
	noBrowser := flags.Bool("no-browser", false, "only print the page's address")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if args[0] == audiofile.Stdio || following.lead == audiofile.Stdio {
			return usagef("the editor needs files, not standard input")
		}
		ctx, stop := surviveToCleanUp(cmd.Context())
		defer stop()
		debug.SetGCPercent(editGCPercent)
		options.Take, options.Lead = args[0], following.lead
		if flags.Changed("range") {
			options.Range = *span
		}
		if flags.Changed("follow-amount") {
			options.Amount = &following.amount
		}
		listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(int(*port))))
		if err != nil {
			return fmt.Errorf("cannot serve the editor: %w", err)
		}
		defer listener.Close()
		e, err := openEditor(ctx, options)
		if err != nil {
			return err
		}
		defer e.Close()
		for _, notice := range e.Notices() {
			fmt.Fprintln(os.Stderr, "vibfx: warning:", userfile.Escaped(notice))
		}
		url := "http://" + listener.Addr().String() + "/"
		fmt.Printf("The editor is at %s\nEdits are saved in %s. Ctrl-C ends it.\n", url, userfile.Printable(e.EditsPath()))
		if !*noBrowser {
			openBrowser(url)
		}
		return e.Serve(ctx, listener)
	}
	return cmd
}

// openEditor opens a take with a progress bar.
func openEditor(ctx context.Context, options editor.Options) (e *editor.Editor, failure error) {
	_, err := batch.Run(ctx, []batch.Input{{Path: options.Take}}, func(_ int, progress func(float64)) (*editor.Editor, error) {
		options.Progress = progress
		return editor.Open(ctx, options)
	}, func(_ int, opened *editor.Editor, err error) { e, failure = opened, err })
	return e, cmp.Or(err, failure)
}

// openBrowser shows a page, if there is a desktop to show it on. Otherwise the printed address has to do.
func openBrowser(url string) {
	cmd := exec.Command("xdg-open", url)
	switch {
	case runtime.GOOS == "darwin":
		cmd = exec.Command("open", url)
	case runtime.GOOS == "windows":
		cmd = exec.Command("rundll32", "url.dll,FileProtocolHandler", url)
	case os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "":
		return
	}
	detach(cmd)
	go func() { _ = cmd.Run() }()
}
