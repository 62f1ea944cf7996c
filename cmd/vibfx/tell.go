package main

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/vibfx/vibfx/internal/format/userfile"
)

// warn tells of something about a file that does not stop the command.
func warn(path, warning string) {
	fmt.Fprintf(os.Stderr, "vibfx: warning: %s: %s\n", userfile.Printable(path), userfile.Escaped(warning))
}

// reportFailure tells of one file among many that failed.
func reportFailure(err error) { fmt.Fprintln(os.Stderr, "vibfx:", userfile.Escaped(err.Error())) }

// printJSON writes a command's result to standard output.
func printJSON[T any](result T) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
