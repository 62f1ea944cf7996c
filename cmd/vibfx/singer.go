package main

import "github.com/spf13/cobra"

func newSingerCommand() *cobra.Command { return &cobra.Command{Use: "singer"} }
