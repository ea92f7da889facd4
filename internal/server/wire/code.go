package wire

import (
	"context"
	"errors"
	"io/fs"
	"net/http"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
)

// A Code is the kind of an error, for programs to tell apart.
type Code string

// The codes.
const (
	Invalid          Code = "invalid" // the query, script or file
	BadRequest       Code = "bad_request"
	OverLimit        Code = "over_limit"
	Unauthorized     Code = "unauthorized"
	Foreign          Code = "foreign"
	ReadOnly         Code = "read_only"
	NotFound         Code = "not_found"
	NoGraph          Code = "no_graph"
	NoSession        Code = "no_session"
	MethodNotAllowed Code = "method_not_allowed"
	AssertionFailed  Code = "assertion_failed"
	GraphExists      Code = "graph_exists"
	NothingToUndo    Code = "nothing_to_undo"
	Stale            Code = "stale"
	TooLarge         Code = "too_large"
	Canceled         Code = "canceled"
	Damaged          Code = "damaged"
	Internal         Code = "internal"
	Busy             Code = "busy"
	Stopping         Code = "stopping"
	TimedOut         Code = "timed_out"
)

// statusClientLeft is what nginx made customary. Only a client that has closed
// its sending half gets to see it.
const statusClientLeft = 499

// Status returns the HTTP status that goes with the code.
func (c Code) Status() int {
	switch c {
	case Invalid, BadRequest, OverLimit:
		return http.StatusBadRequest
	case Unauthorized:
		return http.StatusUnauthorized
	case Foreign, ReadOnly:
		return http.StatusForbidden
	case NotFound, NoGraph, NoSession:
		return http.StatusNotFound
	case MethodNotAllowed:
		return http.StatusMethodNotAllowed
	case AssertionFailed, GraphExists, NothingToUndo, Stale:
		return http.StatusConflict
	case TooLarge:
		return http.StatusRequestEntityTooLarge
	case Canceled:
		return statusClientLeft
	case Busy, Stopping:
		return http.StatusServiceUnavailable
	case TimedOut:
		return http.StatusGatewayTimeout
	}
	return http.StatusInternalServerError
}

// sentinels pairs codes with the library's errors, for both directions.
var sentinels = []struct {
	code Code
	err  error
}{
	{Damaged, tgdb.ErrDamaged},
	{TimedOut, context.DeadlineExceeded},
	{Canceled, context.Canceled},
	{ReadOnly, tgdb.ErrReadOnly},
	{NoGraph, tgdb.ErrNoGraph},
	{GraphExists, tgdb.ErrGraphExists},
	{NothingToUndo, tgdb.ErrNothingToUndo},
	{OverLimit, greql.ErrLimit},
}

// CodeOf returns the code for an error of the library.
func CodeOf(err error) Code {
	if _, ok := errors.AsType[*tgdb.AssertionError](err); ok {
		return AssertionFailed
	}
	for _, s := range sentinels {
		if errors.Is(err, s.err) {
			return s.code
		}
	}
	// A request can name a file that it did not send. Any other failure of a
	// file is the server's own, such as a full disk.
	if _, ok := errors.AsType[*fs.PathError](err); ok && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrInvalid) {
		return Internal
	}
	return Invalid
}

// Unwrap gives the fault, and the library's error that the code stands for.
func (e *Error) Unwrap() []error {
	for _, s := range sentinels {
		if s.code == e.Code {
			return []error{&e.Fault, s.err}
		}
	}
	return []error{&e.Fault}
}
