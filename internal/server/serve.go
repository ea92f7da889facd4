package server

import (
	"context"
	"crypto/tls"
	"log"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/tgdb/tgdb/internal/server/wire"
)

const (
	headerTime     = 10 * time.Second
	keepAliveTime  = 2 * time.Minute
	maxHeaderBytes = 64 << 10
)

func errStopping() error {
	return refuse(wire.Stopping, "the server is stopping").hinting("what was not committed is rolled back")
}

// Serve answers requests until drain ends. It then takes no new ones, rolls
// back the sessions, and lets the running requests finish until abort ends,
// which cancels them. When it returns, nothing uses the store any more.
func (s *Server) Serve(drain, abort context.Context, listener net.Listener) error {
	work, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	var open connections
	server := &http.Server{
		Handler:           s,
		BaseContext:       func(net.Listener) context.Context { return work },
		ConnState:         open.track,
		ReadHeaderTimeout: headerTime,
		IdleTimeout:       keepAliveTime,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog: log.New(writerFunc(func(line []byte) (int, error) {
			s.config.Warn(strings.TrimSpace(string(line)))
			return len(line), nil
		}), "", 0),
	}
	// Only HTTP/1.1 is offered: there a handler ends before its connection does.
	if certificate := s.config.Certificate; certificate != nil {
		listener = tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{*certificate}, NextProtos: []string{"http/1.1"}})
	}

	defer context.AfterFunc(drain, func() { _ = listener.Close() })()
	err := server.Serve(listener)
	if drain.Err() != nil {
		err = nil // it says that the listener is closed
	}

	close(s.stopping)
	open.closeUnused()
	if server.Shutdown(abort) != nil && abort.Err() != nil {
		cancel(errStopping())
		soon, stop := context.WithTimeout(context.Background(), lastWords)
		defer stop()
		_ = server.Shutdown(soon)
	}
	_ = server.Close()
	open.all.Wait()
	return err
}

// connections follows the open connections.
type connections struct {
	all    sync.WaitGroup
	unused sync.Map // those that have sent no request yet, as browsers keep in stock
}

func (c *connections) track(conn net.Conn, state http.ConnState) {
	if state == http.StateNew {
		c.all.Add(1)
		c.unused.Store(conn, nil)
		return
	}
	c.unused.Delete(conn)
	if state == http.StateClosed {
		c.all.Done()
	}
}

// closeUnused spares Shutdown the five seconds that it would wait for them.
func (c *connections) closeUnused() {
	for conn := range c.unused.Range {
		_ = conn.(net.Conn).Close()
	}
}
