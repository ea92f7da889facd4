package tgdb

import (
	"context"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// A Session keeps variables, helpers and imports from one statement to the
// next, as a shell does. It holds no transaction, so it can outlast many, and
// the DB too. It is for one goroutine at a time.
type Session struct {
	options TransformOptions
	inner   *gretl.Session
}

// NewSession returns a session that changes graphs in place. Of the options,
// it ignores Into, Params and DryRun, and a MemoryLimit of 0 is
// greql.DefaultMemoryLimit.
func NewSession(opts *TransformOptions) *Session {
	o := orZero(opts)
	o.Into, o.DryRun = "", false
	return &Session{options: o, inner: gretl.NewSession(o.gretl())}
}

// Graph returns the name of the graph that statements work on.
func (s *Session) Graph() string { return graphName(s.options.Graph) }

// Use makes the following statements work on another graph.
func (s *Session) Use(graph string) {
	s.options.Graph = graph
	s.inner.Use(s.Graph())
}

// Query is like [Tx.Query], and sees the session's variables and helpers.
func (s *Session) Query(ctx context.Context, tx *Tx, query *source.Text) (graph.Value, error) {
	return try(tx, func() (graph.Value, error) {
		if _, err := tx.graph(s.Graph()); err != nil {
			return graph.Value{}, err
		}
		return s.inner.Query(ctx, tx.inner, query)
	})
}

// Explain is like [Tx.Explain], with the plan as text.
func (s *Session) Explain(ctx context.Context, tx *Tx, query *source.Text) (string, error) {
	return try(tx, func() (string, error) { return s.inner.Explain(ctx, tx.inner, query) })
}

// Transform is like [Tx.Transform], and keeps what the scripts define.
func (s *Session) Transform(ctx context.Context, tx *Tx, scripts ...*gretl.Script) (*Report, error) {
	return tx.transform(ctx, s.options, describeScripts(s.options, scripts), func(*txn.Graph) (*gretl.Result, error) {
		return s.inner.Run(ctx, tx.inner, scripts...)
	})
}

// Names returns the session's variables, helpers and named operations.
func (s *Session) Names() []string { return s.inner.Names() }

// Close releases the further source graphs that its scripts have loaded.
func (s *Session) Close() { s.inner.Close() }
