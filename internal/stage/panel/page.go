package panel

import (
	_ "embed"
	"net/http"

	"github.com/vibfx/vibfx/internal/stage/webpage"
)

var (
	//go:embed page/index.html
	markup string
	//go:embed page/style.css
	style string
	//go:embed page/trace.js
	traceScript string
	//go:embed page/meters.js
	metersScript string
	//go:embed page/dialogs.js
	dialogsScript string
	//go:embed page/awake.js
	awakeScript string
	//go:embed page/main.js
	mainScript string
)

func newPage() http.HandlerFunc {
	return webpage.Document(markup, style, traceScript, metersScript, dialogsScript, awakeScript, mainScript)
}
