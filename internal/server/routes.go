package server

import (
	_ "embed" // for openapi.yaml
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/internal/server/explorer"
	"github.com/tgdb/tgdb/internal/server/wire"
	"github.com/tgdb/tgdb/source"
)

//go:embed openapi.yaml
var openAPI string

// work says which limits a route is under.
type work int

const (
	public  work = iota // needs no token
	reading             // waits for a turn among the reads
	writing             // is refused by a read-only server
	control             // never waits, because it may be what frees the others
	lasting             // like control, and has no limit of time
)

// A route is one operation of openapi.yaml.
type route struct {
	method, path string
	work         work
	params       string // those that the URL may have besides timeout, separated by spaces

	// handle returns the answer, or nil if it has written the answer as output.
	handle func(*call) (any, error)
}

func routes() []route {
	return []route{
		{"GET", "/healthz", public, "", (*call).health},
		{"GET", "/v1/openapi.yaml", control, "", (*call).openAPI},
		{"GET", "/v1/info", reading, "session", (*call).info},
		{"GET", "/v1/schema", reading, "session graph format", (*call).schema},
		{"POST", "/v1/query", reading, "session", (*call).query},
		{"POST", "/v1/transform", writing, "session", (*call).transform},
		{"POST", "/v1/define", reading, "session", (*call).define},
		{"POST", "/v1/import", writing, "session graph replace strict edge_class name", (*call).importFiles},
		{"GET", "/v1/export", reading, "session graph format file", (*call).export},
		{"GET", "/v1/backup", reading, "", (*call).backup},
		{"GET", "/v1/log", reading, "", (*call).log},
		{"POST", "/v1/undo", writing, "session", (*call).undo},

		{"POST", "/v1/sessions", lasting, "", (*call).holdSession},
		{"GET", "/v1/sessions/{session}", control, "", (*call).describeSession},
		{"POST", "/v1/sessions/{session}", control, "", (*call).steerSession},
		{"DELETE", "/v1/sessions/{session}", control, "", (*call).endSession},

		{"GET", "/v1/explore/overview", reading, "", (*call).exploreOverview},
		{"POST", "/v1/explore/query", reading, "", (*call).exploreQuery},
		{"POST", "/v1/explore/neighbours", reading, "", (*call).exploreNeighbours},
		{"POST", "/v1/explore/preview", writing, "", (*call).explorePreview},
		{"POST", "/v1/explore/commit", writing, "", (*call).exploreCommit},
	}
}

func (s *Server) newMux() *http.ServeMux {
	mux := http.NewServeMux()
	for path, file := range explorer.Files() {
		if path == "/" {
			path = "/{$}"
		}
		mux.Handle("GET "+path, file)
	}
	methods := map[string][]string{}
	var paths []string
	for _, r := range routes() {
		mux.Handle(r.method+" "+r.path, s.handler(r))
		methods[r.path] = append(methods[r.path], r.method)
		paths = append(paths, r.path)
	}
	for path, allowed := range methods {
		mux.Handle(path, s.refusing(func(c *call) error {
			c.reply.header().Set("Allow", strings.Join(allowed, ", "))
			return refuse(wire.MethodNotAllowed, "%s takes %s", path, strings.Join(allowed, " or "))
		}))
	}
	mux.Handle("/", s.refusing(func(c *call) error {
		missing := refuse(wire.NotFound, "there is nothing at %.200s", c.request.URL.Path)
		return missing.hinting("%s", suggestion(c.request.URL.Path, paths))
	}))
	return mux
}

// refusing answers with an error, but only to those who have the token.
func (s *Server) refusing(why func(*call) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c := s.newCall(w, r)
		err := c.authorize()
		if err == nil {
			err = why(c)
		}
		c.finish(nil, err)
	})
}

// checkParams refuses a misspelt parameter, which must not pass for an absent one.
func (r route) checkParams(c *call) error {
	known := append(strings.Fields(r.params), "timeout")
	for name := range c.params {
		if !slices.Contains(known, name) {
			return refuse(wire.BadRequest, "%s has no parameter %.100q", r.path, name).hinting("%s", suggestion(name, known))
		}
	}
	return nil
}

func suggestion(name string, candidates []string) string {
	return new(source.Error).Suggest(name, candidates).Hint
}

func (c *call) health() (any, error) { return map[string]string{"status": "ok"}, nil }

func (c *call) openAPI() (any, error) {
	_, err := io.WriteString(c.reply.output("application/yaml"), openAPI)
	return nil, err
}
