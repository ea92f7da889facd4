package storage

import (
	"maps"
	"slices"
	"sync"

	"go.etcd.io/bbolt"
)

// A Snapshot is the store as of one commit. It is safe for concurrent use.
// Release it soon: until then the file cannot reuse the pages that it reads.
type Snapshot struct {
	file *File

	mu    sync.RWMutex
	state *state    // nil once released
	pin   *bbolt.Tx // nil if nobody can write
}

// Snapshot returns the latest committed state.
func (f *File) Snapshot() (*Snapshot, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for ; !f.isClosed(); f.changed.Wait() {
		if f.remapping {
			continue
		}
		s := &Snapshot{file: f, state: f.state}
		if f.engine != nil && f.broken == nil {
			var err error
			if s.pin, err = f.engine.pin(); err != nil {
				return nil, err
			}
			if f.busy && uint64(s.pin.ID()) != f.state.txid { // a commit is in its last sync
				f.engine.unpin(s.pin)
				continue
			}
		}
		f.snapshots[s] = struct{}{}
		return s, nil
	}
	return nil, errClosed
}

func (f *File) openSnapshots() []*Snapshot {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Collect(maps.Keys(f.snapshots))
}

// Release ends the snapshot, once the calls in progress have returned. Later
// calls fail, except that Release does nothing.
func (s *Snapshot) Release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state == nil {
		return
	}
	if s.state = nil; s.pin != nil {
		s.file.engine.unpin(s.pin)
	}
	s.file.update(func() { delete(s.file.snapshots, s) })
}

// reading calls read unless the snapshot has been released.
func reading[T any](s *Snapshot, read func(*state) (T, error)) (result T, err error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.state == nil {
		return result, errReleased
	}
	return read(s.state)
}

// Get returns a verified copy of a record, or nil if there is none.
func (s *Snapshot) Get(k Key) ([]byte, error) {
	return reading(s, func(st *state) ([]byte, error) { return st.getLive(k) })
}

// Keys returns the keys of a space, by table and then by number.
func (s *Snapshot) Keys(space uint32) ([]Key, error) {
	return reading(s, func(st *state) ([]Key, error) {
		if !st.live(space) {
			return nil, nil
		}
		return st.keys(space)
	})
}

// Log returns the latest commits, at most [LogLength], oldest first.
func (s *Snapshot) Log() ([]Commit, error) { return reading(s, (*state).log) }
