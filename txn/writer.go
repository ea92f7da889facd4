package txn

import (
	"context"
	"errors"
	"maps"

	"github.com/tgdb/tgdb/storage"
)

// writer is where a transaction puts its encoded records: a file, or memory.
type writer interface {
	Put(storage.Key, []byte)
	PutLasting(storage.Key, []byte)
	Delete(storage.Key)
	NewSpace() uint32
	DropSpace(uint32)
	Spill(space uint32) error
	savepoint() (restore, release func())
	commit(context.Context, storage.Commit) error
}

type fileWriter struct {
	*storage.Writer
	interrupt context.CancelFunc
}

func (w fileWriter) savepoint() (restore, release func()) {
	mark := w.Mark()
	return func() { w.Restore(mark) }, func() { w.Release(mark) }
}

func (w fileWriter) commit(ctx context.Context, c storage.Commit) error {
	defer context.AfterFunc(ctx, w.interrupt)()
	err := w.Commit(c)
	if errors.Is(err, context.Canceled) {
		return ctx.Err()
	}
	return err
}

// Scratch returns a writable transaction on an empty store in memory. It cannot commit.
func Scratch() *Tx {
	w := &memoryWriter{records: map[storage.Key][]byte{}}
	tx := &Tx{schemas: new(schemaCache), source: w.get, writer: w, release: func() { w.records = nil }}
	tx.original = func(storage.Key) ([]byte, error) { return nil, nil }
	tx.readCatalog()
	return tx
}

type memoryWriter struct {
	records map[storage.Key][]byte
	spaces  uint32
}

func (w *memoryWriter) get(k storage.Key) ([]byte, error)      { return w.records[k], nil }
func (w *memoryWriter) Put(k storage.Key, value []byte)        { w.records[k] = value }
func (w *memoryWriter) PutLasting(k storage.Key, value []byte) { w.Put(k, value) }
func (w *memoryWriter) Delete(k storage.Key)                   { delete(w.records, k) }
func (w *memoryWriter) Spill(uint32) error                     { return nil }

func (w *memoryWriter) NewSpace() uint32 {
	w.spaces++
	return w.spaces
}

func (w *memoryWriter) DropSpace(space uint32) {
	maps.DeleteFunc(w.records, func(k storage.Key, _ []byte) bool { return k.Space == space })
}

func (w *memoryWriter) savepoint() (restore, release func()) {
	saved := maps.Clone(w.records)
	return func() { w.records = saved }, func() {}
}

func (w *memoryWriter) commit(context.Context, storage.Commit) error {
	return errors.New("a scratch transaction cannot commit")
}
