//go:build !unix

package main

import "errors"

func execSelf() error { return errors.New("vibfx cannot restart itself on this system") }
