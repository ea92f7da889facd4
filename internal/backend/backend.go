// Package backend lets the commands and the shell treat a store's file and a
// server alike. Only plain data crosses its interfaces: a query's result is
// printed on the side of the store.
package backend

import (
	"context"
	"io"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

// Graphs is what a Store and a Session both do. In a Session, these methods
// see and join its pending transaction.
type Graphs interface {
	Info(ctx context.Context) (*tgdb.Info, error)
	Schema(ctx context.Context, graph string) (*graph.Schema, error)
	Import(ctx context.Context, o *tgdb.ImportOptions, files ...string) (*tgdb.ImportReport, error)
	Export(ctx context.Context, w io.Writer, o *tgdb.ExportOptions) error
	ExportFile(ctx context.Context, path string, o *tgdb.ExportOptions) error
	Undo(ctx context.Context) (tgdb.Commit, error)

	// Close rolls back what a Session has pending.
	Close() error
}

// A Store runs each call in a transaction of its own.
type Store interface {
	Graphs
	Query(ctx context.Context, w io.Writer, query string, o *tgdb.QueryOptions, format render.Options) error
	Explain(ctx context.Context, w io.Writer, query string, o *tgdb.QueryOptions, format render.Options) error
	Transform(ctx context.Context, o *tgdb.TransformOptions, scripts ...*gretl.Script) (*tgdb.Report, error)
	NewSession(ctx context.Context, o *tgdb.TransformOptions) (Session, error)

	Log(ctx context.Context) ([]tgdb.Commit, error)
	Backup(ctx context.Context, path string) error
	WriteBackup(ctx context.Context, w io.Writer) error
}

// A Session keeps variables and helpers between statements, and a transaction
// from Begin to Commit or Rollback. It is for one goroutine at a time.
type Session interface {
	Graphs
	Query(ctx context.Context, w io.Writer, query *source.Text, format render.Options) error
	Explain(ctx context.Context, w io.Writer, query *source.Text, format render.Options) error

	// Transform commits by itself unless a transaction is pending. There, a
	// failure undoes only this call, and the report covers the whole transaction.
	Transform(ctx context.Context, scripts ...*gretl.Script) (*tgdb.Report, error)

	// Define runs statements that change no graph, such as definitions and
	// assertions. Like a query, it needs only to read the store.
	Define(ctx context.Context, scripts ...*gretl.Script) error

	Graph() string
	Use(ctx context.Context, graph string) error
	Names(ctx context.Context) []string

	Begin(ctx context.Context) error
	// Commit leaves the transaction pending if a verifier objects.
	Commit(ctx context.Context) error
	Rollback(ctx context.Context) error
	Pending() bool
}
