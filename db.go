// Package tgdb is an embedded, persistent database of typed, attributed,
// ordered graphs. It is queried in GReQL and changed in GReTL.
//
// A [DB] is one file that holds named graphs. All work happens in a [Tx]: any
// number of readers, each on its own snapshot, beside one writer. [DB.View]
// and [DB.Update] run a function in a transaction; [DB.Query], [DB.Transform],
// [DB.Import] and [DB.Export] each run in one of their own.
//
// Every pointer to options may be nil, and an empty graph name means
// [DefaultGraph]. A fault in a query, script or file is a [source.Error], which
// has its place.
package tgdb

import (
	"cmp"
	"context"
	"time"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/txn"
)

// DefaultGraph is the graph that is meant where none is named.
const DefaultGraph = "main"

// Errors to test for with [errors.Is].
var (
	ErrLocked        = storage.ErrLocked        // another process holds the store
	ErrDamaged       = storage.ErrDamaged       // the file fails a check
	ErrNotStore      = storage.ErrNotAStore     // the file is something else
	ErrNewerFormat   = storage.ErrNewerFormat   // a later version wrote the file
	ErrReadOnly      = storage.ErrReadOnly      // a write to a store that is open for reading
	ErrNothingToUndo = storage.ErrNothingToUndo // Undo has reached the end of the history
	ErrNoGraph       = txn.ErrNoGraph           // the store has no graph of that name
	ErrGraphExists   = txn.ErrGraphExists       // a graph of that name is in the way
)

// An AssertionError is an Assert that failed, in a script or in a graph's
// verifier. Find it with [errors.As].
type AssertionError = gretl.AssertionError

// Options say how to open a store.
type Options struct {
	// ReadOnly shares the file with other readers. Without it, no other
	// process can open the file until Close.
	ReadOnly bool

	// Create makes a new store if there is no file. The file appears with the
	// first commit.
	Create bool

	// LockTimeout is how long to wait for another process before ErrLocked.
	// Zero waits two seconds, and a negative value not at all.
	LockTimeout time.Duration

	// MemoryLimit bounds, in bytes, each query of a verifier, and any other
	// whose own options set no limit. Zero is greql.DefaultMemoryLimit.
	MemoryLimit int64

	// Warn hears of damage that the store has worked around.
	Warn func(message string)
}

// A DB is an open store. It is safe for concurrent use.
type DB struct {
	path        string
	store       *txn.Store
	memoryLimit int64
}

// Open opens the store at path. It takes the same time at any size.
func Open(path string, opts *Options) (*DB, error) {
	o := orZero(opts)
	store, err := txn.Open(path, storage.Options{ReadOnly: o.ReadOnly, Create: o.Create, LockTimeout: o.LockTimeout, Warn: o.Warn})
	if err != nil {
		return nil, err
	}
	return &DB{path: path, store: store, memoryLimit: cmp.Or(o.MemoryLimit, greql.DefaultMemoryLimit)}, nil
}

// Close releases the file. Transactions that are still open fail from then on.
func (db *DB) Close() error { return db.store.Close() }

// View calls read with a snapshot of the latest commit.
func (db *DB) View(ctx context.Context, read func(*Tx) error) error {
	tx, err := db.Begin(ctx, false)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	return tx.Try(func() error { return read(tx) })
}

// Update calls write in a transaction and commits it. If write fails or
// panics, a verifier objects, or ctx ends first, nothing is changed.
func (db *DB) Update(ctx context.Context, write func(*Tx) error) error {
	tx, err := db.Begin(ctx, true)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := tx.Try(func() error { return write(tx) }); err != nil {
		return err
	}
	return tx.Commit(ctx)
}

// Begin starts a transaction that the caller must end with [Tx.Commit] or
// [Tx.Rollback]. A writable one waits for the present writer until ctx ends;
// ctx has no effect after that.
func (db *DB) Begin(ctx context.Context, writable bool) (*Tx, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	tx := &Tx{db: db}
	var err error
	if writable {
		tx.inner, err = db.store.Begin(ctx)
	} else {
		tx.inner, err = db.store.BeginRead()
	}
	if err != nil {
		return nil, err
	}
	return tx, nil
}

// within runs a function that has a result in View or Update.
func within[T any](ctx context.Context, transaction func(context.Context, func(*Tx) error) error, do func(*Tx) (T, error)) (T, error) {
	var result T
	err := transaction(ctx, func(tx *Tx) (err error) {
		result, err = do(tx)
		return err
	})
	if err != nil {
		return *new(T), err
	}
	return result, nil
}

func orZero[T any](options *T) T {
	if options == nil {
		return *new(T)
	}
	return *options
}

func graphName(name string) string { return cmp.Or(name, DefaultGraph) }
