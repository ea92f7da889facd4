package backend

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
)

// An opener lends a DB until release is called.
type opener func(ctx context.Context, writable bool) (db *tgdb.DB, release func(), err error)

// File returns a store that opens its file for each call, and for reading only
// where it can. So it holds no lock while it is idle.
func File(path string, o tgdb.Options) Store {
	return &store{local{open: func(ctx context.Context, writable bool) (*tgdb.DB, func(), error) {
		options := o
		options.ReadOnly = o.ReadOnly || !writable
		options.Create = o.Create && writable
		db, err := Open(ctx, path, options)
		if err != nil {
			return nil, nil, err
		}
		// A commit is durable before Close, so its failure loses nothing.
		return db, func() { _ = db.Close() }, nil
	}}}
}

// Over returns a store for a DB that the caller keeps open, and closes.
func Over(db *tgdb.DB) Store {
	return &store{local{open: func(context.Context, bool) (*tgdb.DB, func(), error) { return db, func() {}, nil }}}
}

// Open is like [tgdb.Open], but stops waiting for another process when ctx ends.
func Open(ctx context.Context, path string, o tgdb.Options) (db *tgdb.DB, err error) {
	err = AwaitLock(ctx, o.LockTimeout, func(wait time.Duration) error {
		o.LockTimeout = wait
		db, err = tgdb.Open(path, &o)
		return err
	})
	return db, err
}

// AwaitLock calls try with short waits for a store's lock, until it gets the
// lock, ctx ends or the timeout, as in [tgdb.Options], has passed.
func AwaitLock(ctx context.Context, timeout time.Duration, try func(wait time.Duration) error) error {
	const usualTimeout, slice = 2 * time.Second, 80 * time.Millisecond
	deadline := time.Now().Add(cmp.Or(timeout, usualTimeout))
	for {
		err := try(cmp.Or(min(time.Until(deadline), slice), -1))
		if !errors.Is(err, tgdb.ErrLocked) || !time.Now().Before(deadline) {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// local implements Graphs on a DB of this process.
type local struct {
	open    opener
	pending *tgdb.Tx // a session's
	release func()   // of the DB of pending
}

func (l *local) withDB(ctx context.Context, writable bool, use func(*tgdb.DB) error) error {
	db, release, err := l.open(ctx, writable)
	if err != nil {
		return err
	}
	defer release()
	return use(db)
}

func (l *local) view(ctx context.Context, read func(*tgdb.Tx) error) error {
	if l.pending != nil {
		return l.pending.Try(func() error { return read(l.pending) })
	}
	return l.withDB(ctx, false, func(db *tgdb.DB) error { return db.View(ctx, read) })
}

func (l *local) Info(ctx context.Context) (info *tgdb.Info, err error) {
	err = l.view(ctx, func(tx *tgdb.Tx) error {
		info, err = tx.Info()
		return err
	})
	return info, err
}

func (l *local) Schema(ctx context.Context, name string) (schema *graph.Schema, err error) {
	err = l.view(ctx, func(tx *tgdb.Tx) error {
		g, err := tx.Graph(name)
		if err == nil {
			schema = g.Schema()
		}
		return err
	})
	return schema, err
}

func (l *local) Import(ctx context.Context, o *tgdb.ImportOptions, files ...string) (report *tgdb.ImportReport, err error) {
	if l.pending != nil {
		return l.pending.Import(ctx, o, files...)
	}
	err = l.withDB(ctx, true, func(db *tgdb.DB) error {
		report, err = db.Import(ctx, o, files...)
		return err
	})
	return report, err
}

func (l *local) Export(ctx context.Context, w io.Writer, o *tgdb.ExportOptions) error {
	return l.view(ctx, func(tx *tgdb.Tx) error { return tx.Export(ctx, w, o) })
}

func (l *local) ExportFile(ctx context.Context, path string, o *tgdb.ExportOptions) error {
	return l.view(ctx, func(tx *tgdb.Tx) error { return tx.ExportFile(ctx, path, o) })
}

func (l *local) Undo(ctx context.Context) (undone tgdb.Commit, err error) {
	if l.pending != nil {
		return undone, errors.New("a transaction is open: commit it or roll it back first")
	}
	err = l.withDB(ctx, true, func(db *tgdb.DB) error {
		undone, err = db.Undo(ctx)
		return err
	})
	return undone, err
}

// endPending drops the pending transaction, if there is one, and its lock.
func (l *local) endPending() {
	if l.pending != nil {
		l.pending.Rollback()
		l.release()
		l.pending, l.release = nil, nil
	}
}
