//go:build !amd64

package main

const tiled = false

func addTiles(_, _, _ *float32, _, _, _, _ int) { panic("unreachable") }
