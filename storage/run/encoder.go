package run

import (
	"bytes"
	"encoding/binary"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/vmihailenco/msgpack/v5"
)

// Encoder writes a record in msgpack.
//
// Bulk numbers go into one msgpack bin as varints, through Pack and its kin: as differences they take
// a third of the space of msgpack integers, and no call into the library each.
type Encoder struct {
	out     bytes.Buffer
	msgpack *msgpack.Encoder
	packed  []byte
}

// NewEncoder returns an encoder that can write one record after another.
func NewEncoder() *Encoder {
	e := new(Encoder)
	e.msgpack = msgpack.NewEncoder(&e.out)
	return e
}

// Encode returns the record that encode writes.
func Encode(encode func(*Encoder)) []byte {
	e := NewEncoder()
	encode(e)
	return e.Take()
}

// encodeAll returns n records, with nil where encode reports false. It shares many among the cores.
func encodeAll(n int, encode func(i int, e *Encoder) bool) [][]byte {
	if n == 0 {
		return nil
	}
	const leastShare = 16
	records := make([][]byte, n)
	var taken atomic.Int64
	work := func() {
		e := NewEncoder()
		for i := int(taken.Add(1)) - 1; i < n; i = int(taken.Add(1)) - 1 {
			if keep, record := encode(i, e), e.Take(); keep {
				records[i] = record
			}
		}
	}
	var others sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), n/leastShare) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return records
}

// Take returns the record written so far, and starts the next.
func (e *Encoder) Take() []byte {
	record := bytes.Clone(e.out.Bytes())
	e.out.Reset()
	e.packed = e.packed[:0]
	return record
}

// The library's only errors are those of its writer, and a bytes.Buffer has none.

// Array starts an array of n items.
func (e *Encoder) Array(n int) { _ = e.msgpack.EncodeArrayLen(n) }

// Int writes an integer in its shortest form.
func (e *Encoder) Int(n int64) { _ = e.msgpack.EncodeInt(n) }

// Uint32 writes an integer in its shortest form.
func (e *Encoder) Uint32(n uint32) { e.Int(int64(n)) }

// Float writes a 64-bit float.
func (e *Encoder) Float(f float64) { _ = e.msgpack.EncodeFloat64(f) }

// Bool writes a Boolean.
func (e *Encoder) Bool(b bool) { _ = e.msgpack.EncodeBool(b) }

// String writes a string.
func (e *Encoder) String(s string) { _ = e.msgpack.EncodeString(s) }

// Pack adds an unsigned varint to the open bin.
func (e *Encoder) Pack(n uint64) {
	if n < 0x80 {
		e.packed = append(e.packed, byte(n))
	} else {
		e.packed = binary.AppendUvarint(e.packed, n)
	}
}

// PackDelta adds n to the open bin, as its signed difference from base.
func (e *Encoder) PackDelta(n, base uint32) {
	delta := int32(n - base)
	e.Pack(uint64(uint32(delta<<1 ^ delta>>31)))
}

// PackByte adds one byte to the open bin.
func (e *Encoder) PackByte(b byte) { e.packed = append(e.packed, b) }

// PackText adds a length and that many bytes to the open bin.
func (e *Encoder) PackText(text string) {
	e.Pack(uint64(len(text)))
	e.packed = append(e.packed, text...)
}

// PackedLen returns the size of the open bin in bytes.
func (e *Encoder) PackedLen() int { return len(e.packed) }

// EndPack writes the open bin.
func (e *Encoder) EndPack() {
	_ = e.msgpack.EncodeBytesLen(len(e.packed))
	e.out.Write(e.packed)
	e.packed = e.packed[:0]
}

// WriteList writes an array with an item for each of the list's.
func WriteList[T any](e *Encoder, list []T, write func(*Encoder, T)) {
	e.Array(len(list))
	for _, item := range list {
		write(e, item)
	}
}

// SharedPrefix returns how many leading bytes two strings have in common, at most limit.
func SharedPrefix(a, b string, limit int) int {
	n := 0
	for limit = min(limit, len(a), len(b)); n < limit && a[n] == b[n]; {
		n++
	}
	return n
}
