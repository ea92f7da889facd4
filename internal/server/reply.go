package server

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/tgdb/tgdb/internal/server/wire"
)

const (
	// holdBack is how much output waits before any is sent, so that an early
	// error still gets its own status.
	holdBack = 256 << 10

	// stallLimit is how long a client may send or take nothing.
	stallLimit = 30 * time.Second

	// lastWords is how long an answer may take once the call's time is up.
	lastWords = time.Second

	jsonType = "application/json"
)

// A reply writes an answer in the form that the client asked for: plain, or as
// a stream of events, which also carries what happens on the way.
type reply struct {
	w        http.ResponseWriter
	events   bool
	deadline time.Time // of the call; zero for none

	mutex       sync.Mutex // a query's log may be written from several goroutines
	contentType string     // of the output
	held        []byte
	started     bool
	broken      bool // a write has failed, so the client is gone

	printed, logged transcript // for a plain answer
}

func newReply(w http.ResponseWriter, r *http.Request) *reply {
	return &reply{w: w, events: strings.Contains(r.Header.Get("Accept"), wire.Events)}
}

func (r *reply) header() http.Header { return r.w.Header() }

// output returns the writer for an answer of any size.
func (r *reply) output(contentType string) io.Writer {
	r.contentType = contentType
	return writerFunc(func(data []byte) (int, error) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if r.held = append(r.held, data...); len(r.held) < holdBack {
			return len(data), nil
		}
		return len(data), r.release()
	})
}

// send passes on an event at once. A plain answer has no place for it.
func (r *reply) send(event wire.Event) error {
	if !r.events {
		return nil
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if err := r.writeJSON(http.StatusOK, wire.Events, event); err != nil {
		return err
	}
	return http.NewResponseController(r.w).Flush()
}

// succeed ends the reply. From here on, a failed write has nobody to be told of.
func (r *reply) succeed(answer any) {
	if r.contentType != "" {
		_ = r.release()
	}
	switch {
	case r.events:
		result, _ := json.Marshal(answer)
		_ = r.writeJSON(http.StatusOK, wire.Events, wire.Event{Result: result})
	case r.contentType == "":
		_ = r.writeJSON(http.StatusOK, jsonType, answer)
	}
}

func (r *reply) fail(failure *wire.Error) {
	switch {
	case !r.started:
		r.header().Del("Content-Disposition")
		if failure.Code == wire.Busy {
			r.header().Set("Retry-After", "1")
		}
		_ = r.writeJSON(failure.Code.Status(), jsonType, wire.Failure{Error: failure})
	case r.events:
		_ = r.writeJSON(http.StatusOK, wire.Events, wire.Event{Error: failure})
	default:
		// Only a broken connection keeps half an export from passing for a whole one.
		panic(http.ErrAbortHandler)
	}
}

// release sends the output that was held back.
func (r *reply) release() error {
	data := r.held
	r.held = r.held[:0]
	switch {
	case !r.events:
		return r.write(http.StatusOK, r.contentType, data)
	case len(data) > 0:
		return r.writeJSON(http.StatusOK, wire.Events, wire.Event{Output: data})
	}
	return nil
}

func (r *reply) writeJSON(status int, contentType string, value any) error {
	encoder := json.NewEncoder(writerFunc(func(line []byte) (int, error) {
		return len(line), r.write(status, contentType, line)
	}))
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// write sends data, and before the first of it the status and the type.
func (r *reply) write(status int, contentType string, data []byte) error {
	if !r.started {
		r.started = true
		r.header().Set("Content-Type", contentType)
		r.w.WriteHeader(status)
	}
	for len(data) > 0 {
		_ = http.NewResponseController(r.w).SetWriteDeadline(r.patience())
		n, err := r.w.Write(data[:min(len(data), holdBack)])
		if err != nil {
			r.broken = true
			return err
		}
		data = data[n:]
	}
	return nil
}

// patience returns when the next read or write must be done.
func (r *reply) patience() time.Time {
	wait := stallLimit
	if !r.deadline.IsZero() {
		wait = min(wait, max(time.Until(r.deadline), lastWords))
	}
	return time.Now().Add(wait)
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(data []byte) (int, error) { return f(data) }
