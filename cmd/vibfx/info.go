package main

import "github.com/spf13/cobra"

func newInfoCommand() *cobra.Command { return &cobra.Command{Use: "info"} }
