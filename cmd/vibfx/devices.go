package main

import "github.com/spf13/cobra"

func newDevicesCommand() *cobra.Command { return &cobra.Command{Use: "devices"} }
