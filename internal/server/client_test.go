package server_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/servertest"
	"github.com/tgdb/tgdb/internal/server/wire"
)

const (
	balances  = servertest.Balances
	deposit   = servertest.Deposit
	untouched = "[100 100 100]"
	deposited = "[101 101 101]"
)

var must = servertest.Must

type object = map[string]any

// A client talks to a server of its own, and checks each answer against openapi.yaml.
type client struct {
	*servertest.Server
	t    *testing.T
	ctx  context.Context
	http *http.Client
}

func start(t *testing.T, config server.Config) client {
	t.Helper()
	transport := &http.Transport{MaxIdleConnsPerHost: 100}
	t.Cleanup(transport.CloseIdleConnections)
	return client{servertest.Start(t, config), t, t.Context(), &http.Client{Transport: transport}}
}

type answer struct {
	t      *testing.T
	status int
	header http.Header
	body   string
	err    error // of the connection
}

// request takes a body as text, as a reader, or as a value for JSON. The
// headers are names and values in turn.
func (c client) request(method, path string, body any, headers ...string) *http.Request {
	var content io.Reader
	switch body := body.(type) {
	case nil:
	case string:
		content = strings.NewReader(body)
	case io.Reader:
		content = body
	default:
		data, _ := json.Marshal(body)
		content = bytes.NewReader(data)
	}
	request, err := http.NewRequestWithContext(c.ctx, method, c.URL+path, content)
	must(c.t, err)
	request.Header.Set("Authorization", "Bearer "+servertest.Token)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	return request
}

func (c client) do(method, path string, body any, headers ...string) answer {
	c.t.Helper()
	response, err := c.http.Do(c.request(method, path, body, headers...))
	if err != nil {
		return answer{t: c.t, err: err}
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	a := answer{c.t, response.StatusCode, response.Header, string(data), err}
	if err == nil {
		checkAgainstSpec(c.t, response.Request, a)
	}
	return a
}

func (c client) get(path string) answer {
	c.t.Helper()
	return c.do(http.MethodGet, path, nil)
}

func (c client) post(path string, body any) answer {
	c.t.Helper()
	return c.do(http.MethodPost, path, body)
}

func (c client) query(text string) answer { return c.post("/v1/query", object{"query": text}) }

func (c client) transform(script string) answer {
	return c.post("/v1/transform", object{"script": script})
}

func (c client) wantBalances(want string) {
	c.t.Helper()
	if got := c.Eval(c.t, balances); got != want {
		c.t.Fatalf("the balances are %s, want %s", got, want)
	}
}

// ok demands a success whose body has each of the parts.
func (a answer) ok(parts ...string) answer {
	a.t.Helper()
	if a.err != nil || a.status != http.StatusOK {
		a.t.Fatalf("want 200, got %d %.1000s %v", a.status, a.body, a.err)
	}
	return a.has(parts...)
}

// fails demands an error with this status and code, whose body has each of the parts.
func (a answer) fails(status int, code wire.Code, parts ...string) wire.Error {
	a.t.Helper()
	var failure wire.Failure
	if a.status != status || json.Unmarshal([]byte(a.body), &failure) != nil || failure.Error.Code != code {
		a.t.Fatalf("want %d %s, got %d %.1000s %v", status, code, a.status, a.body, a.err)
	}
	a.has(parts...)
	return *failure.Error
}

func (a answer) has(parts ...string) answer {
	a.t.Helper()
	for _, part := range parts {
		if !strings.Contains(a.body, part) {
			a.t.Fatalf("want %s in %.2000s", part, a.body)
		}
	}
	return a
}

func (a answer) into(target any) {
	a.t.Helper()
	must(a.t, json.Unmarshal([]byte(a.ok().body), target))
}

// open starts a request whose answer is a stream, and returns its events.
func (c client) open(path string, body any) (next func() wire.Event, leave func()) {
	c.t.Helper()
	response, err := c.http.Do(c.request(http.MethodPost, path, body, "Accept", wire.Events))
	must(c.t, err)
	leave = func() { _ = response.Body.Close() }
	c.t.Cleanup(leave)
	lines := json.NewDecoder(response.Body)
	return func() (event wire.Event) {
		c.t.Helper()
		var line json.RawMessage
		must(c.t, lines.Decode(&line))
		checkJSON(c.t, spec().Components.Schemas["Event"].Value, line)
		must(c.t, json.Unmarshal(line, &event))
		return event
	}, leave
}
