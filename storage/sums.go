package storage

import (
	"encoding/binary"
	"iter"
	"sort"
)

// The bucket of a space holds three kinds of value, told apart by the first
// byte of the key. Each is checked against the kind before it, and the
// manifest against the root record.
const (
	kindManifest = iota // a sums with an entry for each group
	kindGroup           // a sums with an entry for each record of one group
	kindRecord
)

func bucketName(space uint32) []byte { return binary.BigEndian.AppendUint32(nil, space) }

func manifestKey() []byte { return []byte{kindManifest} }

func groupKey(group uint32) []byte { return binary.BigEndian.AppendUint32([]byte{kindGroup}, group) }

const recordKeySize = 6

func recordKey(k Key) []byte {
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, recordKeySize), kindRecord, k.Table), k.Number)
}

// group identifies the 256 consecutive numbers of a table that k is among.
func (k Key) group() uint32 { return uint32(k.Table)<<24 | k.Number>>8 }

// sums is a list of ids with their checksums, sorted by id, in its stored form.
type sums []byte

const sumSize = 8

func (s sums) len() int { return len(s) / sumSize }

func (s sums) at(i int) (id, sum uint32) {
	return binary.BigEndian.Uint32(s[i*sumSize:]), binary.BigEndian.Uint32(s[i*sumSize+4:])
}

// search returns the position of the first id that is at least the given one.
func (s sums) search(id uint32) int {
	return sort.Search(s.len(), func(i int) bool { return binary.BigEndian.Uint32(s[i*sumSize:]) >= id })
}

func (s sums) find(id uint32) (sum uint32, found bool) {
	if i := s.search(id); i < s.len() {
		other, sum := s.at(i)
		return sum, other == id
	}
	return 0, false
}

func (s sums) all() iter.Seq2[uint32, uint32] {
	return func(yield func(id, sum uint32) bool) {
		for i := 0; i < s.len() && yield(s.at(i)); i++ {
		}
	}
}

// A sumsEditor makes a changed copy of a list, from changes in ascending order.
type sumsEditor struct{ done, rest sums }

// set enters the checksum of a value, or removes the id if the value is nil.
func (e *sumsEditor) set(id uint32, value []byte) {
	before := e.rest.search(id) * sumSize
	e.done, e.rest = append(e.done, e.rest[:before]...), e.rest[before:]
	if _, found := e.rest.find(id); found {
		e.rest = e.rest[sumSize:]
	}
	if value != nil {
		e.done = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(e.done, id), checksum(value))
	}
}

// result returns the new list, which is nil if it is empty.
func (e *sumsEditor) result() sums { return append(e.done, e.rest...) }
