package tgdb

import (
	"context"
	"time"

	"github.com/tgdb/tgdb/storage"
)

// A Commit is an entry of a store's log.
type Commit struct {
	Number  uint64    `json:"number"` // from 1
	Time    time.Time `json:"time"`
	Command string    `json:"command"`

	// The numbers of vertices and edges, together.
	Created int64 `json:"created"`
	Changed int64 `json:"changed"`
	Deleted int64 `json:"deleted"`

	Undoes   uint64 `json:"undoes,omitempty"` // the commit that this one took back
	Undoable bool   `json:"undoable"`         // whether Undo can still reach it
}

func commitOf(c storage.Commit) Commit {
	return Commit{
		Number: c.Number, Time: c.Time.UTC(), Command: c.Command,
		Created: c.Created, Changed: c.Changed, Deleted: c.Deleted, Undoes: c.Undoes, Undoable: c.Undoable,
	}
}

// Log returns the latest commits, at most storage.LogLength, oldest first.
func (db *DB) Log(ctx context.Context) ([]Commit, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	entries, err := db.store.Log()
	if err != nil {
		return nil, err
	}
	log := make([]Commit, len(entries))
	for i, entry := range entries {
		log[i] = commitOf(entry)
	}
	return log, nil
}

// Undo takes back the latest commit that is neither an undo nor undone, and
// returns it. The undo is a commit of its own. It restores indexes and
// verifiers with the data, and can be repeated storage.UndoDepth times.
func (db *DB) Undo(ctx context.Context) (Commit, error) {
	undone, err := db.store.Undo(ctx, "undo")
	if err != nil {
		return Commit{}, err
	}
	return commitOf(undone), nil
}
