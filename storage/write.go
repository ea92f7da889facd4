package storage

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tgdb/tgdb/storage/internal/disk"
	"github.com/tgdb/tgdb/storage/internal/pages"
)

// remapPatience is how long a write that outgrows the memory map waits for snapshots.
var remapPatience = 10 * time.Second

func (f *File) writable() error {
	if f.isClosed() {
		return errClosed
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.broken
}

// update changes the fields under f.mu, and wakes whoever waits for them.
func (f *File) update(change func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	change()
	f.changed.Broadcast()
}

// refuseWrites is for when bbolt's idea of the file can no longer be trusted.
func (f *File) refuseWrites(cause error) {
	f.update(func() { f.broken = fmt.Errorf("the store must be opened again before it is changed: %w", cause) })
}

// write carries out a batch and makes its result the latest state. The first
// commit gives a new store its name.
func (f *File) write(ctx context.Context, b *batch) error {
	f.writing.Lock()
	defer f.writing.Unlock()
	if err := f.writable(); err != nil {
		return err
	}
	if f.draft == nil && !disk.IsAt(f.handle, f.path) {
		return withPath(f.name, unchanged(errors.New("the file was moved, replaced or removed while it was open")))
	}
	f.update(func() { f.busy = true })
	defer f.update(func() { f.busy, f.remapping = false, false })
	next, err := f.execute(ctx, b)
	if err == nil && f.draft != nil && next.commits > 0 {
		next, err = f.publish(next, f.draft.Publish)
	}
	if err == nil {
		f.update(func() { f.state = next })
	}
	return withPath(f.name, err)
}

// execute carries out a batch and returns the state after it.
func (f *File) execute(ctx context.Context, b *batch) (*state, error) {
	// bbolt will read the disk, so what is surveyed must not come from a cache.
	present, err := f.readPages()
	if err != nil {
		return nil, err
	} else if !present.SameCommit(b.base.pages) {
		return nil, pages.Damaged("its meta page has changed while it was open")
	}
	growth, err := b.survey(present)
	if err != nil {
		return nil, err
	}
	f.engine.planGrowth(b.base.pages.Length())
	if b.base.pages.Length()+growth >= f.engine.mapped {
		if err := f.awaitNoSnapshots(ctx); err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var next *state
	if err = f.engine.write(b); err == nil {
		next, err = f.readState()
	}
	if err != nil {
		return nil, f.recoverFrom(err, b.base)
	}
	_ = next.pages.Seal(f.handle) // without it the next Open merely takes longer
	return next, nil
}

// awaitNoSnapshots prepares for bbolt to map the file anew, for which it would
// wait for all readers without end, even for one of the writing goroutine.
func (f *File) awaitNoSnapshots(ctx context.Context) error {
	patience, cancel := context.WithTimeout(ctx, remapPatience)
	defer cancel()
	context.AfterFunc(patience, func() { f.update(func() {}) })
	f.mu.Lock()
	defer f.mu.Unlock()
	for f.remapping = true; len(f.snapshots) > 0; f.changed.Wait() {
		if err := ctx.Err(); err != nil {
			return err
		} else if patience.Err() != nil {
			return unchanged(fmt.Errorf("the store cannot grow past its memory map of %d MiB while a reader stays open", f.engine.mapped>>20))
		}
	}
	return nil
}

// recoverFrom sees to it that a failed write leaves the old state, and says so.
func (f *File) recoverFrom(cause error, old *state) error {
	cause = bareCause(cause)
	if errors.Is(cause, ErrDamaged) || !f.engine.works() {
		f.refuseWrites(cause)
	}
	now, err := f.readPages()
	if err != nil || !now.SameCommit(old.pages) || now.SpareDamaged() && !old.pages.SpareDamaged() {
		// The new meta page was written, in part or without its sync.
		f.refuseWrites(cause)
		if err := errors.Join(old.pages.RestoreMetas(f.handle), f.handle.Sync()); err != nil {
			return fmt.Errorf("cannot write: %w; the commit may or may not have been made: see the log", cause)
		}
	}
	return unchanged(cause)
}

// publish gives the draft its name, in the given way. An empty batch goes
// first, so that the older meta page also leads to the whole store.
func (f *File) publish(s *state, name func() error) (*state, error) {
	s, err := f.execute(context.Background(), newBatch(s))
	if err == nil {
		if !disk.MapExtendsFile {
			_ = f.handle.Truncate(s.pages.Length()) // only gives back the room to grow
		}
		if err = name(); err != nil {
			err = unchanged(bareCause(err))
		}
	}
	if err != nil {
		f.refuseWrites(err)
		return nil, err
	}
	f.draft = nil
	f.engine.startSyncing()
	return s, nil
}
