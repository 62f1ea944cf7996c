package main

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/stage/panel"
	"github.com/vibfx/vibfx/internal/stage/show"
)

// handoverVariable carries a handover into the process that takes this one's place.
const handoverVariable = "VIBFX_HANDOVER"

// A handover is what a show has that its command line does not tell.
type handover struct {
	show.RestartError
	Values                               map[effect.Param]float64
	LastPreset                           string
	OSCAddress, PanelAddress, PanelToken string
}

// newHandover stops the servers, so that no change slips past it. page may be nil.
func newHandover(lost show.RestartError, r *remote, page *panel.Server) *handover {
	h := &handover{RestartError: lost, OSCAddress: off}
	if r.server != nil {
		h.OSCAddress = r.server.Addr().String()
	}
	r.close()
	if page != nil {
		h.PanelAddress, h.PanelToken = page.Address(), page.Token()
		_ = page.Close()
	}
	settings := show.Settings(r.console)
	h.Values, h.LastPreset = settings.Values, settings.Source
	return h
}

// takeHandover returns what the process before this one left, or nil.
func takeHandover() *handover {
	var h handover
	if json.Unmarshal([]byte(os.Getenv(handoverVariable)), &h) != nil {
		return nil
	}
	return &h
}

// restart runs the same command in this process's place. It returns only if it cannot.
func (h *handover) restart() error {
	text, err := json.Marshal(h)
	if err == nil {
		err = os.Setenv(handoverVariable, string(text))
	}
	if err == nil {
		err = execSelf()
	}
	return fmt.Errorf("%w (%w). When it is back, add --resume to go on with the same settings", h.RestartError, err)
}
