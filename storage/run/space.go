// Package run keeps decoded records in memory. A run is one stored record that packs many elements,
// such as 512 consecutive vertices: it is decoded on first touch, changed in place, and encoded again
// when its table is flushed.
//
// Reads return no error, which keeps a query's inner loops short. A record that cannot be read raises
// a panic instead, and Recovered turns that back into an error at the edge of the transaction.
package run

import (
	"fmt"
	"sync"

	"github.com/tgdb/tgdb/storage"
)

// Source provides records. It returns nil for one that does not exist.
type Source func(storage.Key) ([]byte, error)

// Sink takes changed records.
type Sink interface {
	Put(storage.Key, []byte)
	Delete(storage.Key)
}

// Space is the tables of one graph. It bounds the memory that their unchanged runs take.
type Space struct {
	id     uint32
	source Source
	budget int

	mu     sync.Mutex // guards cached, and the slow paths of every table
	cached int
	tables []table
}

type table interface {
	flush(Sink)
	evict(excess int) (freed int)
}

// NewSpace returns a space that reads from source, and keeps about budget bytes of unchanged runs.
func NewSpace(id uint32, source Source, budget int) *Space {
	return &Space{id: id, source: source, budget: budget}
}

// Flush writes the changed runs of every table to sink.
func (s *Space) Flush(sink Sink) {
	for _, t := range s.tables {
		t.flush(sink)
	}
	s.charge(0)
}

// charge counts newly cached bytes, first making room if they pass the budget.
func (s *Space) charge(size int) {
	if s.cached+size > s.budget {
		for _, t := range s.tables {
			s.cached -= t.evict(s.budget / 8)
		}
	}
	s.cached += size
}

// Read passes one record to decode, if it exists, and reports whether it does.
func (s *Space) Read(table uint8, number uint32, decode func(*Decoder)) bool {
	key := storage.Key{Space: s.id, Table: table, Number: number}
	data, err := s.source(key)
	if err != nil {
		Raise(err)
	}
	if data == nil {
		return false
	}
	if err := Decode(data, decode); err != nil {
		Raise(fmt.Errorf("record %d of table %d in space %d: %w", number, table, s.id, err))
	}
	return true
}

type raised struct{ error }

// Raise abandons the read in progress with an error that Recovered will give back.
func Raise(err error) { panic(raised{err}) }

// Damaged raises an error that wraps storage.ErrDamaged.
func Damaged(format string, args ...any) {
	Raise(fmt.Errorf("%w: %s", storage.ErrDamaged, fmt.Sprintf(format, args...)))
}

// Recovered returns the error in a result of recover, or nil if it does not come from Raise.
func Recovered(result any) error {
	r, _ := result.(raised)
	return r.error
}

// Catch calls fn, and returns what it returns or raises. Any other panic goes on.
func Catch(fn func() error) (err error) {
	defer func() {
		if result := recover(); result != nil {
			if err = Recovered(result); err == nil {
				panic(result)
			}
		}
	}()
	return fn()
}
