// Package txn is the only way to read or change a graph. A [Tx] is a snapshot of a [Store] plus, if it
// is writable, pending changes that it sees itself.
//
// A [Graph] decodes runs of its records on first touch and changes them in memory, together with its
// indexes. A commit encodes the changed runs and hands them to package storage as one change set.
//
// Reads return no error. One that meets damage panics, and [Store.View], [Store.Update], [Tx.Try] and
// [Catch] turn that panic into an error that wraps [storage.ErrDamaged].
package txn

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/storage/run"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// Errors to test for with errors.Is.
var (
	ErrNoGraph     = errors.New("there is no such graph")
	ErrGraphExists = errors.New("the graph exists already")
	ErrEnded       = errors.New("the transaction has ended")
)

// Catch calls read, and returns its error or that of a graph read that failed inside it. Every
// goroutine that reads a graph outside View, Update and Try needs it, or Recovered.
func Catch(read func() error) error { return run.Catch(read) }

// Recovered returns the error of a failed graph read, given the result of recover. For any other
// panic it returns nil.
func Recovered(recovered any) error { return run.Recovered(recovered) }

// A Store is an open file of named graphs. It is safe for concurrent use.
type Store struct {
	file    *storage.File
	schemas schemaCache
}

// Open opens the store at path. Its cost does not depend on what the store holds.
func Open(path string, o storage.Options) (*Store, error) {
	file, err := storage.Open(path, o)
	if err != nil {
		return nil, err
	}
	return &Store{file: file}, nil
}

// Close releases the file. Transactions that are still open fail from then on.
func (s *Store) Close() error { return s.file.Close() }

// Size returns the length of the file in bytes.
func (s *Store) Size() int64 { return s.file.Size() }

// BeginRead starts a transaction on the latest commit. It must be ended with Rollback.
func (s *Store) BeginRead() (*Tx, error) {
	snapshot, err := s.file.Snapshot()
	if err != nil {
		return nil, err
	}
	return s.reading(snapshot).start()
}

func (s *Store) reading(snapshot *storage.Snapshot) *Tx {
	return &Tx{schemas: &s.schemas, source: snapshot.Get, original: snapshot.Get, release: snapshot.Release}
}

// Begin starts a writable transaction, which must be ended with Commit or Rollback. It waits for the
// present writer until ctx ends; ctx has no effect after that.
func (s *Store) Begin(ctx context.Context) (*Tx, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	writing, interrupt := context.WithCancel(context.WithoutCancel(ctx))
	stopWaiting := context.AfterFunc(ctx, interrupt)
	w, err := s.file.Begin(writing)
	if !stopWaiting() {
		if err == nil {
			w.Rollback()
		}
		return nil, ctx.Err()
	}
	if err != nil {
		interrupt()
		return nil, err
	}
	tx := &Tx{schemas: &s.schemas, source: w.Get, original: w.Original, writer: fileWriter{w, interrupt}}
	tx.release = func() { w.Rollback(); interrupt() }
	return tx.start()
}

// View calls read with a snapshot of the latest commit.
func (s *Store) View(read func(*Tx) error) error {
	tx, err := s.BeginRead()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	return Catch(func() error { return read(tx) })
}

// Update calls write in a transaction and commits it, logged as command. If write fails or panics,
// nothing changes.
func (s *Store) Update(ctx context.Context, command string, write func(*Tx) error) error {
	tx, err := s.Begin(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := Catch(func() error { return write(tx) }); err != nil {
		return err
	}
	return tx.Commit(ctx, command)
}

// Undo takes back the latest commit that still stands, and returns its entry of the log. The undo is
// a commit of its own, logged as command.
func (s *Store) Undo(ctx context.Context, command string) (undone storage.Commit, err error) {
	return s.file.Undo(ctx, storage.Commit{Command: command})
}

// Log returns the latest commits, oldest first.
func (s *Store) Log() (log []storage.Commit, err error) {
	err = s.onSnapshot(func(snapshot *storage.Snapshot) (err error) {
		log, err = snapshot.Log()
		return err
	})
	return log, err
}

// Backup writes the latest commit to path as a store of its own. A writer may run meanwhile.
func (s *Store) Backup(ctx context.Context, path string) error {
	return s.onSnapshot(func(snapshot *storage.Snapshot) error { return snapshot.Backup(ctx, path) })
}

// WriteBackup is like Backup, and writes the bytes of the copy to w.
func (s *Store) WriteBackup(w io.Writer) error {
	return s.onSnapshot(func(snapshot *storage.Snapshot) error {
		_, err := snapshot.WriteTo(w)
		return err
	})
}

func (s *Store) onSnapshot(read func(*storage.Snapshot) error) error {
	snapshot, err := s.file.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Release()
	return read(snapshot)
}

// schemaCache spares each transaction the resolving of a schema that an earlier one has met.
type schemaCache struct {
	mu       sync.Mutex
	byRecord map[string]*graph.Schema
}

const cachedSchemas = 32

func (c *schemaCache) decode(stored []byte) (*graph.Schema, error) {
	c.mu.Lock()
	schema := c.byRecord[string(stored)]
	c.mu.Unlock()
	if schema != nil {
		return schema, nil
	}
	schema, err := record.DecodeSchema(stored)
	if err == nil {
		c.remember(stored, schema)
	}
	return schema, err
}

func (c *schemaCache) remember(stored []byte, schema *graph.Schema) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byRecord == nil || len(c.byRecord) >= cachedSchemas {
		c.byRecord = map[string]*graph.Schema{}
	}
	c.byRecord[string(stored)] = schema
}
