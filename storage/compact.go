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
	// Warn is as in [Options].
	Warn func(string)
}

// A CompactResult gives sizes in bytes.
type CompactResult struct {
	Before, After int64 // of the file
	History       int64 // of the records in it that only the log and Undo need
}

// compactBatchSize bounds the records that Compact holds in memory.
const compactBatchSize = 8 << 20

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
	from.warnOfFallback(name)
	disk.Sweep(handle, path)
	draft, err := disk.NewDraft(ctx, path, 0o600, deadline)
	if err != nil {
		return result, err
	}
	to, err := openDraft(draft, path, Options{})
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, to.Close()) }()
	result.Before = from.Size()
	if result.History, err = to.copyFrom(ctx, from.state, o.ForgetHistory); err != nil {
		return result, err
	}
	final, err := to.publish(to.state, draft.Replace)
	if err != nil {
		return result, err
	}
	if to.state, result.After = final, to.Size(); disk.MapExtendsFile {
		result.After = final.pages.Length() // as Close will leave it
	}
	return result, nil
}

// copyFrom fills an empty draft, and returns the size of the history in it.
func (f *File) copyFrom(ctx context.Context, from *state, forgetHistory bool) (history int64, err error) {
	kept := from.clone()
	if forgetHistory {
		kept.undo, kept.logged = nil, 0
		delete(kept.spaces, historySpace)
	}
	for _, id := range kept.spaceIDs() {
		if !kept.needs(id) {
			delete(kept.spaces, id)
			continue
		}
		size, err := f.copySpace(ctx, from, id)
		if err != nil {
			return 0, err
		}
		if !kept.live(id) {
			history += size
		}
	}
	b := newBatch(f.state)
	b.root = kept // equal records have equal checksums
	for _, id := range kept.spaceIDs() {
		b.edits = append(b.edits, bucketEdit{space: id}) // an empty space has no bucket yet
	}
	return history, f.advance(ctx, b)
}

func (f *File) copySpace(ctx context.Context, from *state, id uint32) (size int64, err error) {
	keys, err := from.keys(id)
	if err != nil {
		return 0, err
	}
	for len(keys) > 0 {
		var records []record
		for end := size + compactBatchSize; len(keys) > 0 && size < end; keys = keys[1:] {
			value, err := from.get(keys[0])
			if err != nil {
				return 0, err
			}
			records = append(records, record{key: keys[0], value: value})
			size += int64(len(value))
		}
		b := newBatch(f.state)
		if err := b.write(records); err != nil {
			return 0, err
		}
		if err := f.advance(ctx, b); err != nil {
			return 0, err
		}
	}
	return size, nil
}

// advance is write for a draft that only its maker knows of.
func (f *File) advance(ctx context.Context, b *batch) error {
	next, err := f.execute(ctx, b)
	if err == nil {
		f.state = next
	}
	return err
}
