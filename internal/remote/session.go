package remote

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/server/wire"
	"github.com/tgdb/tgdb/source"
)

// closeWait is how long Close waits for the server to confirm a rollback.
const closeWait = 2 * time.Second

// A session stands for one on the server. If that ends, as when the server
// restarts, the next call fails and says so, and the one after starts afresh.
type session struct {
	graphs
	options tgdb.TransformOptions
	state   wire.Session
	lease   *lease // nil while there is no session on the server
}

// A lease is the open request that keeps a session alive.
type lease struct {
	release context.CancelFunc
	ended   chan struct{}
	err     error // why it has ended
}

func (s *store) NewSession(ctx context.Context, o *tgdb.TransformOptions) (backend.Session, error) {
	n := &session{options: orZero(o)}
	n.options.Into, n.options.Params, n.options.DryRun = "", nil, false
	n.state.Graph = cmp.Or(n.options.Graph, tgdb.DefaultGraph)
	n.graphs = graphs{client: s.client, within: n.send}
	if err := n.connect(ctx); err != nil {
		return nil, err
	}
	return n, nil
}

func (s *session) connect(ctx context.Context) error {
	settings, err := scriptSettings(s.options)
	if err != nil {
		return err
	}
	settings.Graph = s.state.Graph
	held, release := context.WithCancel(context.WithoutCancel(ctx))
	l := &lease{release: release, ended: make(chan struct{})}
	made := make(chan *wire.Session, 1)
	go func() {
		defer close(l.ended)
		l.err = s.client.do(held, exchange{method: http.MethodPost, path: "sessions", json: settings, session: func(state *wire.Session) {
			select {
			case made <- state:
			default:
			}
		}})
	}()
	select {
	case state := <-made:
		s.state, s.lease = *state, l
		return nil
	case <-l.ended:
		err = cmp.Or(l.err, errors.New("the server has made no session"))
	case <-ctx.Done():
		err = ctx.Err()
	}
	release()
	return err
}

// send does an exchange in the session. One without a path is with the session itself.
func (s *session) send(ctx context.Context, x exchange) error {
	if s.lease == nil {
		if err := s.connect(ctx); err != nil {
			return err
		}
	}
	if s.hasEnded() {
		why := s.lease.err
		s.forget()
		return &endedError{why}
	}
	if x.path == "" {
		x.path = "sessions/" + s.state.ID
	} else {
		if x.params == nil {
			x.params = url.Values{}
		}
		x.params.Set("session", s.state.ID)
	}
	x.session = func(state *wire.Session) { s.state = *state }
	err := s.client.do(ctx, x)
	if failure, ok := errors.AsType[*wire.Error](err); ok && failure.Code == wire.NoSession {
		s.forget()
	}
	return err
}

func (s *session) hasEnded() bool {
	select {
	case <-s.lease.ended:
		return true
	default:
		return false
	}
}

func (s *session) forget() {
	s.lease.release()
	s.lease, s.state = nil, wire.Session{Graph: s.state.Graph}
}

// An endedError says that a statement was not sent, because its session is gone.
type endedError struct{ why error }

func (e *endedError) Error() string {
	if e.why == nil {
		return "the session has ended"
	}
	return "the session has ended: " + e.why.Error()
}

func (*endedError) Hint() string {
	return "its variables are gone, and what it had not committed is rolled back; the next statement starts a new one"
}

func (s *session) Query(ctx context.Context, w io.Writer, query *source.Text, format render.Options) error {
	return s.query(ctx, wire.Query{Query: query.Content, File: query.Name, LinesBefore: query.LinesBefore}, format, w, s.options.Stderr)
}

func (s *session) Explain(ctx context.Context, w io.Writer, query *source.Text, format render.Options) error {
	return s.query(ctx, wire.Query{Query: query.Content, File: query.Name, LinesBefore: query.LinesBefore, Explain: true}, format, w, s.options.Stderr)
}

func (s *session) Transform(ctx context.Context, scripts ...*gretl.Script) (*tgdb.Report, error) {
	return s.transform(ctx, wire.ScriptSettings{}, s.options, scripts)
}

func (s *session) Define(ctx context.Context, scripts ...*gretl.Script) error {
	return s.send(ctx, exchange{
		method: http.MethodPost, path: "define", json: wire.Transform{Bundles: bundles(scripts)},
		output: s.options.Stdout, log: s.options.Stderr, progress: s.options.Progress,
	})
}

func (s *session) Graph() string { return s.state.Graph }
func (s *session) Pending() bool { return s.state.Pending }

// Names serves completion, which has no way to report an error. So it must not
// be the call that finds the session ended.
func (s *session) Names(ctx context.Context) []string {
	var state wire.Session
	if s.lease != nil {
		_ = s.client.do(ctx, exchange{method: http.MethodGet, path: "sessions/" + s.state.ID, result: &state})
	}
	return state.Names
}

func (s *session) Use(ctx context.Context, graph string) error { return s.steer(ctx, "use", graph) }
func (s *session) Begin(ctx context.Context) error             { return s.steer(ctx, "begin", "") }
func (s *session) Commit(ctx context.Context) error            { return s.steer(ctx, "commit", "") }
func (s *session) Rollback(ctx context.Context) error          { return s.steer(ctx, "rollback", "") }

func (s *session) steer(ctx context.Context, action, graph string) error {
	return s.send(ctx, exchange{method: http.MethodPost, json: wire.SessionAction{Action: action, Graph: graph}, commits: true})
}

// Close cannot fail: without its lease, the server rolls back unasked.
func (s *session) Close() error {
	if s.lease == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), closeWait)
	defer cancel()
	_ = s.send(ctx, exchange{method: http.MethodDelete})
	if s.lease != nil {
		s.forget()
	}
	return nil
}
