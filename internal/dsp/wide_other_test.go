//go:build !amd64

package dsp

import "testing"

func eachWidth(t *testing.T, test func(*testing.T)) { test(t) }
