package main

import "github.com/spf13/cobra"

func newPresetsCommand() *cobra.Command { return &cobra.Command{Use: "presets"} }
