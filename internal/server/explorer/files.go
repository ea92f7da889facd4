// Package explorer is the page that tgdb serve shows at /: its files, and the
// tables and pictures that it draws. api.d.ts has their types for JavaScript.
//
// All that is made here has a bounded size, whatever the graph's.
package explorer

import (
	"embed"
	"net/http"
	"path"
)

//go:embed static
var static embed.FS

// Files returns a handler for each of the page's files, by the path of its URL.
func Files() map[string]http.Handler {
	// The system's own table of types cannot be trusted to know JavaScript.
	types := map[string]string{
		".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8",
		".css": "text/css; charset=utf-8", ".svg": "image/svg+xml",
	}
	handlers := map[string]http.Handler{}
	entries, _ := static.ReadDir("static") // what is embedded cannot fail
	for _, entry := range entries {
		content, _ := static.ReadFile("static/" + entry.Name())
		handlers["/"+entry.Name()] = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", types[path.Ext(entry.Name())])
			_, _ = w.Write(content)
		})
	}
	handlers["/"] = handlers["/index.html"]
	return handlers
}
