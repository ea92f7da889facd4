package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/render"
)

// interruptibly runs act until it is done, the user interrupts it, or
// --timeout has passed.
func (c *call) interruptibly(ctx context.Context, act action) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	signals, finished := make(chan os.Signal, 1), make(chan struct{})
	defer close(finished)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go relay(signals, finished, cancel)
	if c.timeout > 0 {
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, c.timeout)
		defer stop()
	}
	switch err := act(ctx, c); {
	case errors.Is(err, context.DeadlineExceeded):
		return render.WithHint(err, fmt.Sprintf("--timeout was %v; nothing was changed", c.timeout))
	case errors.Is(err, context.Canceled):
		return render.WithHint(err, "nothing was changed")
	case errors.Is(err, tgdb.ErrLocked):
		return render.WithHint(err, `--wait 1m waits longer, and "tgdb serve" shares a store among writers`)
	default:
		return err
	}
}

// outliveClosedPipes keeps a reader that has left, such as head, from killing
// the process: a server, or a command whose death would hide that it committed.
func outliveClosedPipes() { signal.Ignore(syscall.SIGPIPE) }

// relay cancels at the first signal, and ends the process at a later one, for
// a command that is stuck in a read or write. The store survives that as it
// does a crash.
func relay(signals <-chan os.Signal, finished <-chan struct{}, cancel func()) {
	// Some programs send a signal twice: to the process and to its group.
	const echo = 500 * time.Millisecond
	var first time.Time
	for {
		select {
		case <-finished:
			return
		case <-signals:
		}
		if first.IsZero() {
			first = time.Now()
			cancel()
		} else if time.Since(first) > echo {
			os.Exit(render.ExitInterrupted)
		}
	}
}
