package editor

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/format/userfile"
	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/offline/render"
)

// export renders the take beside its edits, under a name that no file has.
func (e *Editor) export(ctx context.Context) (*render.Result, error) {
	if userfile.Fingerprint(e.takePath) != e.fingerprint {
		return nil, fmt.Errorf("%s has changed or moved since it was opened, so an export would not be what you hear: "+
			"start the editor again, and your edits will be there", filepath.Base(e.takePath))
	}
	name := filepath.Base(e.takePath)
	if _, err := audiofile.ContainerFor(name); err != nil {
		name = strings.TrimSuffix(name, filepath.Ext(name)) + ".wav"
	}
	file, _ := e.current()
	out := freePath(filepath.Join(filepath.Dir(e.editsPath), name), "-edited")
	return render.Job{In: e.takePath, Out: out, Edits: &file, Lead: e.lead}.Run(ctx)
}

// play fills dst with the edited take from a frame on. Going on from the last call is quickest.
func (e *Editor) play(ctx context.Context, dst []float32, frame int64) (err error) {
	e.playing.Lock()
	defer e.playing.Unlock()
	t := e.take
	if file, revision := e.current(); e.player == nil || e.played != revision {
		if e.player, err = edits.NewPlayer(file, e.lead, t.SampleRate, t.Channels); err != nil {
			return err
		}
		e.played = revision
	}
	block := make([]float32, blockFrames*t.Channels)
	for at, first := e.player.Cue(frame), frame+int64(e.player.Latency()); len(dst) > 0; {
		part := dst[:min(len(dst), len(block))]
		if at < first {
			part = block[:min(first-at, blockFrames)*int64(t.Channels)]
		} else {
			dst = dst[len(part):]
		}
		if err := cmp.Or(ctx.Err(), t.read(part, at)); err != nil {
			return err
		}
		e.player.Process(part, part)
		at += int64(len(part) / t.Channels)
	}
	return nil
}
