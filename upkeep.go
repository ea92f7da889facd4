package tgdb

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/txn"
)

// Check reads the whole store and returns what is wrong with it: with its
// pages and checksums, its records against their schema, and its indexes
// against the records. Each fault of the file is an [ErrDamaged].
func (db *DB) Check(ctx context.Context) []error { return db.store.Check(ctx) }

// Backup checks the latest commit and writes it, with its history, as a store
// of its own. The file appears whole or not at all. A writer may run meanwhile.
func (db *DB) Backup(ctx context.Context, path string) error {
	if err := db.refuseOwnFile(path); err != nil {
		return err
	}
	return db.store.Backup(ctx, path)
}

// WriteBackup writes the bytes of a backup to w.
func (db *DB) WriteBackup(ctx context.Context, w io.Writer) error {
	return db.store.WriteBackup(contextWriter{ctx, w})
}

type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c contextWriter) Write(data []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(data)
}

// CompactOptions say how to compact a store.
type CompactOptions struct {
	ForgetHistory bool // leave out the log and all that Undo needs

	LockTimeout time.Duration        // as in Options
	Warn        func(message string) // as in Options
}

// A CompactReport gives sizes in bytes.
type CompactReport struct {
	Before  int64 `json:"before"`
	After   int64 `json:"after"`
	History int64 `json:"history"` // the part of After that only the log and Undo need
}

// Compact replaces a store, which must not be open, by a copy without free
// space. A process that is waiting for the store goes on with the copy.
func Compact(ctx context.Context, path string, opts *CompactOptions) (*CompactReport, error) {
	o := orZero(opts)
	sizes, err := storage.Compact(ctx, path, storage.CompactOptions{ForgetHistory: o.ForgetHistory, LockTimeout: o.LockTimeout, Warn: o.Warn})
	if err != nil {
		return nil, err
	}
	return &CompactReport{Before: sizes.Before, After: sizes.After, History: sizes.History}, nil
}

// Repair rebuilds every index of a store, which must not be open, from the
// records. If damage remains that lies outside the records, it moves them to a
// fresh file, and leaves out a damaged history with a warning. It returns nil
// only if the store then passes [DB.Check].
func Repair(ctx context.Context, path string, opts *Options) error {
	o := orZero(opts)
	o.ReadOnly, o.Create = false, false
	damage := rebuildIndexes(ctx, path, &o)
	if !errors.Is(damage, ErrDamaged) {
		return damage
	}
	salvage := storage.CompactOptions{Rebuildable: txn.Rebuildable, LockTimeout: o.LockTimeout, Warn: o.Warn}
	if _, err := storage.Compact(ctx, path, salvage); err != nil {
		return err
	}
	return rebuildIndexes(ctx, path, &o)
}

func rebuildIndexes(ctx context.Context, path string, o *Options) error {
	db, err := Open(path, o)
	if err != nil {
		return err
	}
	defer db.Close() // a commit is durable before this
	if err := db.store.Repair(ctx, "check --repair"); err != nil {
		return err
	}
	return errors.Join(db.Check(ctx)...)
}
