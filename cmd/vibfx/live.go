package main

import "github.com/spf13/cobra"

func newLiveCommand() *cobra.Command { return &cobra.Command{Use: "live"} }
