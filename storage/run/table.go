package run

import (
	"sync/atomic"

	"github.com/tgdb/tgdb/storage"
)

// Run is the decoded form of a record. Its zero value stands for a record that does not exist.
type Run[R any] interface {
	*R
	// Decode fills a zero run from the record with that number.
	Decode(d *Decoder, number uint32)
	// Encode writes the run, and reports false if it is empty and needs no record. It must not
	// fail, and may run beside that of another run.
	Encode(e *Encoder, number uint32) bool
	// Size estimates the bytes that the run takes in memory.
	Size() int
}

// Table caches the runs of one table. Get is safe for concurrent use as long as no other method
// runs.
type Table[R any, P Run[R]] struct {
	near  []atomic.Pointer[entry[R]] // by number, for the dense start of the table
	far   map[uint32]*entry[R]
	dirty []uint32
	hand  int // where in near the next eviction starts
	space *Space
	id    uint8
}

type entry[R any] struct {
	run     R
	dirty   bool
	charged int
}

// maxDense keeps a stored count from deciding how much Open allocates.
const maxDense = 1 << 20

// Open attaches the table to a space. Runs numbered below dense are found without a lock.
func (t *Table[R, P]) Open(space *Space, id uint8, dense uint32) {
	*t = Table[R, P]{near: make([]atomic.Pointer[entry[R]], min(dense, maxDense)), space: space, id: id}
	space.tables = append(space.tables, t)
}

// Get returns a run for reading. After a later Edit, ask for it again.
func (t *Table[R, P]) Get(number uint32) *R {
	if int(number) < len(t.near) {
		if e := t.near[number].Load(); e != nil {
			return &e.run
		}
	}
	return &t.load(number).run
}

// Edit returns a run for changing. It stays in memory until the next flush.
func (t *Table[R, P]) Edit(number uint32) *R {
	if int(number) < len(t.near) {
		if e := t.near[number].Load(); e != nil && e.dirty {
			return &e.run
		}
	} else if int(number) < 2*len(t.near)+16 {
		t.grow(2*len(t.near) + 16)
	}
	e := t.load(number)
	if !e.dirty {
		t.space.cached -= e.charged
		e.dirty, e.charged = true, 0
		t.dirty = append(t.dirty, number)
	}
	return &e.run
}

func (t *Table[R, P]) grow(size int) {
	near := make([]atomic.Pointer[entry[R]], size)
	for i := range t.near {
		near[i].Store(t.near[i].Load())
	}
	for number, e := range t.far {
		if int(number) < size {
			near[number].Store(e)
			delete(t.far, number)
		}
	}
	t.near = near
}

func (t *Table[R, P]) cached(number uint32) *entry[R] {
	if int(number) < len(t.near) {
		return t.near[number].Load()
	}
	return t.far[number]
}

// load decodes outside the lock, so that two readers decode side by side.
func (t *Table[R, P]) load(number uint32) *entry[R] {
	t.space.mu.Lock()
	e := t.cached(number)
	t.space.mu.Unlock()
	if e != nil {
		return e
	}
	e = new(entry[R])
	t.space.Read(t.id, number, func(d *Decoder) { P(&e.run).Decode(d, number) })
	e.charged = P(&e.run).Size()

	t.space.mu.Lock()
	defer t.space.mu.Unlock()
	if winner := t.cached(number); winner != nil {
		return winner
	}
	t.space.charge(e.charged)
	switch {
	case int(number) < len(t.near):
		t.near[number].Store(e)
	case t.far == nil:
		t.far = map[uint32]*entry[R]{number: e}
	default:
		t.far[number] = e
	}
	return e
}

// Flush writes the table's changed runs to sink.
func (t *Table[R, P]) Flush(sink Sink) {
	t.flush(sink)
	t.space.charge(0)
}

func (t *Table[R, P]) flush(sink Sink) {
	records := encodeAll(len(t.dirty), func(i int, e *Encoder) bool {
		return P(&t.cached(t.dirty[i]).run).Encode(e, t.dirty[i])
	})
	for i, number := range t.dirty {
		if key := (storage.Key{Space: t.space.id, Table: t.id, Number: number}); records[i] != nil {
			sink.Put(key, records[i])
		} else {
			sink.Delete(key)
		}
		e := t.cached(number)
		e.dirty, e.charged = false, P(&e.run).Size()
		t.space.cached += e.charged
	}
	t.dirty = t.dirty[:0]
}

// evict forgets unchanged runs, in rotation, until it has freed excess bytes. A reader that still
// holds one is not disturbed.
func (t *Table[R, P]) evict(excess int) (freed int) {
	for range len(t.near) {
		t.hand = (t.hand + 1) % len(t.near)
		if e := t.near[t.hand].Load(); e != nil && !e.dirty {
			t.near[t.hand].Store(nil)
			if freed += e.charged; freed >= excess {
				return freed
			}
		}
	}
	for number, e := range t.far {
		if freed < excess && !e.dirty {
			delete(t.far, number)
			freed += e.charged
		}
	}
	return freed
}
