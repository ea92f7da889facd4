package storage

import (
	"context"
	"fmt"
	"slices"
)

// A Writer is the one open write transaction of a File. It ends with Commit or
// Rollback. Get and Original may be called concurrently while no other method
// is running.
type Writer struct {
	file  *File
	ctx   context.Context
	state *state // as at Begin, but for what Spill has added
	ended bool

	pending map[Key]pendingRecord
	created map[uint32]int // the spaces made by this writer, with their epochs
	dropped map[uint32]bool

	epoch   int // counts the calls of Mark
	marked  int // the epoch of the latest mark that is not void, or 0
	journal []step
}

type pendingRecord struct {
	value   []byte // nil if deleted
	lasting bool
	epoch   int
}

// Begin waits until there is no other Writer, and starts one. Once ctx has
// ended, the Writer no longer writes to the file.
func (f *File) Begin(ctx context.Context) (*Writer, error) {
	if f.engine == nil {
		return nil, ErrReadOnly
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	select {
	case f.turn <- struct{}{}:
	case <-f.closed:
		return nil, errClosed
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if err := f.writable(); err != nil {
		<-f.turn
		return nil, err
	}
	return &Writer{
		file: f, ctx: ctx, state: f.latest(),
		pending: map[Key]pendingRecord{}, created: map[uint32]int{}, dropped: map[uint32]bool{},
	}, nil
}

func (w *Writer) usable() error {
	switch {
	case w.ended:
		return errFinished
	case w.file.isClosed():
		return errClosed
	}
	return nil
}

func (w *Writer) isNew(space uint32) bool {
	_, created := w.created[space]
	return created
}

func (w *Writer) live(space uint32) bool {
	return (w.state.live(space) || w.isNew(space)) && !w.dropped[space]
}

// Get returns a copy of a record as this writer has left it, or nil.
func (w *Writer) Get(k Key) ([]byte, error) {
	if err := w.usable(); err != nil {
		return nil, err
	}
	if !w.live(k.Space) {
		return nil, nil
	}
	if p, ok := w.pending[k]; ok {
		return slices.Clone(p.value), nil
	}
	return w.state.get(k)
}

// Original returns a copy of a record as it was at Begin, or nil.
func (w *Writer) Original(k Key) ([]byte, error) {
	if err := w.usable(); err != nil {
		return nil, err
	}
	return w.state.getLive(k)
}

// Put sets a record. It keeps value, which the caller must not change again.
// A record in a space that does not exist, or one of over 256 MiB, fails the commit.
func (w *Writer) Put(k Key, value []byte) { w.set(k, pendingRecord{value: present(value)}) }

// PutLasting is Put for a record that Undo leaves as it is, such as a counter
// of ids. Rollback and Restore do take it back.
func (w *Writer) PutLasting(k Key, value []byte) {
	w.set(k, pendingRecord{value: present(value), lasting: true})
}

// Delete removes a record, if it exists.
func (w *Writer) Delete(k Key) { w.set(k, pendingRecord{}) }

func present(value []byte) []byte {
	if value == nil {
		return []byte{}
	}
	return value
}

func (w *Writer) set(k Key, p pendingRecord) {
	w.notePrevious(k)
	p.epoch = w.epoch
	w.pending[k] = p
}

// NewSpace makes an empty space, with a number that no space has had.
func (w *Writer) NewSpace() uint32 {
	id := max(w.file.nextSpace, w.state.nextSpace)
	w.file.nextSpace = id + 1
	w.created[id] = w.epoch
	w.note(step{kind: createdSpace, key: Key{Space: id}})
	return id
}

// DropSpace removes a space with all its records. Space 0 cannot be dropped.
func (w *Writer) DropSpace(space uint32) {
	if space != catalogSpace && w.live(space) {
		w.dropped[space] = true
		w.note(step{kind: droppedSpace, key: Key{Space: space}})
	}
}

// Spill frees memory by writing the pending records of a space that this
// writer made to the file, where nobody else sees them before the commit.
func (w *Writer) Spill(space uint32) error {
	if err := w.usable(); err != nil {
		return err
	}
	if !w.isNew(space) {
		return fmt.Errorf("cannot spill space %d: this transaction did not make it", space)
	}
	records, err := w.records(func(k Key) bool { return k.Space == space })
	if len(records) == 0 {
		return err
	}
	if err := w.detachJournal(space); err != nil {
		return err
	}
	b := newBatch(w.state)
	if err := b.write(records); err != nil {
		return err
	}
	b.reclaim(w.isNew)
	if err := w.file.write(w.ctx, b); err != nil {
		return err
	}
	w.state = w.file.latest()
	for _, r := range records {
		delete(w.pending, r.key)
	}
	return nil
}

// records returns the chosen pending records in order.
func (w *Writer) records(chosen func(Key) bool) ([]record, error) {
	var records []record
	for k, p := range w.pending {
		switch {
		case !chosen(k):
		case !w.state.live(k.Space) && !w.isNew(k.Space):
			return nil, fmt.Errorf("cannot write record %v: there is no such space", k)
		case len(p.value) > maxRecordSize:
			return nil, fmt.Errorf("a record of %d bytes is past the limit on record size, %d MiB", len(p.value), maxRecordSize>>20)
		default:
			records = append(records, record{k, p.value, p.lasting})
		}
	}
	sortRecords(records)
	return records, nil
}

func (w *Writer) changeSet() (c changeSet, err error) {
	for id := range w.created {
		if !w.dropped[id] {
			c.added = append(c.added, id)
		}
	}
	for id := range w.dropped {
		if !w.isNew(id) {
			c.dropped = append(c.dropped, id)
		}
	}
	slices.Sort(c.added)
	slices.Sort(c.dropped)
	c.records, err = w.records(func(k Key) bool { return !w.dropped[k.Space] })
	return c, err
}

// Commit makes all changes durable, logs them as c and ends the writer. After
// an error nothing has changed, unless the error says otherwise. If no record
// and no space differs from before, it logs nothing.
func (w *Writer) Commit(c Commit) error {
	defer w.Rollback()
	if err := w.usable(); err != nil {
		return err
	}
	changes, err := w.changeSet()
	if err != nil {
		return err
	}
	changes, inverse, err := w.state.invert(w.ctx, changes)
	if err != nil {
		return err
	} else if changes.empty() {
		return w.tidy()
	}
	b := newBatch(w.state)
	if err := b.apply(changes); err != nil {
		return err
	}
	if inverse != nil {
		b.remember(*inverse)
	}
	for inverse == nil && len(b.root.undo) > 0 {
		b.forget(0)
	}
	if err := b.finish(c.stamped()); err != nil {
		return err
	}
	if err := w.file.write(w.ctx, b); err != nil {
		return err
	}
	if inverse == nil {
		w.file.warn("a damaged record was overwritten, so this commit and those before it cannot be undone")
	}
	return nil
}

// tidy does what any commit does in passing, if there is need: it reclaims
// abandoned spaces and replaces an invalid meta page.
func (w *Writer) tidy() error {
	b := newBatch(w.state)
	if b.reclaim(nil); len(b.removed) == 0 && !w.state.pages.SpareDamaged() {
		return nil
	}
	return w.file.write(w.ctx, b)
}

// Rollback ends the writer without a change, unless it has ended. What it has
// spilled is reclaimed by the next write.
func (w *Writer) Rollback() {
	if !w.ended {
		w.ended = true
		clear(w.pending)
		w.journal = nil
		<-w.file.turn
	}
}
