package storage

import (
	"errors"
	"fmt"
	"math/bits"
	"os"
	"runtime/debug"
	"sync/atomic"
	"syscall"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/tgdb/tgdb/storage/internal/disk"
	"github.com/tgdb/tgdb/storage/internal/pages"
)

// An engine is bbolt, which does all writing. It is given only pages that have
// been surveyed; reading is left to package pages.
type engine struct {
	db     *bbolt.DB
	file   *os.File // bbolt's own handle
	mapped int64    // bbolt's memory map is at least this long

	// wrecked is set once bbolt has panicked. It may have left its mutexes
	// locked, so it is never called again.
	wrecked atomic.Bool
}

// mapSize is a variable so that tests can outgrow the map with a small file.
var mapSize = disk.MapSize

// openEngine starts bbolt on a file that is locked already.
func openEngine(file *os.File, length int64, synced bool) (*engine, error) {
	own, err := disk.Duplicate(file)
	if err != nil {
		return nil, err
	}
	e := &engine{file: own, mapped: roundMapSize(mapSize(length))}
	err = e.guarded(func() (err error) {
		e.db, err = bbolt.Open(file.Name(), 0, &bbolt.Options{
			OpenFile:        func(string, int, os.FileMode) (*os.File, error) { return own, nil },
			Timeout:         defaultLockTimeout,
			PageSize:        pages.Size,
			InitialMmapSize: int(e.mapped),
			FreelistType:    bbolt.FreelistMapType,
			NoStatistics:    true,
			NoSync:          !synced,
		})
		return err
	})
	if err == nil {
		return e, nil
	}
	if e.wrecked.Load() {
		_ = e.close()
	}
	if errors.Is(err, syscall.ENOMEM) {
		err = fmt.Errorf("writing needs %d MiB of address space: %w", e.mapped>>20, err)
	}
	return nil, err
}

// close also unlocks the file.
func (e *engine) close() error {
	if e.wrecked.Load() {
		return errors.Join(disk.Unlock(e.file), e.file.Close())
	}
	return e.db.Close()
}

// roundMapSize rounds as bbolt does: to a power of two, then to whole GiB.
func roundMapSize(size int64) int64 {
	const step = 1 << 30
	if size > step {
		return (size + step - 1) / step * step
	}
	return 1 << bits.Len64(uint64(size-1))
}

// guarded turns a panic or a memory fault in bbolt into an error. Those are its
// ways of meeting damage that came after the survey, or that none can see.
func (e *engine) guarded(run func() error) (err error) {
	if e.wrecked.Load() {
		return pages.Damaged("bbolt has given up")
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil {
			e.wrecked.Store(true)
			err = pages.Damaged("bbolt gave up: %v", p)
		}
	}()
	return run()
}

// pin keeps the pages of the latest state from being reused until unpin.
func (e *engine) pin() (tx *bbolt.Tx, err error) {
	err = e.guarded(func() (err error) {
		tx, err = e.db.Begin(false)
		return err
	})
	return tx, err
}

func (e *engine) unpin(tx *bbolt.Tx) { _ = e.guarded(tx.Rollback) }

// works reports whether bbolt can go on. It cannot after it has failed to
// enlarge its map, since it gives up the old one first.
func (e *engine) works() bool {
	tx, err := e.pin()
	if err == nil {
		e.unpin(tx)
	}
	return err == nil
}

// write carries out a batch as one bbolt transaction.
func (e *engine) write(b *batch) error {
	err := e.guarded(func() error {
		return e.db.Update(func(tx *bbolt.Tx) error {
			for _, id := range b.removed {
				if err := tx.DeleteBucket(bucketName(id)); err != nil {
					return err
				}
			}
			for _, edit := range b.edits {
				if err := editBucket(tx, bucketName(edit.space), edit.entries, b.fill(edit.space)); err != nil {
					return err
				}
			}
			b.root.txid = uint64(tx.ID())
			return editBucket(tx, []byte(rootBucket), []entry{{[]byte(rootKey), b.root.encode()}}, 1)
		})
	})
	if errors.Is(err, bolterrors.ErrIncompatibleValue) || errors.Is(err, bolterrors.ErrBucketNotFound) {
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return err
}

// fill is how full to make pages: wholly where records are only appended.
func (b *batch) fill(space uint32) float64 {
	if b.base.live(space) {
		return 0.8
	}
	return 1
}

func editBucket(tx *bbolt.Tx, name []byte, entries []entry, fill float64) error {
	bucket, err := tx.CreateBucketIfNotExists(name)
	if err != nil {
		return err
	}
	bucket.FillPercent = fill
	for _, e := range entries {
		if e.value == nil {
			err = bucket.Delete(e.key)
		} else {
			err = bucket.Put(e.key, e.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// startSyncing ends the time in which the file is a draft that a crash may ruin.
func (e *engine) startSyncing() { e.db.NoSync = false }

// planGrowth sets how far past its need the file grows. Each growth costs a
// sync, so there is room for a few small commits.
func (e *engine) planGrowth(length int64) {
	e.db.AllocSize = int(min(max(length/64, 32<<10), 16<<20))
	e.mapped = max(e.mapped, roundMapSize(length))
}
