package server

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"runtime/debug"
	"time"

	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// A call is one request on its way to an answer.
type call struct {
	*Server
	ctx     context.Context // ends when the client leaves, time is up, or the server stops
	request *http.Request
	params  url.Values
	reply   *reply
	session *session // nil outside one

	start     time.Time
	timeLimit time.Duration
}

func (s *Server) newCall(w http.ResponseWriter, r *http.Request) *call {
	return &call{Server: s, ctx: r.Context(), request: r, reply: newReply(w, r), start: time.Now()}
}

func (s *Server) handler(r route) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		c := s.newCall(w, request)
		c.finish(c.run(r))
	})
}

func (c *call) run(r route) (answer any, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			c.config.Warn(fmt.Sprintf("panic: %v\n%s", fault, debug.Stack()))
			answer, err = nil, refuse(wire.Internal, "internal error: %v", fault)
		}
	}()
	if r.work == public {
		return r.handle(c)
	}
	if err := c.admit(r); err != nil {
		return nil, err
	}
	if r.work != lasting {
		cancel, err := c.limitTime()
		if err != nil {
			return nil, err
		}
		defer cancel()
	}
	if id := c.params.Get("session") + c.request.PathValue("session"); id != "" || c.params.Has("session") {
		leave, err := c.enterSession(id)
		if err != nil {
			return nil, err
		}
		defer leave()
	}

	handle := func() (any, error) { return r.handle(c) }
	switch {
	case c.session != nil && c.session.Pending():
		// Every other writer waits for this session, so it must not wait for them.
		return handle()
	case r.work == reading:
		return c.reads.pass(c.ctx, handle)
	case r.work == writing:
		return c.writes.pass(c.ctx, handle)
	}
	return handle()
}

func (c *call) admit(r route) error {
	if err := c.authorize(); err != nil {
		return err
	}
	if r.work == writing {
		if err := c.checkWritable(); err != nil {
			return err
		}
	}
	var err error
	if c.params, err = url.ParseQuery(c.request.URL.RawQuery); err != nil {
		return refuse(wire.BadRequest, "the URL's parameters are malformed: %v", err)
	}
	return r.checkParams(c)
}

func (c *call) checkWritable() error {
	if c.config.ReadOnly {
		return refuse(wire.ReadOnly, "the server is read-only").hinting("it was started with --read-only")
	}
	return nil
}

// limitTime ends the call's context at the server's limit, or the request's if that is lower.
func (c *call) limitTime() (context.CancelFunc, error) {
	c.timeLimit = c.config.Time
	if text := c.params.Get("timeout"); text != "" {
		wanted, err := time.ParseDuration(text)
		if err != nil || wanted <= 0 {
			return nil, refuse(wire.BadRequest, "the timeout %.100q is no duration such as 500ms, 30s or 5m", text)
		}
		c.timeLimit = min(c.timeLimit, wanted)
	}
	c.reply.deadline = c.start.Add(c.timeLimit)
	var cancel context.CancelFunc
	c.ctx, cancel = context.WithDeadline(c.ctx, c.reply.deadline)
	return cancel, nil
}

// graphs returns the store as the call's session sees it, if it has one.
func (c *call) graphs() backend.Graphs {
	if c.session != nil {
		return c.session.Session
	}
	return c.store
}

// finish sends the answer, or the error in its place.
func (c *call) finish(answer any, err error) {
	outcome := "ok"
	if c.config.Trace != nil {
		defer func() {
			c.config.Trace(fmt.Sprintf("%s %s %s %s %v",
				c.request.RemoteAddr, c.request.Method, c.request.URL.EscapedPath(), outcome, time.Since(c.start).Round(time.Microsecond)))
		}()
	}
	if err == nil {
		c.reply.succeed(answer)
		return
	}
	failure := c.describe(err)
	if c.reply.broken {
		failure.Code = wire.Canceled
	}
	outcome = string(failure.Code)
	if failure.Code.Status() == http.StatusInternalServerError {
		c.config.Warn(fmt.Sprintf("%s %s: %v", c.request.Method, c.request.URL.EscapedPath(), err))
	}
	c.reply.fail(failure)
}
