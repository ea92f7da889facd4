package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/tgdb/tgdb/storage/internal/disk"
	"github.com/tgdb/tgdb/storage/internal/pages"
)

// Options say how to open a store.
type Options struct {
	// ReadOnly shares the file with other readers. Otherwise it is held alone.
	ReadOnly bool
	// Create starts a new store if the file is missing. It appears at its path
	// only with its first commit, and never in place of another file.
	Create bool
	// LockTimeout is how long to wait for another process: two seconds if
	// zero, not at all if negative.
	LockTimeout time.Duration
	// Warn, if set, is told of trouble that is no error.
	Warn func(string)
}

// A File is an open store. It is safe for concurrent use.
type File struct {
	name   string // as the caller gave it, for messages
	path   string // absolute, with links resolved
	handle *os.File
	engine *engine // nil if read-only
	warn   func(string)
	closed chan struct{}

	turn      chan struct{} // holds a token while there is a Writer
	nextSpace uint32        // the Writer's

	writing sync.Mutex  // held while the file changes, and by Close
	draft   *disk.Draft // until a new store has its name

	mu        sync.Mutex
	changed   sync.Cond // of any field below
	state     *state
	snapshots map[*Snapshot]struct{}
	busy      bool  // a batch is being written
	remapping bool  // new snapshots must wait
	broken    error // why there can be no more writes
}

// Open opens the store at path and locks it until Close. Its cost does not
// depend on how much the store holds.
func Open(path string, o Options) (*File, error) {
	f, err := open(path, o)
	if err != nil {
		return nil, withPath(path, err)
	}
	f.name = path
	f.warnOfFallback()
	return f, nil
}

func (f *File) warnOfFallback() {
	if f.state.pages.FellBack() {
		f.warn(fmt.Sprintf("%s: a meta page is damaged, so the store has fallen back to the older one: "+
			"it is as of commit %d, and one later commit may be lost", f.name, f.state.commits))
	}
}

func open(path string, o Options) (*File, error) {
	path, err := disk.Resolve(path)
	if err != nil {
		return nil, err
	}
	ctx, deadline := context.Background(), lockDeadline(o.LockTimeout)
	for {
		f, err := openExisting(ctx, path, o, deadline)
		if !errors.Is(err, fs.ErrNotExist) || !o.Create || o.ReadOnly {
			return f, err
		}
		draft, err := disk.NewDraft(ctx, path, 0o666, deadline)
		if err != nil {
			return nil, err
		}
		if _, err := os.Stat(path); err != nil {
			return openDraft(draft, path, o)
		}
		draft.Discard() // whoever had the draft before us has made the store
		_ = draft.Close()
	}
}

func newFile(handle *os.File, path string, o Options) *File {
	f := &File{
		path: path, handle: handle, warn: o.Warn,
		closed: make(chan struct{}), turn: make(chan struct{}, 1), snapshots: map[*Snapshot]struct{}{},
	}
	if f.changed.L = &f.mu; f.warn == nil {
		f.warn = func(string) {}
	}
	return f
}

func openLocked(ctx context.Context, path string, flag int, deadline time.Time) (*os.File, error) {
	handle, err := disk.OpenLocked(ctx, path, flag, deadline)
	if errors.Is(err, disk.ErrIrregular) {
		return nil, fmt.Errorf("%w: %w", ErrNotAStore, err)
	}
	return handle, err
}

func openExisting(ctx context.Context, path string, o Options, deadline time.Time) (*File, error) {
	flag := os.O_RDWR
	if o.ReadOnly {
		flag = os.O_RDONLY
	}
	handle, err := openLocked(ctx, path, flag, deadline)
	if err != nil {
		return nil, err
	}
	f := newFile(handle, path, o)
	if f.state, err = f.readState(); err == nil && !o.ReadOnly {
		err = f.prepareWriting()
	}
	if err != nil {
		_ = handle.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) prepareWriting() (err error) {
	if err := f.state.pages.VerifyFreelist(); err != nil {
		return fmt.Errorf("%w; if the records are whole, compacting the store mends it", err)
	}
	// A process that was killed may not have synced its last meta page, and we
	// are about to reuse pages of the state before it.
	if !f.state.pages.Sealed() {
		if err := f.handle.Sync(); err != nil {
			return err
		}
	}
	disk.Sweep(f.handle, f.path)
	f.engine, err = openEngine(f.handle, f.Size(), true)
	return err
}

// openDraft makes an empty store in a draft, which it closes if it fails.
func openDraft(draft *disk.Draft, path string, o Options) (f *File, err error) {
	f = newFile(draft.File, path, o)
	f.draft, f.state = draft, &state{root: emptyRoot()}
	if f.engine, err = openEngine(draft.File, 0, false); err == nil {
		if f.state.pages, err = f.readPages(); err == nil {
			f.state.txid = f.state.pages.TxID()
			return f, nil
		}
		_ = f.engine.close()
	}
	draft.Discard()
	_ = draft.Close()
	return nil, err
}

func (f *File) readState() (*state, error) {
	file, err := f.readPages()
	if err != nil {
		return nil, err
	}
	return loadState(file)
}

func (f *File) readPages() (*pages.File, error) {
	info, err := f.handle.Stat()
	if err != nil {
		return nil, err
	}
	return pages.Open(f.handle, info.Size())
}

func (f *File) latest() *state {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.state
}

func (f *File) isClosed() bool {
	select {
	case <-f.closed:
		return true
	default:
		return false
	}
}

// Size returns the length of the file in bytes, or 0 once it is closed.
func (f *File) Size() int64 {
	info, err := f.handle.Stat()
	if err != nil {
		return 0
	}
	return info.Size()
}

// Close waits for a commit that is being written, releases all snapshots and
// unlocks the file. An open Writer can no longer commit.
func (f *File) Close() error {
	f.writing.Lock()
	defer f.writing.Unlock()
	if f.isClosed() {
		return nil
	}
	close(f.closed)
	for _, s := range f.openSnapshots() {
		s.Release()
	}
	if f.draft != nil {
		f.draft.Discard()
	}
	var err error
	if f.engine != nil {
		if err = f.engine.close(); err == nil && disk.MapExtendsFile && f.broken == nil {
			err = f.handle.Truncate(f.state.pages.Length())
		}
	}
	return errors.Join(err, f.handle.Close())
}
