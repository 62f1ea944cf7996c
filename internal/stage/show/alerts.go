package show

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/stage/device"
)

// silentSeconds of exact zeros are no pause: even a microphone's own noise is more.
const silentSeconds = 5

// alerts say why the performer may not hear the effect, though all runs. Each is empty if it does not apply.
type alerts struct{ silent, withheld string }

// raiseAlerts is called at each tick of the watchdog.
func (s *Show) raiseAlerts(info device.Info, w *withholding) {
	console := s.config.Console
	if w.add(console.Meter()); console.Get(effect.Bypass) != 0 ||
		console.Get(effect.Extent)+console.Get(effect.Tremolo) == 0 && info.LeadChannel == 0 {
		*w = withholding{} // no vibrato is asked for
	}
	var was alerts
	if old := s.readings.alerts.Load(); old != nil {
		was = *old
	}
	now := alerts{was.silent, w.reason}
	switch silent := s.chain.loop == nil && s.chain.zeros.Load() >= int64(silentSeconds*info.SampleRate); {
	case silent && was.silent == "":
		now.silent = silenceCause(runtime.GOOS, info)
	case !silent:
		now.silent = ""
	}
	if now == was && s.readings.alerts.Load() != nil {
		return
	}
	s.readings.alerts.Store(new(now))
	if now.silent != "" && was.silent == "" {
		s.sayf("The input is silent: nothing but zeros for %d s. %s", silentSeconds, now.silent)
	} else if now.silent == "" && was.silent != "" {
		s.sayf("The input has sound again.")
	}
}

func silenceCause(system string, info device.Info) string {
	const muted = "is muted or the microphone is on another channel."
	switch {
	case strings.HasPrefix(info.Input.HostAPI, "JACK"):
		return fmt.Sprintf("Most likely nothing is connected to the JACK port in_%d, or its source is muted.", info.InputChannel-1)
	case system == "darwin":
		return "Most likely the terminal has no permission for the microphone: allow it in System Settings > Privacy & Security > Microphone, and start vibfx again."
	case system == "windows":
		return "Most likely Settings > Privacy & security > Microphone forbids desktop apps, or the input " + muted
	}
	return "Most likely the input (see alsamixer) " + muted
}

// In ticks of the watchdog.
const (
	withheldWindow = 60 // of pitched sound that are looked at; as long a pause forgets them
	withheldRaise  = 20 // of these that raise the alert
	withheldClear  = 10 // under which it is cleared
)

// harmlessReason is the engine's word for hum in a pause, which should get no vibrato.
const harmlessReason = "background sound"

// A withholding finds whether the engine keeps the new vibrato from a good part of the recent pitched sound.
type withholding struct {
	recent    [withheldWindow]string // the reason at each pitched tick, in a ring
	at, pause int
	reason    string // the commonest of them, while the alert is up
}

func (w *withholding) add(m effect.Meter) {
	if m.Withheld == harmlessReason || m.Withheld == "" && m.PitchHz == 0 {
		if w.pause++; w.pause == withheldWindow {
			*w = withholding{}
		}
		return
	}
	w.recent[w.at], w.at, w.pause = m.Withheld, (w.at+1)%withheldWindow, 0
	counts, total, commonest := make(map[string]int, 8), 0, ""
	for _, reason := range w.recent {
		if reason == "" {
			continue
		}
		total++
		if counts[reason]++; counts[reason] > counts[commonest] {
			commonest = reason
		}
	}
	if total >= withheldRaise {
		w.reason = commonest
	} else if total < withheldClear {
		w.reason = ""
	}
}
