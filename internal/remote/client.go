// Package remote is the client of tgdb serve. It offers a server as a
// [backend.Store], so commands and the shell work on a URL as on a file.
package remote

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/tgdb/tgdb/internal/backend"
)

// The variables of the environment that the client reads.
const (
	TokenVariable = "TGDB_TOKEN"
	CAVariable    = "TGDB_CA_FILE"
)

const connectTime = 10 * time.Second

// IsURL tells a server's address from a file's path.
func IsURL(operand string) bool {
	scheme, _, found := strings.Cut(operand, "://")
	return found && (strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https"))
}

// WithoutToken returns a path or a URL in a form that is fit to print.
func WithoutToken(operand string) string {
	if IsURL(operand) {
		operand, _, _ = strings.Cut(operand, "#")
	}
	return operand
}

// A client sends requests to one server.
type client struct {
	base  *url.URL // without the token
	token string
	http  *http.Client
}

// Open returns the store at a URL, without contacting it yet. The token is
// that of the URL's "#token=", or else $TGDB_TOKEN.
func Open(address string, warn func(message string)) (backend.Store, error) {
	base, err := url.Parse(address)
	if err != nil {
		return nil, fmt.Errorf("the server's URL is malformed: %w", errors.Unwrap(err))
	}
	if base.Hostname() == "" || base.User != nil || base.RawQuery != "" {
		return nil, errors.New("a server's URL has the form http://HOST:PORT, with #token=TOKEN or $" + TokenVariable)
	}
	inURL, _ := strings.CutPrefix(base.Fragment, "token=")
	token := strings.TrimSpace(cmp.Or(inURL, os.Getenv(TokenVariable)))
	if err := CheckToken(token); err != nil {
		return nil, err
	}
	base.Fragment, base.RawFragment = "", ""
	if base.Scheme == "http" && !isLoopback(base.Hostname()) {
		warn("the token and the data travel unencrypted to " + base.Host)
	}
	trust, err := trustedCertificates()
	if err != nil {
		return nil, err
	}
	return &store{graphs{client: &client{base, token, &http.Client{
		// A TLS configuration of our own also keeps to HTTP/1.1, which interrupting needs.
		Transport: &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			DialContext:         (&net.Dialer{Timeout: connectTime}).DialContext,
			TLSClientConfig:     &tls.Config{RootCAs: trust},
			TLSHandshakeTimeout: connectTime,
			IdleConnTimeout:     time.Minute,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}}}, nil
}

// CheckToken refuses a token that a header cannot carry.
func CheckToken(token string) error {
	if strings.ContainsFunc(token, func(r rune) bool { return r < ' ' || r > '~' }) {
		return errors.New("a token can hold only printable ASCII")
	}
	return nil
}

func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// trustedCertificates returns those in $TGDB_CA_FILE, or nil for the system's.
func trustedCertificates() (*x509.CertPool, error) {
	path := os.Getenv(CAVariable)
	if path == "" {
		return nil, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("$%s: %w", CAVariable, err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(data) {
		return nil, fmt.Errorf("$%s: %s holds no certificate in PEM form", CAVariable, path)
	}
	return pool, nil
}
