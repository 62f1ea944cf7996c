package main

import "golang.org/x/sys/cpu"

var tiled, tall = cpu.X86.HasAVX2 && cpu.X86.HasFMA, cpu.X86.HasAVX512F

// addTiles adds tileRows rows of a, times depth rows of b, to as many rows of c.
//
//go:noescape
func addTiles(c, a, b *float32, down, across, columns, depth int)

// addTallTiles does twice as many rows, with AVX-512, and to the same result.
//
//go:noescape
func addTallTiles(c, a, b *float32, down, across, columns, depth int)
