// Package server shares one store over HTTP. openapi.yaml describes the API,
// and docs/server.md how to run it.
//
// A request passes the guard (guard.go), becomes a call under the limits
// (call.go), and is answered by the handler that its route names (routes.go)
// through a reply (reply.go).
package server

import (
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"net/http"
	"runtime"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/backend"
)

// Config says how to serve a store.
type Config struct {
	Token       string
	Hosts       []string         // names that clients may use, besides those of the listening address
	Certificate *tls.Certificate // nil for plain HTTP
	ReadOnly    bool
	Limits      // a zero field takes its value from DefaultLimits

	// Warn hears of the server's own faults, and Trace of every request. Both
	// may be nil, and are called from many goroutines.
	Warn, Trace func(line string)
}

// Limits bound what clients can make the server do.
type Limits struct {
	Body       int64         // bytes of a JSON request
	Import     int64         // bytes of one import, and of each of its files unpacked
	Memory     int64         // bytes that one query holds
	Time       time.Duration // of a request, waiting included
	Idle       time.Duration // of a session's transaction between requests
	Concurrent int           // reads that run at once
	Queue      int           // further reads that wait, and as many writes
	Sessions   int
}

// DefaultLimits returns the limits that hold unless others are given.
func DefaultLimits() Limits {
	return Limits{
		Body: 8 << 20, Import: 2 << 30, Memory: 512 << 20,
		Time: 5 * time.Minute, Idle: 5 * time.Minute,
		Concurrent: max(8, 2*runtime.GOMAXPROCS(0)), Queue: 256, Sessions: 64,
	}
}

func (l Limits) or(d Limits) Limits {
	return Limits{
		Body: cmp.Or(l.Body, d.Body), Import: cmp.Or(l.Import, d.Import), Memory: cmp.Or(l.Memory, d.Memory),
		Time: cmp.Or(l.Time, d.Time), Idle: cmp.Or(l.Idle, d.Idle),
		Concurrent: cmp.Or(l.Concurrent, d.Concurrent), Queue: cmp.Or(l.Queue, d.Queue), Sessions: cmp.Or(l.Sessions, d.Sessions),
	}
}

// ShareMemory sets Memory, unless it is set, so that the reads and the writer
// together stay within half of the bytes available. 0 means that no cap is known.
func (l *Limits) ShareMemory(available int64) {
	filled := l.or(DefaultLimits())
	if l.Memory == 0 && available > 0 {
		filled.Memory = min(filled.Memory, available/2/int64(filled.Concurrent+1))
	}
	l.Memory = filled.Memory
}

// A Server answers requests for one open store.
type Server struct {
	config    Config
	tokenHash [sha256.Size]byte
	db        *tgdb.DB
	store     backend.Store
	mux       *http.ServeMux
	sessions  sessions
	stopping  chan struct{} // closed when the server takes no further work

	// Writes take turns at the store itself, so their gate only counts them.
	reads, writes *gate
}

// New returns a server for db, which the caller closes after [Server.Serve].
func New(db *tgdb.DB, config Config) *Server {
	config.Limits = config.or(DefaultLimits())
	if config.Warn == nil {
		config.Warn = func(string) {}
	}
	s := &Server{
		config:    config,
		tokenHash: sha256.Sum256([]byte(config.Token)),
		db:        db,
		store:     backend.Over(db),
		sessions:  sessions{byID: map[string]*session{}},
		stopping:  make(chan struct{}),
		reads:     newGate(config.Concurrent, config.Queue),
		writes:    newGate(1+config.Queue, 0),
	}
	s.mux = s.newMux()
	return s
}
