//go:build !windows && !(cgo && (linux || darwin))

package midi

import "errors"

func openAPIs() ([]api, error) { return nil, errors.New("this build has no MIDI") }
