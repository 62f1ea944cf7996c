//go:build cgo && !linux && !darwin

package device

func nameJACKClient() {}

func watchJACK(Channels, func(string)) (stop func()) { return nil }
