package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/internal/server/wire"
)

// contentPolicy lets the explorer load its own files, and nothing else run.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// ServeHTTP answers one request.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	switch {
	case !s.ownsHost(r):
		s.newCall(w, r).finish(nil, refuse(wire.Foreign, "this server does not answer to the host name %.100q", r.Host).
			hinting("tgdb serve --allow-host NAME adds one"))
	case !sameOrigin(r):
		s.newCall(w, r).finish(nil, refuse(wire.Foreign, "this server does not answer pages from %.100q", r.Header.Get("Origin")))
	default:
		s.mux.ServeHTTP(w, r)
	}
}

// ownsHost keeps out a web page whose own name has been pointed at this
// machine. The port does not count, because tunnels and containers change it.
func (s *Server) ownsHost(r *http.Request) bool {
	host := hostName(r.Host)
	if host == "localhost" || slices.ContainsFunc(s.config.Hosts, func(name string) bool { return hostName(name) == host }) {
		return true
	}
	if address, err := netip.ParseAddr(host); err == nil {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		if address.IsLoopback() || local != nil && local.IP.Equal(address.AsSlice()) {
			return true
		}
	}
	certificate := s.config.Certificate
	return certificate != nil && certificate.Leaf != nil && certificate.Leaf.VerifyHostname(host) == nil
}

// hostName drops the port and whatever else does not change which host is meant.
func hostName(hostPort string) string {
	host, _, err := net.SplitHostPort(hostPort)
	if err != nil {
		host = strings.Trim(hostPort, "[]")
	}
	return strings.ToLower(strings.TrimSuffix(host, "."))
}

// sameOrigin reports whether the request comes from this server's own page, or
// from no page at all. Behind a proxy, that page may be https where we are not.
func sameOrigin(r *http.Request) bool {
	for _, text := range r.Header.Values("Origin") {
		origin, err := url.Parse(text)
		if err != nil || !strings.EqualFold(origin.Host, r.Host) {
			return false
		}
		if origin.Scheme != "https" && (origin.Scheme != "http" || r.TLS != nil) {
			return false
		}
	}
	return true
}

func (c *call) authorize() error {
	scheme, token, _ := strings.Cut(c.request.Header.Get("Authorization"), " ")
	token = strings.TrimSpace(token)
	given := strings.EqualFold(scheme, "Bearer") && token != ""
	// Hashes have one length, so the comparison's time says nothing of the token's.
	if hash := sha256.Sum256([]byte(token)); given && subtle.ConstantTimeCompare(hash[:], c.tokenHash[:]) == 1 {
		return nil
	}
	c.reply.header().Set("WWW-Authenticate", `Bearer realm="tgdb"`)
	if given {
		return refuse(wire.Unauthorized, "the token is wrong")
	}
	return refuse(wire.Unauthorized, "the token is missing").hinting(`send the header "Authorization: Bearer TOKEN"`)
}
