package main

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/effect"
)

var updateDocs = flag.Bool("update-docs", false, "rewrite the table in docs/parameters.md")

func TestParameterPageIsCurrent(t *testing.T) {
	const path, start, end = "../../docs/parameters.md", "`make docs`. -->\n", "<!-- End of the table. -->"
	var table strings.Builder
	table.WriteString("\n| Name | Range | Default | Meaning |\n|---|---|---|---|\n")
	for _, p := range effect.Params() {
		s := p.Spec()
		fmt.Fprintf(&table, "| `%s` | %s | %s | %s |\n", s.Name, paramRange(s), p.Format(s.Default), s.Help)
	}
	table.WriteString("\n")

	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	head, rest, _ := strings.Cut(string(page), start)
	old, tail, found := strings.Cut(rest, end)
	switch {
	case !found:
		t.Fatalf("%s has lost the comments around its table", path)
	case *updateDocs:
		if err := os.WriteFile(path, []byte(head+start+table.String()+end+tail), 0o666); err != nil {
			t.Fatal(err)
		}
	case old != table.String():
		t.Errorf("%s is out of date: run `make docs`", path)
	}
}
