package webpage

import (
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// A Gate keeps out other web sites that the user has open, and, beyond
// loopback, other people on the network.
type Gate struct {
	Token string // empty on loopback
}

// Guard refuses the requests that may not pass, and hands the rest to next.
func (g Gate) Guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if reason := g.refusal(r); reason != "" {
			http.Error(w, reason, http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// refusal says why r may not pass, or is empty.
func (g Gate) refusal(r *http.Request) string {
	if origin := r.Header.Get("Origin"); origin != "" && !strings.EqualFold(origin, "http://"+r.Host) {
		return "Requests from other sites are refused."
	}
	// A link may lead to the page; nothing else is for other sites.
	if site := r.Header.Get("Sec-Fetch-Site"); r.URL.Path != "/" && (site == "cross-site" || site == "same-site") {
		return "Requests from other sites are refused."
	}
	if g.Token != "" {
		if subtle.ConstantTimeCompare([]byte(r.URL.Query().Get("token")), []byte(g.Token)) != 1 {
			return "Open the whole address that vibfx printed, with its token."
		}
		return ""
	}
	// Any other name could be a site's own, pointed at this machine (DNS rebinding).
	host := (&url.URL{Host: r.Host}).Hostname()
	if ip, err := netip.ParseAddr(host); !strings.EqualFold(host, "localhost") && (err != nil || !ip.IsLoopback()) {
		return "Open this page as localhost or 127.0.0.1."
	}
	return ""
}
