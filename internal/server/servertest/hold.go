package servertest

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
)

// Patience is how long a test waits for what must happen before it fails.
const Patience = 30 * time.Second

var holds atomic.Int64

// A Hold stops the server's work at a known point, so that tests need no sleep.
type Hold struct {
	// Call is a GReQL expression that waits for Release, and then is true.
	Call    string
	Release func()

	reached, cancelled chan struct{}
}

// NewHold registers a function of its own with GReQL.
func NewHold(t testing.TB) *Hold {
	t.Helper()
	const mostCallers = 100
	name, released := fmt.Sprint("hold", holds.Add(1)), make(chan struct{})
	h := &Hold{
		Call: name + "()", Release: sync.OnceFunc(func() { close(released) }),
		reached: make(chan struct{}, mostCallers), cancelled: make(chan struct{}, mostCallers),
	}
	Must(t, greql.RegisterFunction(greql.Function{Name: name, Call: func(ctx context.Context, _ []graph.Value) (graph.Value, error) {
		h.reached <- struct{}{}
		select {
		case <-released:
			return graph.Boolean(true), nil
		case <-ctx.Done():
			h.cancelled <- struct{}{}
			return graph.Value{}, ctx.Err()
		}
	}}))
	return h
}

// Statement returns Call as a statement of GReTL.
func (h *Hold) Statement() string { return "Assert <== " + h.Call + ";\n" }

// Reached waits until a caller has arrived.
func (h *Hold) Reached(t testing.TB) {
	t.Helper()
	Receive(t, h.reached)
}

// Cancelled waits until a caller's context has ended.
func (h *Hold) Cancelled(t testing.TB) {
	t.Helper()
	Receive(t, h.cancelled)
}

// Go starts a function, and returns where its result will be.
func Go[T any](do func() T) <-chan T {
	result := make(chan T, 1)
	go func() { result <- do() }()
	return result
}

// Receive waits for a value, or ends the test after [Patience].
func Receive[T any](t testing.TB, values <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-values:
	case <-time.After(Patience):
		t.Fatal("what the test waits for does not happen")
	}
	return value
}
