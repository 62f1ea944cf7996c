// Package webpage holds what the control page and the note editor share: serving
// an embedded page as one document, keeping other sites out, the colours, and
// the controls that are drawn from the parameter table.
package webpage

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"io"
	"net/http"
	"strings"
)

var (
	//go:embed base.css
	baseStyle string
	//go:embed controls.js
	controlsScript string
)

// Document serves markup with its /*style*/ and /*script*/ filled in, each after
// the shared part, under a policy that lets the page load nothing from elsewhere.
func Document(markup, style string, scripts ...string) http.HandlerFunc {
	// Browsers hash the text after mending the line ends that a checkout on Windows may leave.
	unixLines := strings.NewReplacer("\r\n", "\n")
	style = unixLines.Replace(baseStyle + style)
	script := unixLines.Replace("\"use strict\";\n" + controlsScript + strings.Join(scripts, ""))
	page := strings.NewReplacer("/*style*/", style, "/*script*/", script).Replace(markup)
	policy := "default-src 'none'; connect-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'" +
		"; style-src " + sourceHash(style) + "; script-src " + sourceHash(script)

	return func(w http.ResponseWriter, _ *http.Request) {
		h := w.Header()
		h.Set("Content-Type", "text/html; charset=utf-8")
		h.Set("Content-Security-Policy", policy)
		h.Set("Referrer-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		_, _ = io.WriteString(w, page) // a browser that has gone needs no reply
	}
}

func sourceHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
