package editor

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/vibfx/vibfx/internal/offline/edits"
	"github.com/vibfx/vibfx/internal/stage/webpage"
)

const (
	maxBodyBytes    = 2 * edits.MaxBytes
	maxSoundSeconds = 4   // of sound in one reply
	maxCurveSeconds = 900 // of the edited pitch
	headerTimeout   = 5 * time.Second
)

//go:embed page
var pageFiles embed.FS

// pageScripts are joined in this order. The last starts the page.
var pageScripts = []string{"take.js", "store.js", "player.js", "view.js", "roll.js", "pointer.js", "inspector.js", "commands.js", "main.js"}

func newPage() http.HandlerFunc {
	text := func(name string) string {
		data, err := pageFiles.ReadFile("page/" + name)
		if err != nil {
			panic(err) // it is embedded
		}
		return string(data)
	}
	var scripts []string
	for _, name := range pageScripts {
		scripts = append(scripts, text(name))
	}
	return webpage.Document(text("index.html"), text("style.css"), scripts...)
}

// Serve answers the page on a loopback listener until ctx is done, and then
// waits for the requests under way, so that no half-written file is left.
func (e *Editor) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:           e.handler(),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: headerTimeout,
		ErrorLog:          log.New(io.Discard, "", 0),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_ = server.Shutdown(patience) // a browser may hold a connection that it never uses
	return nil
}

func (e *Editor) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", newPage())
	mux.Handle("GET /take", reply(e.serveTake))
	mux.Handle("GET /curves", reply(e.serveCurves))
	mux.Handle("GET /edited-pitch", reply(e.serveEditedPitch))
	mux.Handle("GET /sound/{version}", reply(e.serveSound))
	mux.Handle("PUT /edits", reply(e.serveUpdate))
	mux.Handle("POST /export", reply(e.serveExport))
	return webpage.Gate{}.Guard(mux)
}

// A reply writes its answer, or returns why it cannot, which the page shows.
type reply func(w http.ResponseWriter, r *http.Request) error

func (answer reply) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if err := answer(w, r); errors.Is(err, errStale) {
		http.Error(w, err.Error(), http.StatusConflict)
	} else if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

func sendJSON[T any](w http.ResponseWriter, value T) error {
	w.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(w).Encode(value)
}

func sendFloats(w http.ResponseWriter, all ...[]float32) error {
	w.Header().Set("Content-Type", "application/octet-stream")
	var raw []byte
	for _, values := range all {
		for part := range slices.Chunk(values, blockFrames) {
			raw = appendFloats(raw[:0], part)
			if _, err := w.Write(raw); err != nil {
				return err
			}
		}
	}
	return nil
}

// asked returns the request's "from" and "count", cut to a whole of some length.
func asked(r *http.Request, length int64, most int) (from int64, count int, err error) {
	from, fromErr := strconv.ParseInt(r.FormValue("from"), 10, 64)
	count, countErr := strconv.Atoi(r.FormValue("count"))
	if fromErr != nil || countErr != nil || from < 0 || from >= length || count < 1 || count > most {
		return 0, 0, fmt.Errorf("from is 0 to %d, and count 1 to %d", length-1, most)
	}
	return from, int(min(int64(count), length-from)), nil
}

// A revisedNotes is the stored notes, as they go to the page and come back.
type revisedNotes struct {
	Revision int          `json:"revision"`
	Notes    []edits.Note `json:"notes"`
}

func (e *Editor) serveTake(w http.ResponseWriter, _ *http.Request) error {
	file, revision := e.current()
	lead := ""
	if e.lead.Values != nil {
		lead = filepath.Base(file.Lead)
	}
	offered, notices := offeredPresets()
	return sendJSON(w, struct {
		Name        string         `json:"name"`
		Fingerprint string         `json:"fingerprint"`
		Lead        string         `json:"lead"`
		SampleRate  int            `json:"sampleRate"`
		Channels    int            `json:"channels"`
		Frames      int64          `json:"frames"`
		Step        float64        `json:"step"`
		Found       []edits.Note   `json:"found"`
		Sections    []section      `json:"sections"`
		Edits       revisedNotes   `json:"edits"`
		Specs       []webpage.Spec `json:"specs"`
		Presets     []preset       `json:"presets"`
		Notices     []string       `json:"notices"`
	}{
		filepath.Base(e.takePath), e.fingerprint, lead, e.take.SampleRate, e.take.Channels, e.take.frames, e.take.curves.step,
		e.take.notes, e.take.sections, revisedNotes{revision, append([]edits.Note{}, file.Notes...)}, webpage.Specs(), offered, append(notices, e.notices...),
	})
}

// serveCurves sends three curves of equal length, one after another.
func (e *Editor) serveCurves(w http.ResponseWriter, _ *http.Request) error {
	c := &e.take.curves
	return sendFloats(w, c.key, c.swing, c.peak)
}

// serveEditedPitch sends the cents by which the edits move the pitch, at some points of the curves.
func (e *Editor) serveEditedPitch(w http.ResponseWriter, r *http.Request) error {
	c := &e.take.curves
	from, count, err := asked(r, int64(len(c.peak)), int(maxCurveSeconds/c.step))
	if err != nil {
		return err
	}
	file, _ := e.current()
	plan, cents := edits.NewPlan(file, e.lead), make([]float32, count)
	for i, swing := range c.swing[from:][:count] {
		change := plan.At(float64(from+int64(i)) * c.step)
		cents[i] = float32(change.Cents - change.Strip*float64(swing))
	}
	return sendFloats(w, cents)
}

// serveSound sends interleaved frames of the take, "original" or "edited".
func (e *Editor) serveSound(w http.ResponseWriter, r *http.Request) error {
	from, count, err := asked(r, e.take.frames, maxSoundSeconds*e.take.SampleRate)
	if err != nil {
		return err
	}
	samples := make([]float32, count*e.take.Channels)
	switch r.PathValue("version") {
	case "original":
		err = e.take.read(samples, from)
	case "edited":
		err = e.play(r.Context(), samples, from)
	default:
		err = errors.New(`the sound is "original" or "edited"`)
	}
	if err != nil {
		return err
	}
	return sendFloats(w, samples)
}

func (e *Editor) serveUpdate(w http.ResponseWriter, r *http.Request) error {
	var sent struct {
		revisedNotes
		Fingerprint string `json:"fingerprint"`
	}
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&sent); err != nil {
		return err
	}
	if sent.Fingerprint != e.fingerprint { // a page left open from an earlier editor on this port
		return errStale
	}
	revision, err := e.update(sent.Revision, sent.Notes)
	if err != nil {
		return err
	}
	return sendJSON(w, revision)
}

func (e *Editor) serveExport(w http.ResponseWriter, r *http.Request) error {
	result, err := e.export(r.Context())
	if err != nil {
		return err
	}
	return sendJSON(w, struct {
		Path     string   `json:"path"`
		Warnings []string `json:"warnings"`
	}{result.Out, append([]string{}, result.Warnings...)})
}
