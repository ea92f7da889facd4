package server

import (
	"context"
	"crypto/rand"
	"errors"
	"sync"
	"time"

	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// heartbeat is the time between a session's events, which keep proxies from
// closing its connection.
const heartbeat = 20 * time.Second

// A session is a remote shell's variables, helpers and open transaction. It
// lasts as long as the request that made it, so a client that vanishes cannot
// keep the store from other writers.
type session struct {
	backend.Session
	id    string
	ended context.Context
	end   context.CancelCauseFunc

	// turn is held by the one call that may use Session and the fields below.
	turn  chan struct{}
	reply *reply
	idle  *time.Timer // runs while a transaction waits for its client
}

// sessions are those that are open.
type sessions struct {
	mutex sync.Mutex
	byID  map[string]*session
}

func (all *sessions) add(s *session, limit int) error {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	if len(all.byID) >= limit {
		return refuse(wire.Busy, "the server has its limit of %d sessions open", limit).hinting("tgdb serve --max-sessions raises it")
	}
	all.byID[s.id] = s
	return nil
}

func (all *sessions) find(id string) *session {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	return all.byID[id]
}

func (all *sessions) remove(s *session) {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	delete(all.byID, s.id)
}

// holdSession makes a session, names it in its first event, and answers when it has ended.
func (c *call) holdSession() (any, error) {
	var settings wire.ScriptSettings
	if err := c.decode(&settings); err != nil {
		return nil, err
	}
	if settings.DryRun || settings.Into != "" || len(settings.Params) > 0 {
		return nil, refuse(wire.BadRequest, `a session takes no "dry_run", "into" or "params"`)
	}
	s := &session{id: rand.Text(), turn: make(chan struct{}, 1)}
	options, err := c.transformOptions(settings, func() *reply { return s.reply })
	if err != nil {
		return nil, err
	}
	if s.Session, err = c.store.NewSession(c.ctx, options); err != nil {
		return nil, err
	}
	s.ended, s.end = context.WithCancelCause(c.ctx)
	defer s.close()
	first := s.describe(c.ctx)
	if err := c.sessions.add(s, c.config.Sessions); err != nil {
		return nil, err
	}
	defer c.sessions.remove(s)

	c.reply.events = true
	for err = c.reply.send(wire.Event{Session: first}); err == nil; {
		select {
		case <-time.After(heartbeat):
			err = c.reply.send(wire.Event{})
		case <-c.stopping:
			return nil, errStopping()
		case <-s.ended.Done():
			if cause := context.Cause(s.ended); !errors.Is(cause, errClosed) {
				return nil, cause
			}
			return nil, nil
		}
	}
	return nil, err
}

var errClosed = errors.New("the client has closed the session")

// close cancels the session's work, waits for it, and rolls back. It keeps the turn for good.
func (s *session) close() {
	s.end(nil)
	s.turn <- struct{}{}
	s.stopIdling()
	_ = s.Close()
}

func (s *session) stopIdling() {
	if s.idle != nil {
		s.idle.Stop()
	}
}

// enterSession waits for the session's turn, and ties the call to its life.
func (c *call) enterSession(id string) (leave func(), err error) {
	gone := refuse(wire.NoSession, "the session has ended").hinting("its variables are gone, and what it had not committed is rolled back")
	s := c.sessions.find(id)
	if s == nil {
		return nil, gone
	}
	select {
	case s.turn <- struct{}{}:
	case <-s.ended.Done():
		return nil, gone
	case <-c.ctx.Done():
		return nil, c.ctx.Err()
	}
	s.stopIdling()
	if s.ended.Err() != nil {
		<-s.turn
		return nil, gone
	}
	var cancel context.CancelCauseFunc
	c.ctx, cancel = context.WithCancelCause(c.ctx)
	detach := context.AfterFunc(s.ended, func() { cancel(gone) })
	c.session, s.reply = s, c.reply
	return func() {
		detach()
		if s.Pending() {
			s.idle = time.AfterFunc(c.config.Idle, func() {
				s.end(refuse(wire.NoSession, "the session has ended, because its transaction was idle for %v", c.config.Idle).hinting("%s", gone.hint))
			})
		}
		<-s.turn
	}, nil
}

func (s *session) describe(ctx context.Context) *wire.Session {
	return &wire.Session{ID: s.id, Graph: s.Graph(), Pending: s.Pending(), Names: append([]string{}, s.Names(ctx)...)}
}

func (c *call) describeSession() (any, error) { return c.session.describe(c.ctx), nil }

func (c *call) steerSession() (any, error) {
	var request wire.SessionAction
	if err := c.decode(&request); err != nil {
		return nil, err
	}
	var err error
	switch s := c.session; request.Action {
	case "use":
		err = s.Use(c.ctx, request.Graph)
	case "begin":
		if err = c.checkWritable(); err == nil {
			err = s.Begin(c.ctx)
		}
	case "commit":
		err = s.Commit(c.ctx)
	case "rollback":
		err = s.Rollback(c.ctx)
	default:
		err = refuse(wire.BadRequest, "the action must be use, begin, commit or rollback")
	}
	// A commit that fails may or may not end the transaction, so the state goes out before the error.
	state := c.session.describe(c.ctx)
	_ = c.reply.send(wire.Event{Session: state})
	return state, err
}

func (c *call) endSession() (any, error) {
	var err error
	if c.session.Pending() {
		err = c.session.Rollback(c.ctx)
	}
	state := c.session.describe(c.ctx)
	c.session.end(errClosed)
	return state, err
}
