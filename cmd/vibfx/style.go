package main

import "github.com/spf13/cobra"

func newStyleCommand() *cobra.Command { return &cobra.Command{Use: "style"} }
