//go:build cgo && unix

package tests

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/proto"

	"github.com/vibfx/vibfx/internal/format/audiofile"
	"github.com/vibfx/vibfx/internal/synth"
)

// The editor's take has a note every two seconds, each with a rest after it. The last is short and straight.
var editedNotes = []struct{ hz, extent, seconds float64 }{{262, 50, 1.6}, {330, 100, 1.6}, {294, 50, 1.6}, {247, 0, 0.7}}

// An editorPage is the note editor in headless Chromium.
type editorPage struct {
	browserPage
	take string
}

func openEditor(t *testing.T, name string) (editorPage, *background) {
	t.Helper()
	take := filepath.Join(t.TempDir(), name)
	voice := synth.Voice{Pitch: func(t float64) float64 {
		if n := editedNotes[int(t/2)]; math.Mod(t, 2) < n.seconds {
			return synth.Vibrato(n.hz, 5.5, n.extent)(t)
		}
		return 0
	}}
	if err := audiofile.WriteFile(take, audiofile.Format{SampleRate: takeRate, Channels: 1, Depth: audiofile.Int16}, voice.Render(takeRate, 7.5)); err != nil {
		t.Fatal(err)
	}
	program := runInBackground(t, command(t, "edit", take, "--no-browser")).endWithTest()
	p := editorPage{openPanel(t, program.expect(`(http://\S+)\n`), 3*time.Minute), take}
	p.MustSetViewport(1280, 720, 1, false)
	return p, program
}

// note gives the middle of a note on the screen, once the roll has come to rest.
func (p editorPage) note(index int) (x, y float64) {
	p.await(`editor.view.width === part("roll").clientWidth && !editor.roll.due`)
	at := p.MustEval(`(i) => {
		const box = editor.view.box(editor.store.notes[i]), roll = part("roll").getBoundingClientRect();
		return [roll.x + (box.left + box.right) / 2, roll.y + (box.top + box.bottom) / 2];
	}`, index).Arr()
	return at[0].Num(), at[1].Num()
}

func (p editorPage) clickNote(index int) {
	p.Mouse.MustMoveTo(p.note(index)).MustClick(proto.InputMouseButtonLeft)
}

func (p editorPage) dragNote(index int, right, up float64) {
	x, y := p.note(index)
	p.Mouse.MustMoveTo(x, y).MustDown(proto.InputMouseButtonLeft).MustMoveTo(x+right/2, y-up/2).MustMoveTo(x+right, y-up).MustUp(proto.InputMouseButtonLeft)
}

func (p editorPage) press(selectors ...string) {
	for _, selector := range selectors {
		x, y, _ := p.centre(selector)
		p.Mouse.MustMoveTo(x, y).MustClick(proto.InputMouseButtonLeft)
	}
}

// awaitNotes waits until the notes have these actions, and that is saved.
func (p editorPage) awaitNotes(actions string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`document.body?.dataset.edits === "saved" && editor.store.notes.map((n) => n.vibrato).join(" ") === %q`, actions))
}

func TestEditTwoNotesUndoOneReloadAndExport(t *testing.T) {
	const name = `<img src=x onerror=alert(1)> & "é".wav`
	p, program := openEditor(t, name)
	original := bytesIn(t, p.take)
	p.await(fmt.Sprintf(`part("name").textContent === %q && !document.querySelector("img")`, name))

	p.clickNote(1)
	p.press("#remove")
	p.clickNote(2)
	p.press("#replace")
	p.awaitNotes("keep remove replace keep")
	p.press("#undo")
	p.awaitNotes("keep remove keep keep")
	p.screenshot("editor")
	p.await(`faults.length === 0`)

	p.MustReload().MustWaitLoad()
	p.awaitNotes("keep remove keep keep")
	p.press("#export")
	p.await(`part("messages").textContent.includes("Exported to") && !document.querySelector("img") && faults.length === 0`)
	if status := program.end(os.Interrupt); status != 0 {
		t.Errorf("Ctrl-C gave exit status %d", status)
	}

	export, rendered := p.take[:len(p.take)-len(".wav")]+"-edited.wav", filepath.Join(t.TempDir(), "rendered.wav")
	if miss := missCents(contourIn(t, export), 2.2, 3.4, editedNotes[1].hz, synth.Constant(0)); !(miss < 5) {
		t.Errorf("the edited note still swings by %.1f cents RMS", miss)
	}
	_, sung := soundIn(t, p.take)
	_, edited := soundIn(t, export)
	if from, to := 19*takeRate/10, 4*takeRate; !slices.Equal(edited[:from], sung[:from]) || !slices.Equal(edited[to:], sung[to:]) {
		t.Error("other notes were changed")
	}
	vibfx(t, "render", p.take, rendered, "--edits", p.take+".edits.toml")
	if !bytes.Equal(bytesIn(t, rendered), bytesIn(t, export)) || !bytes.Equal(bytesIn(t, p.take), original) {
		t.Error("render --edits differs from the export, or the take was changed")
	}
}

