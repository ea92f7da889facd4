package remote

import (
	"context"
	"errors"
	"net/http/httptrace"
	"sync/atomic"
	"time"
)

const (
	// outcomeWait is how long an interrupted client waits to hear whether the
	// server has rolled back or had committed already.
	outcomeWait = 10 * time.Second

	// deadlineWait gives the server, which knows the deadline, time to report
	// it itself, with the place at which the work had got.
	deadlineWait = 80 * time.Millisecond
)

// A lifeline decides how a request ends when its caller's context does.
//
// Dropping the connection cancels the server's work, but leaves open whether a
// commit came first. So a request that commits closes only its sending half:
// the server takes that for leaving too, and can still answer.
type lifeline struct {
	ctx     context.Context // for the request
	release func()
	sent    atomic.Bool // the server may have the whole request
	conn    atomic.Pointer[httptrace.GotConnInfo]
}

func newLifeline(caller context.Context, commits bool) *lifeline {
	ctx, drop := context.WithCancel(context.WithoutCancel(caller))
	l := &lifeline{}
	l.ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn:      func(info httptrace.GotConnInfo) { l.conn.Store(&info) },
		WroteRequest: func(info httptrace.WroteRequestInfo) { l.sent.Store(info.Err == nil) },
	})
	wait := func(d time.Duration) {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
	stop := context.AfterFunc(caller, func() {
		defer drop()
		if errors.Is(caller.Err(), context.DeadlineExceeded) {
			wait(deadlineWait)
		}
		if commits && ctx.Err() == nil && l.closeSending() {
			wait(outcomeWait)
		}
	})
	l.release = func() {
		stop()
		drop()
	}
	return l
}

// closeSending reports whether an answer is worth waiting for.
func (l *lifeline) closeSending() bool {
	info := l.conn.Load()
	if info == nil {
		return false
	}
	half, ok := info.Conn.(interface{ CloseWrite() error })
	return ok && half.CloseWrite() == nil
}
