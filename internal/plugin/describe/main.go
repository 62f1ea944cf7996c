// Describe writes the plugin's Turtle files into a bundle.
//
//	describe RELEASE FOLDER
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/vibfx/vibfx/internal/plugin"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: describe RELEASE FOLDER")
	}
	files, err := plugin.Turtle(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(os.Args[2], name), text, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
