package main

import "golang.org/x/sys/cpu"

var tiled = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// addTiles adds tileRows rows of a, times depth rows of b, to as many rows of c.
//
//go:noescape
func addTiles(c, a, b *float32, down, across, columns, depth int)
