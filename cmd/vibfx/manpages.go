//go:build manpages

package main

import (
	"cmp"
	"fmt"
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
// are tables and would otherwise be run together, escapes the others, and
// lists the commands under it.
func helpAsMarkdown(c *cobra.Command) {
	escape := strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`, "`", "\\`")
	paragraphs := strings.Split(cmp.Or(c.Long, c.Short), "\n\n")
	for i, p := range paragraphs {
		if strings.Contains("\n"+p, "\n ") {
			paragraphs[i] = "```\n" + p + "\n```"
		} else {
			paragraphs[i] = escape.Replace(p)
		}
	}
	c.Long = strings.Join(paragraphs, "\n\n")
	for _, sub := range c.Commands() {
		c.Long += fmt.Sprintf("\n\n**%s**: %s", sub.CommandPath(), escape.Replace(sub.Short))
		helpAsMarkdown(sub)
	}
}
