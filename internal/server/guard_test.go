package server_test

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/server/wire"
)

func TestEveryRouteNeedsTheToken(t *testing.T) {
	c := start(t, server.Config{})
	routes := append(server.Routes(), server.Route{Method: "GET", Path: "/nothing"}, server.Route{Method: "PUT", Path: "/v1/info"})
	for _, r := range routes {
		for _, header := range []string{"", "Bearer", "Bearer wrong", "Bearer " + servertest.Token + "x", "Basic " + servertest.Token, servertest.Token} {
			a := c.do(r.Method, strings.Replace(r.Path, "{session}", "x", 1), object{"script": deposit}, "Authorization", header)
			if r.Path == "/healthz" {
				a.ok()
			} else if a.fails(401, wire.Unauthorized); a.header.Get("WWW-Authenticate") == "" {
				t.Errorf("%s has no WWW-Authenticate", r.Path)
			}
		}
	}
	c.wantBalances(untouched)
	c.do("GET", "/v1/info", nil, "Authorization", "bearer "+servertest.Token).ok()
}

func TestPageNeedsNoToken(t *testing.T) {
	c := start(t, server.Config{})
	for path, kind := range map[string]string{"/": "text/html", "/main.js": "text/javascript", "/page.css": "text/css", "/icon.svg": "image/svg+xml"} {
		header := c.do("GET", path, nil, "Authorization", "").ok().header
		if !strings.HasPrefix(header.Get("Content-Type"), kind) || !strings.Contains(header.Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s has %v", path, header)
		}
	}
}

// Only the headers vary: every request goes to the test's own server.
func TestHostAndOrigin(t *testing.T) {
	c := start(t, server.Config{Hosts: []string{"Graphs.example:8443"}})
	own := strings.TrimPrefix(c.URL, "http://")
	for _, r := range []struct {
		host, origin string
		allowed      bool
	}{
		{own, "", true},
		{own, c.URL, true},
		{"localhost:9000", "http://localhost:9000", true},
		{"LOCALHOST.", "", true},
		{"[::1]:7474", "http://[::1]:7474", true},
		{"graphs.example", "https://graphs.example", true},
		{"other.example", "", false},
		{"other.example", "http://other.example", false},
		{"localhost.other.example", "", false},
		{"127.0.0.1.other.example", "", false},
		{"192.0.2.1", "", false},
		{own, "http://other.example", false},
		{own, "http://127.0.0.1:1", false},
		{own, "ftp://" + own, false},
		{own, "null", false},
	} {
		headers := []string{"Host", r.host}
		if r.origin != "" {
			headers = append(headers, "Origin", r.origin)
		}
		for _, path := range []string{"/v1/info", "/healthz", "/"} {
			if a := c.do("GET", path, nil, headers...); (a.status == http.StatusOK) != r.allowed {
				t.Errorf("%+v: %s gives %d", r, path, a.status)
			} else if !r.allowed {
				a.fails(403, wire.Foreign)
			}
		}
	}
}

func TestReadOnly(t *testing.T) {
	c := start(t, server.Config{ReadOnly: true})
	session, _ := c.session()
	for _, path := range []string{"/v1/transform", "/v1/transform?session=" + session, "/v1/import", "/v1/undo", "/v1/explore/preview", "/v1/explore/commit"} {
		c.post(path, object{"script": deposit}).fails(403, wire.ReadOnly)
	}
	c.steer(session, "begin").fails(403, wire.ReadOnly)
	c.post("/v1/define?session="+session, object{"script": "x := 1;"}).ok(`"names":["x"]`)
	c.post("/v1/define?session="+session, object{"script": deposit}).fails(403, wire.ReadOnly)
	c.post("/v1/define", object{"script": "x := 1;"}).fails(400, wire.BadRequest, "session")
	c.query(balances).ok("[100,100,100]")
	c.get("/v1/export?format=gxl").ok("<gxl")
}

func TestTLS(t *testing.T) {
	certificate, err := tls.LoadX509KeyPair(servertest.Certificate(t))
	must(t, err)
	c := start(t, server.Config{Certificate: &certificate})
	trusted := x509.NewCertPool()
	trusted.AddCert(certificate.Leaf)
	c.http.Transport.(*http.Transport).TLSClientConfig = &tls.Config{RootCAs: trusted}

	c.query("1").ok()
	c.do("GET", "/v1/info", nil, "Host", "graphs.test", "Origin", "https://graphs.test").ok()
	c.do("GET", "/v1/info", nil, "Host", "graphs.test", "Origin", "http://graphs.test").fails(403, wire.Foreign)
	c.do("GET", "/v1/info", nil, "Host", "other.test").fails(403, wire.Foreign)
}
