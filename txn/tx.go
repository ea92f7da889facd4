package txn

import (
	"context"
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/storage/run"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// A Tx is a snapshot of a store and, if it is writable, the changes on top of it. Its methods are for
// one goroutine at a time.
type Tx struct {
	schemas  *schemaCache
	source   run.Source // the records with all flushed changes
	original run.Source // the records as of Begin
	writer   writer     // nil if read-only
	release  func()
	ended    bool

	catalog record.Catalog
	graphs  []*Graph // every one that was opened or made, also if it is gone
	builder *Builder // an unfinished one
	edits   uint64   // counts attempts to write, so that Try knows when there is nothing to restore
}

var errReadOnly = fmt.Errorf("the transaction cannot write: %w", storage.ErrReadOnly)

func (tx *Tx) start() (*Tx, error) {
	if err := Catch(func() error { tx.readCatalog(); return nil }); err != nil {
		tx.Rollback()
		return nil, err
	}
	return tx, nil
}

// Writable reports whether the transaction was begun for writing.
func (tx *Tx) Writable() bool { return tx.writer != nil }

// edit must precede every change.
func (tx *Tx) edit() error {
	switch {
	case tx.ended:
		return ErrEnded
	case tx.writer == nil:
		return errReadOnly
	}
	tx.edits++
	return nil
}

// Try calls do, and takes back its changes if it fails or panics. Calls may nest. Each first encodes
// the runs that have changed, so it suits a statement rather than a single write.
func (tx *Tx) Try(do func() error) error {
	if tx.ended {
		return ErrEnded
	}
	if tx.writer == nil {
		return Catch(do)
	}
	return Catch(func() error {
		tx.flush()
		edits, modified := tx.edits, tx.Modified()
		restore, release := tx.writer.savepoint()
		defer release()
		failed := true
		defer func() {
			if failed && !tx.ended && tx.edits != edits {
				restore()
				tx.reload(modified)
			}
		}()
		err := do()
		failed = err != nil
		return err
	})
}

func (tx *Tx) flush() {
	for _, g := range tx.graphs {
		if g.unflushed && !g.gone {
			g.flush()
		}
	}
}

// reload makes memory agree with the writer again. If it cannot, the transaction ends.
func (tx *Tx) reload(modified []*Graph) {
	reloaded := false
	defer func() {
		if !reloaded {
			tx.Rollback()
		}
	}()
	tx.builder = nil
	tx.readCatalog()
	for _, g := range tx.graphs {
		g.gone, g.modified = true, slices.Contains(modified, g)
		g.invalidate()
		for name, space := range tx.catalog {
			if space == g.id {
				g.name, g.gone = name, false
				g.load(cacheBudget)
			}
		}
	}
	reloaded = true
}

// Commit makes the changes durable, and logs them as command. It ends the transaction, also when it
// fails. A transaction that changed nothing logs nothing.
func (tx *Tx) Commit(ctx context.Context, command string) error {
	defer tx.Rollback()
	if err := tx.edit(); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return Catch(func() error {
		entry := storage.Commit{Command: command}
		for _, g := range tx.graphs {
			if g.gone {
				tx.writer.DropSpace(g.id) // an abandoned build may have left it
			}
			g.tally(&entry)
		}
		tx.flush()
		return tx.writer.commit(ctx, entry)
	})
}

// Rollback ends the transaction and drops its changes. After Commit it does nothing.
func (tx *Tx) Rollback() {
	if !tx.ended {
		tx.ended = true
		tx.release()
	}
}
