//go:build !amd64

package main

const tiled, tall = false, false

func addTiles(_, _, _ *float32, _, _, _, _ int)     { panic("unreachable") }
func addTallTiles(_, _, _ *float32, _, _, _, _ int) { panic("unreachable") }
