package main

import (
	"encoding/json"
	"fmt"
	"os"
)

// warn tells of something about a file that does not stop the command.
func warn(path, warning string) { fmt.Fprintf(os.Stderr, "vibfx: warning: %s: %s\n", path, warning) }

// printJSON writes a command's result to standard output.
func printJSON[T any](result T) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
