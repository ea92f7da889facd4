package storage

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/tgdb/tgdb/storage/internal/disk"
)

// CompactOptions say how to compact a store.
type CompactOptions struct {
	// LockTimeout is as in [Options].
	LockTimeout time.Duration
	// ForgetHistory leaves out the log and all that Undo needs.
	ForgetHistory bool
	// Rebuildable, if set, lets Compact go on past damage, which frees a store
	// from damaged pages that no writer can touch. A damaged record for which it
	// holds stays damaged, but can be overwritten. Damaged history is left out.
	Rebuildable func(Key) bool
	// Warn is as in [Options].
	Warn func(string)
}

// A CompactResult gives sizes in bytes.
type CompactResult struct {
	Before, After int64 // of the file
	History       int64 // of the records in it that only the log and Undo need
}

// Compact replaces the store at path, which must not be open, by a copy
// without free space. It verifies all that it copies. A process that is waiting
// for the store goes on with the copy.
func Compact(ctx context.Context, path string, o CompactOptions) (CompactResult, error) {
	result, err := compact(ctx, path, o)
	if err != nil {
		return CompactResult{}, withPath(path, err)
	}
	return result, nil
}

func compact(ctx context.Context, name string, o CompactOptions) (result CompactResult, err error) {
	path, err := disk.Resolve(name)
	if err != nil {
		return result, err
	}
	deadline := lockDeadline(o.LockTimeout)
	handle, err := openLocked(ctx, path, os.O_RDWR, deadline)
	if err != nil {
		return result, err
	}
	from := newFile(handle, path, Options{Warn: o.Warn})
	defer from.Close()
	if from.state, err = from.readState(); err != nil {
		return result, err
	}
	from.name = name
	from.warnOfFallback()
	if o.Rebuildable != nil && !o.ForgetHistory {
		if o.ForgetHistory = errors.Is(from.state.verifyHistory(ctx), ErrDamaged); o.ForgetHistory {
			from.warn(name + ": the history is damaged and is left out, so no earlier commit can be undone")
		}
	}
	disk.Sweep(handle, path)
	draft, err := disk.NewDraft(ctx, path, 0o600, deadline)
	if err != nil {
		return result, err
	}
	to, err := openDraft(draft, path, Options{})
	if err != nil {
		return result, err
	}
	defer to.Close()
	result.Before = from.Size()
	if result.History, err = to.copyFrom(ctx, from.state, o); err != nil {
		return result, err
	}
	final, err := to.publish(to.state, draft.Replace)
	if err != nil {
		return result, err
	}
	to.state, result.After = final, final.pages.Length()
	return result, nil
}
