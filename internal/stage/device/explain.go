package device

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
)

// explain replaces the error for a device that was not found, if there is a
// known reason why PortAudio hides it. proc is Linux's /proc.
func explain(err error, devices []Device, proc fs.FS) error {
	missing, ok := errors.AsType[missingError](err)
	if !ok && !errors.Is(err, ErrNone) {
		return err
	}
	name := strings.ToLower(missing.name)
	for _, d := range devices {
		if d.HostAPI == jackAPI && d.Inputs+d.Outputs == 0 && strings.ContainsAny(d.Name, "()") &&
			name != "" && strings.Contains(strings.ToLower(d.Name), name) {
			return fmt.Errorf("the JACK client %q has parentheses in its name, which hides its ports from PortAudio: "+
				"rename it, or leave it out here and connect it to vibfx with jack_connect or a patchbay", d.Name)
		}
	}
	if card, owner := busyCard(proc, name); card != "" {
		return fmt.Errorf("the card %q is in use by %s, so ALSA cannot open it: "+
			"close that program, or go through it with --host-api jack or the device \"default\"", card, owner)
	}
	return err
}

// busyCard finds an ALSA card of that name, in lower case, that a process has open.
func busyCard(proc fs.FS, name string) (card, owner string) {
	cardEntry := regexp.MustCompile(`(?m)^ *(\d+) \[.*\]: .*? - (.*)\n.*`)
	ownerLine := regexp.MustCompile(`owner_pid\s*: (\d+)`)
	cards, _ := fs.ReadFile(proc, "asound/cards")
	for _, entry := range cardEntry.FindAllStringSubmatch(string(cards), -1) {
		number, title := entry[1], entry[2]
		if !strings.Contains(strings.ToLower(entry[0]), name) && !strings.Contains(name+",", "hw:"+number+",") &&
			!strings.HasPrefix(name, strings.ToLower(title)+":") {
			continue
		}
		streams, _ := fs.Glob(proc, "asound/card"+number+"/pcm*/sub*/status")
		for _, path := range streams {
			status, _ := fs.ReadFile(proc, path)
			if pid := ownerLine.FindSubmatch(status); pid != nil {
				command, err := fs.ReadFile(proc, string(pid[1])+"/comm")
				if err != nil {
					command = []byte("another program")
				}
				return title, fmt.Sprintf("%s (process %s)", strings.TrimSpace(string(command)), pid[1])
			}
		}
	}
	return "", ""
}