func TestEditByMouseKeysAndTouch(t *testing.T) {
	p, _ := openEditor(t, "take.wav")

	p.press("#find", "#wider")
	p.MustInsertText("80")
	p.press("#longer")
	p.MustInsertText("1")
	p.press("#find-select")
	p.await(`editor.store.selected.length === 1 && editor.store.selected[0] === editor.store.notes[1]`)
	p.press("#copy")
	p.clickNote(3)
	p.press("#paste")
	p.await(`Math.abs(editor.store.notes[3].values.extent - 100) < 6 && Math.abs(editor.store.notes[3].values.rate - 5.5) < 0.2`)

	p.dragNote(0, 0, -20)
	p.dragNote(2, 60, 0)
	p.awaitNotes("scale keep replace replace")
	p.await(`editor.store.notes[0].amount < 0.8 && editor.store.notes[2].values.delay > 400 && editor.store.past.length === 3`)

	p.clickNote(1)
	p.Keyboard.MustType('s', '2')
	p.awaitNotes("scale keep remove replace replace")
	p.KeyActions().Press(input.ShiftLeft).Type(input.ArrowLeft).MustDo()
	p.Keyboard.MustType('j')
	p.awaitNotes("scale remove replace replace")
	p.press("#all", "#presets button:last-child")
	p.awaitNotes("replace replace replace replace")
	for range 7 {
		p.KeyActions().Press(input.ControlLeft).Type('z').MustDo()
	}
	p.awaitNotes("keep keep keep keep")
	p.press("#redo")
	p.awaitNotes("keep keep keep replace")

	// The loop goes round, and a switch of version keeps to its clock.
	p.clickNote(3)
	p.Keyboard.MustType('l', input.Space)
	p.await(`editor.player.heard && editor.player.now - editor.player.since > editor.player.loop[1] - editor.player.loop[0]`)
	p.MustEval(`() => { window.before = {...editor.player}; }`)
	p.Keyboard.MustType('b')
	p.await(`editor.player.version === "original" && editor.player.heard !== before.heard && editor.player.since === before.since`)
	p.await(`editor.player.seconds > 5.7 && editor.player.seconds < 7`)
	p.Keyboard.MustType(input.Space, '+', '+', input.Home)
	p.await(`!editor.player.playing && editor.view.seconds < 3 && editor.view.from === 0`)

	p.Touch.MustTap(p.note(0))
	p.await(`editor.store.selected[0] === editor.store.notes[0]`)
	p.Touch.MustStart(&proto.InputTouchPoint{X: 500, Y: 590}).MustMove(&proto.InputTouchPoint{X: 300, Y: 590}).MustEnd()
	p.await(`editor.view.from > 0.3`)
	one, two := 1.0, 2.0
	p.Touch.MustStart(&proto.InputTouchPoint{X: 400, Y: 300, ID: &one}, &proto.InputTouchPoint{X: 500, Y: 300, ID: &two}).
		MustMove(&proto.InputTouchPoint{X: 300, Y: 300, ID: &one}, &proto.InputTouchPoint{X: 600, Y: 300, ID: &two}).MustEnd()
	p.await(`editor.view.seconds < 1.2 && faults.length === 0`)
}
