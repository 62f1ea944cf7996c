//go:build manpages

package main

import (
	"log"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// Built with this tag, the program only writes its man pages into the folder
// that it is given. The real one is spared a Markdown parser's start-up.
func init() {
	root := newRootCommand()
	root.DisableAutoGenTag = true
	helpAsMarkdown(root)
	header := &doc.GenManHeader{Section: "1", Source: "vibfx " + version(), Manual: "vibfx manual"}
	if err := doc.GenManTree(root, header, os.Args[1]); err != nil {
		log.Fatal(err)
	}
	os.Exit(0)
}

// helpAsMarkdown fences the indented paragraphs of each command's help, which
// are tables and would otherwise be run together, and escapes the others.
func helpAsMarkdown(c *cobra.Command) {
	escape := strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`, "`", "\\`")
	paragraphs := strings.Split(c.Long, "\n\n")
	for i, p := range paragraphs {
		if strings.Contains("\n"+p, "\n ") {
			paragraphs[i] = "```\n" + p + "\n```"
		} else {
			paragraphs[i] = escape.Replace(p)
		}
	}
	c.Long = strings.Join(paragraphs, "\n\n")
	for _, sub := range c.Commands() {
		helpAsMarkdown(sub)
	}
}
