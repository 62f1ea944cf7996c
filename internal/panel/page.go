package panel

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"io"
	"net/http"
	"strings"
)

var (
	//go:embed page/index.html
	markup string
	//go:embed page/style.css
	style string
	//go:embed page/trace.js
	traceScript string
	//go:embed page/controls.js
	controlsScript string
	//go:embed page/main.js
	mainScript string
)

// newPage serves the page as one document, under a policy that lets it load nothing else.
func newPage() http.HandlerFunc {
	// Browsers hash the text after mending the line ends that a checkout on Windows may leave.
	unixLines := strings.NewReplacer("\r\n", "\n")
	style := unixLines.Replace(style)
	script := unixLines.Replace("\"use strict\";\n" + traceScript + controlsScript + mainScript)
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
