package device

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ErrNone means that the system offers no device at all.
var ErrNone = errors.New("no sound device found: plug one in, or start JACK")

// sortByPreference puts the host APIs with the least delay first. A running
// JACK server leads, since it holds the card that the others would open.
func sortByPreference(devices []Device) {
	best := []string{jackAPI, "ASIO", "Core Audio", wasapiAPI, alsaAPI}
	rank := func(d Device) int {
		if i := slices.Index(best, d.HostAPI); i >= 0 {
			return i
		}
		return len(best)
	}
	slices.SortStableFunc(devices, func(a, b Device) int { return cmp.Compare(rank(a), rank(b)) })
}

// choose finds r's devices in the first host API that has both: a stream cannot span two.
func (r Request) choose(devices []Device) (in, out Device, err error) {
	if len(devices) == 0 {
		return in, out, ErrNone
	}
	var hosts []string
	for _, d := range devices {
		if !slices.Contains(hosts, d.HostAPI) {
			hosts = append(hosts, d.HostAPI)
		}
	}
	allowed := matching(hosts, r.HostAPI, func(s string) string { return s })
	if len(allowed) == 0 {
		return in, out, fmt.Errorf("no host API with a device matches %q; there is %s", r.HostAPI, strings.Join(hosts, ", "))
	}
	among := func(hosts ...string) (in, out Device, err error) {
		own := slices.DeleteFunc(slices.Clone(devices), func(d Device) bool { return !slices.Contains(hosts, d.HostAPI) })
		if !r.NoInput {
			if in, err = pick(own, "input", r.Input, func(d Device) (int, bool) { return d.Inputs, d.DefaultInput }); err != nil {
				return in, out, err
			}
		}
		if r.Input != "" && r.Output == "" {
			if out, ok := outputOfCard(own, in); ok {
				return in, out, nil
			}
		}
		out, err = pick(own, "output", r.Output, func(d Device) (int, bool) { return d.Outputs, d.DefaultOutput })
		return in, out, err
	}
	for _, host := range allowed {
		in, out, err = among(host)
		if _, missing := errors.AsType[missingError](err); !missing {
			return in, out, err
		}
	}
	if in, out, err = among(allowed...); err == nil {
		err = fmt.Errorf("%q and %q are on different host APIs: %s and %s", in.Name, out.Name, in.HostAPI, out.HostAPI)
	}
	return in, out, err
}

// outputOfCard finds the output that belongs with an input. A JACK client is no
// card: sending it its own sound back would howl.
func outputOfCard(devices []Device, in Device) (Device, bool) {
	if in.HostAPI == jackAPI || in.Name == "" {
		return Device{}, false
	}
	for _, d := range append([]Device{in}, devices...) {
		if d.Outputs > 0 && d.HostAPI == in.HostAPI && d.card() == in.card() {
			return d, true
		}
	}
	return Device{}, false
}

var alsaCard = regexp.MustCompile(`\(hw:\d+,`)

var cardInName = regexp.MustCompile(`^[^(]*\((.+)\)$|^(.+) (?:Microphone|Speakers|Input|Output)$`)

// card returns the part of the name that a card's devices share, as in "Scarlett
// 2i2: USB Audio (hw:1,0)", "Speakers (Scarlett 2i2)" or "MacBook Pro Speakers".
func (d Device) card() string {
	if alsa := alsaCard.FindString(d.Name); alsa != "" {
		return alsa
	}
	if parts := cardInName.FindStringSubmatch(d.Name); parts != nil {
		return cmp.Or(parts[1:]...)
	}
	return d.Name
}

// A missingError says that a host API lacks a device, which another may have.
type missingError struct {
	error
	name string // as it was asked for
}

// pick finds the named device, or else the default.
func pick(devices []Device, direction, name string, side func(Device) (channels int, isDefault bool)) (Device, error) {
	var able []Device
	for _, d := range devices {
		channels, isDefault := side(d)
		if name == "" && isDefault {
			return d, nil
		}
		if channels > 0 {
			able = append(able, d)
		}
	}
	found := matching(able, name, func(d Device) string { return d.Name })
	switch {
	case len(able) == 0:
		return Device{}, missingError{fmt.Errorf("there is no %s device", direction), name}
	case len(found) == 0:
		return Device{}, missingError{fmt.Errorf("no %s device matches %q; there is %s", direction, name, quoteNames(able)), name}
	case len(found) > 1 && name != "" && found[0].Name != found[1].Name:
		return Device{}, fmt.Errorf("%q matches more than one %s device: %s", name, direction, quoteNames(found))
	}
	return found[0], nil
}

// matching returns the items with exactly this name; failing that, those whose
// name holds it; failing that, those that differ only in ALSA's card number,
// which may change when a card is plugged in again.
func matching[T any](items []T, name string, nameOf func(T) string) []T {
	for _, fits := range []func(have, want string) bool{
		func(have, want string) bool { return have == want },
		strings.Contains,
		func(have, want string) bool {
			return alsaCard.ReplaceAllString(have, "") == alsaCard.ReplaceAllString(want, "")
		},
	} {
		found := slices.DeleteFunc(slices.Clone(items), func(item T) bool {
			return !fits(strings.ToLower(nameOf(item)), strings.ToLower(name))
		})
		if len(found) > 0 {
			return found
		}
	}
	return nil
}

func quoteNames(devices []Device) string {
	names := make([]string, len(devices))
	for i, d := range devices {
		names[i] = strconv.Quote(d.Name)
	}
	return strings.Join(names, ", ")
}
